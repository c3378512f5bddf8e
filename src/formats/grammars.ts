// Loads the parser and its data from the package. This is the one place in formats/ that reads a file.
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { gunzipSync } from "node:zlib";
import type { Parser } from "web-tree-sitter";
import { remember } from "../core/model/collections.js";

const readAsset = (name: string): Buffer => readFileSync(new URL(`../../dist/grammars/${name}`, import.meta.url));

let runtime: Promise<typeof import("web-tree-sitter")> | undefined;
const parsers = new Map<string, Promise<Parser>>();
let loading: Promise<unknown> = Promise.resolve();

async function startRuntime(): Promise<typeof import("web-tree-sitter")> {
  const library = await import("web-tree-sitter");
  await library.Parser.init({ wasmBinary: readAsset("runtime.wasm") });
  return library;
}

async function loadParser(grammar: string): Promise<Parser> {
  runtime ??= startRuntime();
  const { Language, Parser } = await runtime;
  // A grammar's lexer is one huge function. V8 takes longer to optimise it than a command runs, and the process cannot end meanwhile.
  setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
  try {
    return new Parser().setLanguage(await Language.load(readAsset(`${grammar}.wasm`)));
  } finally {
    setFlagsFromString("--wasm-dynamic-tiering --wasm-tier-up");
  }
}

/** A grammar is loaded when it is first asked for. They load one at a time, since V8's flags are shared. */
export function openParser(grammar: string): Promise<Parser> {
  return remember(parsers, grammar, () => {
    const parser = loading.then(() => loadParser(grammar));
    loading = parser.catch(() => {});
    return parser;
  });
}

let characterNames: string | undefined;

/** The character that has this Unicode name, for Python's `\N{BULLET}`. */
export function findCharacter(name: string): string | undefined {
  characterNames ??= gunzipSync(readAsset("character-names.gz")).toString("latin1");
  const key = `\n${name.toUpperCase()};`;
  const at = characterNames.indexOf(key);
  if (at < 0) return undefined;
  return String.fromCodePoint(Number.parseInt(characterNames.slice(at + key.length, at + key.length + 7), 16));
}
