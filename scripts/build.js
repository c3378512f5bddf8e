// Installs the dependencies if any is missing, then compiles and bundles src/ into dist/ if it is out of date.
// Uses only Node's own modules, because it has to run in a fresh clone.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import "../bin/require-node.js";
import { noteOrigin } from "./origin.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");

function run(command, args, options) {
  // Output goes to stderr: stdout belongs to whoever started the build, such as `npm pack --json`.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function fingerprintSources() {
  const sources = readdirSync(join(root, "src"), { recursive: true }).filter((path) => /\.\w+$/.test(path));
  const hash = createHash("sha256");
  const settings = ["tsconfig.json", "tsconfig.build.json", "package.json", "scripts/bundle.js", "scripts/grammars.js"];
  for (const path of [...settings, ...sources.sort().map((name) => join("src", name))]) {
    hash.update(`${path}\0${read(path)}\0`);
  }
  return hash.digest("hex");
}

const { dependencies, devDependencies } = JSON.parse(read("package.json"));
const installed = (name) => existsSync(join(root, "node_modules", name, "package.json"));
if (!Object.keys({ ...dependencies, ...devDependencies }).every(installed)) {
  // npm is a .cmd file on Windows, which only a shell can start.
  run("npm ci --include=dev --ignore-scripts --global=false --dry-run=false", [], { shell: true });
}

const stamp = "dist/.sources";
const fingerprint = fingerprintSources();
if (!existsSync(join(root, stamp)) || read(stamp) !== fingerprint) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "--project", "tsconfig.build.json"]);
  run(process.execPath, [join(root, "scripts/bundle.js")]);
  writeFileSync(join(root, stamp), fingerprint);
}
noteOrigin(root);
