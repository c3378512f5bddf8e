// Checks that imports under src/ point one way. Biome's noImportCycles covers cycles within a layer.
// Usage: check-imports.js [SRC]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** A layer may import itself and the layers before it. */
const LAYERS = [
  "model",
  "render",
  "formats",
  "engine",
  "space",
  "tags",
  "tokens",
  "lint",
  "git",
  "store",
  "diff",
  "snapshot",
  "check",
  "history",
  "overrides",
  "annotations",
  "code",
  "runtime",
  "bundle",
  "run",
  "eval",
  "hook",
  "report",
  "github",
  "setup",
  "terminal",
  "mcp",
  "viewer",
  "page",
  "commands",
];
/** These run anywhere and give the same bytes everywhere, so they may not touch the machine. */
const PURE = ["model", "render", "formats", "runtime", "page"];
/** Packages that one layer keeps to itself. */
const OWNERS = {
  preact: ["page"],
  "simple-git": ["git"],
  "node:child_process": ["git", "run", "viewer"],
  "@oclif/core": ["commands"],
  ai: ["run"],
};

const src = process.argv[2] ?? "src";
const layerOf = (path) => (path.includes("/") ? path.split("/")[0] : undefined);
const rankOf = (layer) => (layer === undefined ? LAYERS.length : LAYERS.indexOf(layer));

function findFault(file, specifier) {
  const layer = layerOf(file);
  if (specifier.startsWith(".")) {
    const target = posix.join(posix.dirname(file), specifier);
    return rankOf(layerOf(target)) > rankOf(layer) ? `${layer}/ may not import ${target}` : undefined;
  }
  if (PURE.includes(layer) && specifier.startsWith("node:")) return `${layer}/ is pure and may not import ${specifier}`;
  const owner = OWNERS[specifier];
  return owner && layer && !owner.includes(layer) ? `only ${owner.join("/ and ")}/ may import ${specifier}` : undefined;
}

const faults = [];
const files = readdirSync(src, { recursive: true }).filter((path) => /\.tsx?$/.test(path));
for (const file of files.map((path) => path.replaceAll("\\", "/"))) {
  if (rankOf(layerOf(file)) < 0) faults.push(`${src}/${file}: add ${layerOf(file)} to LAYERS in check-imports.js`);
  const text = readFileSync(join(src, file), "utf8");
  for (const match of text.matchAll(/(?:^(?:import|export|\})[^"\n]*? from |^import |\bimport\()"([^"]+)"/gm)) {
    const fault = findFault(file, match[1]);
    if (fault) faults.push(`${src}/${file}:${text.slice(0, match.index).split("\n").length}: ${fault}`);
  }
}

console.log(faults.join("\n") || `Imports point the right way in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
