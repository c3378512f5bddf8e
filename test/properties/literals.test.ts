// String literals, as we read them and as Python and Node do.
import { spawnSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { scan } from "../support/code.js";
import { hasProgram } from "../support/programs.js";
import { openRandom } from "../support/random.js";

const PLAIN = ["a", "word ", " ", "  ", "é", "你好", "🍞", "#", "%s", "$", "\t", "// x", "0", "7"];
const NUMBERS = ["\\x41", "\\xe9", "\\u00e9", "\\ud83c\\udf5e"];
const COMMON = ["\\\\", "\\n", "\\t", "\\r", "\\b", "\\f", "\\v", "\\'", '\\"', "\\\n", "\\d", "\\ ", "\\\\n"];

function makePython(random) {
  const prefix = random.pick("", "", "r", "R", "u", "f", "F", "rf", "fR");
  const quote = random.pick('"', "'", '"""', "'''");
  const escapes = [
    ...COMMON,
    ...NUMBERS,
    "\\a",
    "\\101",
    "\\0",
    "\\U0001F35E",
    "\\N{BULLET}",
    "\\N{greek small letter pi}",
    "\\N{LINE FEED}",
  ];
  const isFormat = /f/i.test(prefix);
  const pieces = [
    ...PLAIN,
    ...escapes.filter((each) => !(isFormat && /r/i.test(prefix) && each.includes("{"))),
    ...(isFormat ? ["{{", "}}", "{x}", "{x}", "\\{x}"] : ["{", "}", "{x}", "{{"]),
    ...(quote.length > 1 ? ["\n", "\n    ", `${quote[0]} `] : []),
    quote[0] === '"' ? "'" : '"',
  ];
  return prefix + quote + random.some(8, () => random.pick(...pieces)).join("") + quote;
}

function makeJavaScript(random) {
  const [tag, quote] = random.pick(["", '"'], ["", "'"], ["", "`"], ["", "`"], ["String.raw", "`"]);
  const pieces = [
    ...PLAIN,
    ...COMMON,
    ...NUMBERS,
    ...["\\u{1F35E}", "\\0.", "\\a", "\\`", "\\${x}", " {x}", "}"],
    ...(quote === "`" ? ["\n", "\n    ", "${x}", "${x}", '"', "'"] : ["${x}", "\\101", "`"]),
  ];
  return tag + quote + random.some(8, () => random.pick(...pieces)).join("") + quote;
}

/** `x` stands for itself as a placeholder, so that both sides print the same. */
async function compare(path, expressions, expected) {
  const { symbols, unparsed } = await scan(
    path,
    expressions.map((each, at) => `v${at} = ${each};\n`).join(""),
    "strings",
  );
  expect(unparsed).toBeUndefined();
  for (const [at, each] of expressions.entries()) expect(symbols[`v${at}`] ?? "", each).toBe(expected[at]);
}

const SEEDS = [1, 2, 3, 4];

test.skipIf(!hasProgram("python3")).each(SEEDS)("Python's literals, seed %i", async (seed) => {
  const random = openRandom(seed);
  const join = () =>
    [makePython(random), ...random.some(2, () => makePython(random))].join(random.pick(" ", " + ", "\n  "));
  const expressions = Array.from({ length: 300 }, () => `(${join()})`);
  const script = 'import json, sys; print(json.dumps([eval(each, {"x": "«x»"}) for each in json.load(sys.stdin)]))';
  const { stdout, stderr } = spawnSync("python3", ["-X", "utf8", "-W", "ignore", "-c", script], {
    input: JSON.stringify(expressions),
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  await compare("a.py", expressions, JSON.parse(stdout));
});

test.each(SEEDS)("JavaScript's literals, seed %i", async (seed) => {
  const random = openRandom(seed);
  const expressions = Array.from({ length: 300 }, () =>
    [makeJavaScript(random), ...random.some(2, () => makeJavaScript(random))].join(" + "),
  );
  await compare(seed % 2 ? "a.ts" : "a.js", expressions, runInNewContext(`[${expressions}]`, { x: "«x»" }));
});
