// Compiles a script from the bytecode that an earlier run saved, as Python does with __pycache__.
// V8 trusts bytecode: a damaged file, or one from another build of Node, ends in a segmentation fault (nodejs/node#62781).
// So none is shipped, and a file is used only if its seal names this very Node and this very source.
const { mkdirSync, readFileSync, statSync, writeFileSync } = require("node:fs");
const { dirname, isAbsolute, join } = require("node:path");
const { Script } = require("node:vm");
const { crc32 } = require("node:zlib");

/** Without bytecode, a command only starts later. */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Two builds can have the same version numbers, so the executable counts too. */
function describeNode() {
  const { size, mtimeMs } = statSync(process.execPath);
  return JSON.stringify([process.versions, process.platform, process.arch, process.execPath, size, mtimeMs]);
}

/** In the package, where it goes when the package does. In the user's cache if the package is read-only. */
function listPlaces(name) {
  const file = `${name}-${crc32(process.execPath + __dirname).toString(16)}`;
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const cache = [XDG_CACHE_HOME, LOCALAPPDATA, HOME && join(HOME, ".cache")].find((path) => path && isAbsolute(path));
  return [join(__dirname, "../.cache", file), ...(cache ? [join(cache, "promptbook", file)] : [])];
}

function seal(source, bytecode) {
  return Buffer.from(`${describeNode()} ${crc32(source)} ${bytecode.length} ${crc32(bytecode)}\n`);
}

function read(file, source) {
  // Under sudo, HOME can still be the user's, and root must not run what they wrote.
  const owners = [0, process.geteuid?.(), statSync(__filename).uid];
  if (!owners.includes(statSync(file).uid)) return undefined;
  const saved = readFileSync(file);
  const start = saved.indexOf("\n") + 1;
  const bytecode = saved.subarray(start);
  return saved.subarray(0, start).equals(seal(source, bytecode)) ? bytecode : undefined;
}

function write(file, source, script) {
  mkdirSync(dirname(file), { recursive: true });
  const bytecode = script.createCachedData();
  writeFileSync(file, Buffer.concat([seal(source, bytecode), bytecode]), { mode: 0o644 });
  return true;
}

/** V8 compiles a function when it is first called, so bytecode is saved at exit, and each `name` of a use has its own. */
exports.compile = (filename, name) => {
  const source = readFileSync(filename);
  const places = attempt(() => listPlaces(name)) ?? [];
  const cachedData = places.reduce((found, file) => found ?? attempt(() => read(file, source)), undefined);
  const script = new Script(source.toString("latin1"), { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    // A command that could not run has compiled little of what it needs.
    process.once("exit", (code) => code < 2 && places.some((file) => attempt(() => write(file, source, script))));
  }
  return script;
};
