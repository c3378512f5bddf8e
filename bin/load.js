// Loads the bundled CLI with the bytecode that the build saved. Another version of Node refuses that, and compiles afresh.
// This folder is CommonJS, because starting the ES module loader would add a tenth to a short command.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli/cli.js");
const bytecode = `${filename}.bin`;
const script = new Script(readFileSync(filename, "latin1"), {
  filename,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
script.runInThisContext()(module, require, filename, pathToFileURL(filename).href);
module.script = script;
