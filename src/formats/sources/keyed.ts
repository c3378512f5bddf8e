// YAML, TOML and JSON as holders of strings.

import { type AST, getStaticTOMLValue, ParseError, parseTOML } from "toml-eslint-parser";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { checkNesting, parseYaml, type Range } from "../common/data-file.js";
import { parseJson } from "../common/json.js";
import { placeWritten } from "../common/place-string.js";
import type { Snippet } from "../syntax/snippet.js";

export type Keys = (string | number)[];

export interface KeyedFile {
  text: string;
  language: "yaml" | "toml" | "json";
  data: unknown;
  /** Where the value at these keys is written, with its quotes or its block's header. */
  rangeOf(keys: Keys): Range | undefined;
}

export function languageOf(file: string): KeyedFile["language"] | undefined {
  const [, ending] = /\.(ya?ml|toml|json)$/i.exec(file) ?? [];
  return ending?.toLowerCase().replace("yml", "yaml") as KeyedFile["language"] | undefined;
}

function parseToml(text: string, file: string): Pick<KeyedFile, "data" | "rangeOf"> {
  const ranges = new Map<string, Range>();
  const visit = (node: AST.TOMLNode, keys: Keys): void => {
    if (keys.length > LIMITS.nesting) throw new RangeError();
    if (node.type === "TOMLKeyValue")
      visit(node.value, [...keys, ...node.key.keys.map((key) => ("name" in key ? key.name : key.value))]);
    else if (node.type === "TOMLArray") for (const [at, item] of node.elements.entries()) visit(item, [...keys, at]);
    else if ("body" in node)
      for (const item of node.body) visit(item, node.type === "TOMLTable" ? node.resolvedKey : keys);
    if (node.type !== "TOMLKeyValue") ranges.set(JSON.stringify(keys), node.range);
  };
  try {
    const tree = parseTOML(text, { tomlVersion: "1.1" });
    visit(tree, []);
    // The library would set it on every object.
    if ([...ranges.keys()].some((keys) => keys.includes('"__proto__"')))
      fail("bad-toml", "A key is named `__proto__`.", { file, line: 1, fix: "Rename it." });
    const data = getStaticTOMLValue(tree);
    checkNesting(data, file, 1);
    return { data, rangeOf: (keys) => ranges.get(JSON.stringify(keys)) };
  } catch (thrown) {
    if (thrown instanceof RangeError)
      fail("too-deep", "The data nests too deeply.", { file, line: 1, fix: "Flatten it." });
    if (!(thrown instanceof ParseError)) throw thrown;
    const details = { file, line: thrown.lineNumber, fix: "Check the quotes and brackets at and above this line." };
    return fail("bad-toml", `This is not valid TOML: ${thrown.message}.`, details);
  }
}

/** As an application's own parser would: the last of two equal keys wins, and YAML's tags are the application's. */
export function parseKeyed(text: string, file: string): KeyedFile {
  const language =
    languageOf(file) ??
    fail("bad-source", "Only YAML, TOML and JSON have keys and messages.", {
      file,
      line: 1,
      fix: "Give this file an entry of `sources` without `keys`, and with a syntax other than `request`.",
    });
  const parse = {
    toml: parseToml,
    json: parseJson,
    yaml: () => parseYaml(text, file, { uniqueKeys: false, anyTags: true }),
  }[language];
  const { data, rangeOf } = parse(text, file);
  return { text, language, data, rangeOf };
}

/** Where a string stands in its file. */
export function placeString(
  { text, language, rangeOf }: KeyedFile,
  keys: Keys,
  value: string,
): Pick<Snippet, "line" | "flat" | "breaks"> {
  return placeWritten(text, language, rangeOf(keys) ?? [0, 0], value);
}

export function valueAt({ data }: Pick<KeyedFile, "data">, keys: Keys): unknown {
  return keys.reduce(
    (value, key) => (typeof value === "object" && value !== null ? own(value as Context, String(key)) : undefined),
    data,
  );
}
