// Loads the bundled CLI. This folder is CommonJS, because starting the ES module loader would add a tenth to a short command.
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { compile } = require("./bytecode.js");

const filename = join(__dirname, "../dist/cli/cli.js");
const [, , first = "", ...rest] = process.argv;
const isCommand = /^[a-z]+$/.test(first) && !rest.includes("--help") && !rest.includes("-h");
compile(filename, isCommand ? first : "other").runInThisContext()(
  module,
  require,
  filename,
  pathToFileURL(filename).href,
);
