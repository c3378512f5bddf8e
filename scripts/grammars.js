// Copies the parser, its grammars and the names of Unicode's characters into dist/. Their packages are then no dependencies of ours.
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { unicodeAliases, unicodeBaseName } from "unicode-name";

const FOLDER = "dist/grammars";

const FILES = {
  runtime: "web-tree-sitter/web-tree-sitter.wasm",
  python: "tree-sitter-python/tree-sitter-python.wasm",
  typescript: "tree-sitter-typescript/tree-sitter-typescript.wasm",
  tsx: "tree-sitter-typescript/tree-sitter-tsx.wasm",
  go: "tree-sitter-go/tree-sitter-go.wasm",
  rust: "tree-sitter-rust/tree-sitter-rust.wasm",
  java: "tree-sitter-java/tree-sitter-java.wasm",
  kotlin: "@tree-sitter-grammars/tree-sitter-kotlin/tree-sitter-kotlin.wasm",
  csharp: "tree-sitter-c-sharp/tree-sitter-c_sharp.wasm",
  ruby: "tree-sitter-ruby/tree-sitter-ruby.wasm",
  php: "tree-sitter-php/tree-sitter-php.wasm",
};

/** Beyond this there are only ideographs, which are named by their numbers, and tags. */
const LAST_NAMED = 0x1ffff;

function listCharacterNames() {
  const lines = [];
  for (let code = 0; code <= LAST_NAMED; code++) {
    const names = [unicodeBaseName(code), ...Object.values(unicodeAliases(code) ?? {}).flat()];
    for (const name of names) if (name && !/-[\dA-F]{4,5}$/.test(name)) lines.push(`\n${name};${code.toString(16)}`);
  }
  return `${lines.join("")}\n`;
}

/** Returns a path in each package that it copies from, for the licence notices. */
export function copyGrammars() {
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, path] of Object.entries(FILES)) copyFileSync(`node_modules/${path}`, `${FOLDER}/${name}.wasm`);
  writeFileSync(`${FOLDER}/character-names.gz`, gzipSync(listCharacterNames()));
  return [...Object.values(FILES), "unicode-name"].map((path) => `node_modules/${path}`);
}
