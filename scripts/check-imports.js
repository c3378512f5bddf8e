// Checks that imports under src/ point one way. Biome's noImportCycles covers cycles within a folder.
// Usage: check-imports.js [SRC]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** A folder may import itself and the folders before it. */
const LAYERS = ["core", "formats", "analysis", "repo", "review", "versions", "sdk", "apps"];
/** These run anywhere and give the same bytes everywhere, so they may not touch the machine. */
const PURE = ["core/", "formats/", "sdk/runtime/", "apps/viewer/page/"];
/** A hash, a time limit on a pattern, and the grammars in the package. Bundles get the first two another way, and parse nothing. */
const NODE_ENGINES = ["core/render/engines.ts", "core/render/patterns.ts", "formats/grammars.ts"];
/** Packages that some folders keep to themselves. */
const OWNERS = {
  preact: ["apps/viewer/page/"],
  "simple-git": ["repo/git/"],
  "node:child_process": ["repo/git/", "sdk/run/", "apps/viewer/server/"],
  "@oclif/core": ["apps/cli/"],
  ai: ["sdk/run/"],
};

const src = process.argv[2] ?? "src";
const layerOf = (path) => path.split("/")[0];
const rankOf = (path) => LAYERS.indexOf(layerOf(path));
const isIn = (folders, path) => folders.some((folder) => path.startsWith(folder));

function findFault(file, specifier) {
  if (specifier.startsWith(".")) {
    const target = posix.join(posix.dirname(file), specifier);
    return rankOf(target) > rankOf(file) ? `${layerOf(file)}/ may not import ${target}` : undefined;
  }
  if (specifier.startsWith("node:") && isIn(PURE, file) && !NODE_ENGINES.includes(file))
    return `this folder is pure and may not import ${specifier}`;
  const owners = OWNERS[specifier];
  return owners && !isIn(owners, file) ? `only ${owners.join(" and ")} may import ${specifier}` : undefined;
}

const faults = [];
const files = readdirSync(src, { recursive: true }).filter((path) => /\.tsx?$/.test(path));
for (const file of files.map((path) => path.replaceAll("\\", "/"))) {
  if (rankOf(file) < 0) faults.push(`${src}/${file}: move it into one of ${LAYERS.join(", ")}`);
  const text = readFileSync(join(src, file), "utf8");
  for (const match of text.matchAll(/(?:^(?:import|export|\})[^"\n]*? from |^import |\bimport\()"([^"]+)"/gm)) {
    const fault = findFault(file, match[1]);
    if (fault) faults.push(`${src}/${file}:${text.slice(0, match.index).split("\n").length}: ${fault}`);
  }
}

console.log(faults.join("\n") || `Imports point the right way in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
