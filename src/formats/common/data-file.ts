import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { fail } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { count } from "../../core/model/wording.js";
import { readPlainYaml } from "./plain-yaml.js";

export type Path = readonly PropertyKey[];

/** Offsets into a file. */
export type Range = [start: number, end: number];

/** A parsed YAML or JSON file that can still say where each value stands. */
export interface DataFile {
  file: string;
  data: unknown;
  /** `data`, except that a number or boolean is text wherever printing it would change it: `4.10`, `00123`, `True`. */
  written: unknown;
  /** The line of the value at `path`, or of its nearest ancestor that exists. */
  lineOf(path: Path): number;
  /** Where the string at `path` starts. Only a `|` block keeps the file's lines; any other string is `flat`. */
  placeText(path: Path): { line: number; flat?: boolean };
  /** Where the value at `path` is written. Undefined if there is none. */
  rangeOf(path: Path): Range | undefined;
}

function nestsTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth >= LIMITS.nesting || Object.values(value).some((item) => nestsTooDeep(item, depth + 1));
}

export function checkNesting(data: unknown, file: string, line: number): void {
  if (!nestsTooDeep(data)) return;
  const message = `The data nests more than ${LIMITS.nesting} levels deep, or an alias contains itself.`;
  fail("too-deep", message, { file, line, fix: "Flatten it." });
}

/** The parser takes hundreds of bytes for each token, and the lexer none. */
function checkTokens(text: string, file: string, line: number): void {
  let tokens = 0;
  for (const _ of text.length > LIMITS.yamlTokens / 4 ? new Lexer().lex(text) : []) {
    if (++tokens <= LIMITS.yamlTokens) continue;
    const message = `The file has more than ${count(LIMITS.yamlTokens, "token")} of YAML or JSON.`;
    fail("file-too-large", message, { file, line, fix: "Split it, or put the data into one string." });
  }
}

/** Its own, or else one that it has through `<<`. */
function findPair(document: Document, map: YAMLMap, key: string): Pair | undefined {
  const named = (name: string): Pair | undefined =>
    map.items.findLast(({ key: each }) => isScalar(each) && (String(each.value) === name || each.source === name));
  const pair = named(key);
  const merged = pair ? undefined : named("<<")?.value;
  for (const alias of isSeq(merged) ? merged.items : [merged]) {
    const other = isAlias(alias) && alias.resolve(document);
    const found = isMap(other) && findPair(document, other, key);
    if (found) return found;
  }
  return pair;
}

function locate(document: Document, path: Path): { offset: number; node: unknown } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    let marker: unknown;
    if (isSeq(node)) marker = node = node.items[Number(key)];
    else if (isMap(node)) {
      const pair = findPair(document, node, String(key));
      [marker, node] = [pair?.key, pair?.value];
    }
    if (!isNode(marker)) return { offset, node: undefined };
    offset = marker.range?.[0] ?? offset;
  }
  return { offset, node };
}

/** Turns the scalars that would not print as they were typed into text. Returns whether there were any. */
function restoreSpellings(document: Document): boolean {
  let restored = false;
  visit(document, {
    Scalar(_key, node) {
      const typed = typeof node.value === "number" || typeof node.value === "boolean";
      if (!typed || node.source === undefined || node.source === String(node.value)) return;
      node.value = node.source;
      restored = true;
    },
  });
  return restored;
}

type YamlOptions = Partial<{ firstLine: number; uniqueKeys: boolean; anyTags: boolean }>;

/** `firstLine` is the line of `file` on which `text` starts. */
export function parseYaml(text: string, file: string, options: YamlOptions = {}): DataFile {
  const plain = readPlainYaml(text);
  if (!plain) return parseAnyYaml(text, file, options);
  let parsed: DataFile | undefined;
  const parse = (): DataFile => {
    parsed ??= parseAnyYaml(text, file, options);
    return parsed;
  };
  return {
    file,
    data: plain.data,
    written: plain.data,
    lineOf: (path) => (options.firstLine ?? 1) - 1 + plain.lineOf(path),
    placeText: (path) => parse().placeText(path),
    rangeOf: (path) => parse().rangeOf(path),
  };
}

export function parseAnyYaml(
  text: string,
  file: string,
  { firstLine = 1, uniqueKeys = true, anyTags = false }: YamlOptions = {},
): DataFile {
  checkTokens(text, file, firstLine);
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => firstLine + lineCounter.linePos(offset).line - 1;
  const document = parseDocument(text, {
    lineCounter,
    uniqueKeys,
    merge: true,
    prettyErrors: false,
    logLevel: "silent",
  });

  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED" && !anyTags);
  if (problem) {
    const several = problem.code === "MULTIPLE_DOCS";
    fail("bad-yaml", `This is not valid YAML: ${several ? "the file holds several documents" : problem.message}.`, {
      file,
      line: lineAt(Math.min(problem.pos[0], text.trimEnd().length)),
      fix: several
        ? "Give each one a file."
        : "Check the indentation and brackets, and quote text with `:`, `#` or `!`.",
    });
  }

  const toData = (): unknown => {
    try {
      return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    } catch (thrown) {
      let offset: number | undefined;
      visit(document, {
        Alias(_key, node) {
          if (!node.resolve(document)) offset ??= node.range?.[0];
        },
      });
      const details = { file, line: lineAt(offset ?? 0), fix: "Check its anchors and aliases." };
      return fail("bad-yaml", `This is not valid YAML: ${(thrown as Error).message}.`, details);
    }
  };
  const data = toData();
  checkNesting(data, file, firstLine);
  const written = restoreSpellings(document) ? toData() : data;
  const lineOf = (path: Path): number => lineAt(locate(document, path).offset);
  const placeText: DataFile["placeText"] = (path) => {
    const { node } = locate(document, path);
    const line = isScalar(node) ? lineAt(node.range?.[0] ?? 0) + Number(node.type?.startsWith("BLOCK")) : lineOf(path);
    return isScalar(node) && node.type === "BLOCK_LITERAL" ? { line } : { line, flat: true };
  };
  const rangeOf: DataFile["rangeOf"] = (path) => {
    const { node } = locate(document, path);
    const target = isAlias(node) ? node.resolve(document) : node;
    return isNode(target) && target.range ? [target.range[0], target.range[1]] : undefined;
  };
  return { file, data, written, lineOf, placeText, rangeOf };
}
