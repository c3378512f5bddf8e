// Whatever the reader of plain YAML takes, the real parser must take too, to the same data and lines.
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { parseAnyYaml } from "../../src/formats/common/data-file.js";
import { readPlainYaml } from "../../src/formats/common/plain-yaml.js";
import "../support/arbitraries.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 4000);
const word = fc.constantFrom("a", "b", "c-1", "x/y.md", "no", "constructor", "e5", "N_2");
const { mapping } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    word,
    fc.constant("Be kind, and brief."),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("mapping"),
  ),
  mapping: fc.dictionary(word, tie("value"), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
}));

/** Block style at the top, and flow style from some depth on. */
function spell(value, depth, indentSeq) {
  const flows: string[] = [];
  const mark = (each, left) => {
    if (typeof each === "string") return each;
    if (left === 0) return `FLOW${flows.push(stringify(each, { collectionStyle: "flow", lineWidth: 0 }).trim()) - 1}`;
    return Array.isArray(each)
      ? each.map((item) => mark(item, left - 1))
      : Object.fromEntries(Object.entries(each).map(([key, item]) => [key, mark(item, left - 1)]));
  };
  return stringify(mark(value, depth), { indentSeq }).replace(/FLOW(\d+)/g, (_, at) => flows[at]);
}

const scrap = fc.constantFrom(
  ..."-:,[]{}#&*!|>'\"%@?~ \n\t".split(""),
  "- ",
  ": ",
  " #c",
  "\n  ",
  "\n\n",
  "true",
  "Null",
  "1",
  "---",
  "a: ",
  "",
);
const cuts = fc.array(fc.tuple(fc.nat(), fc.nat(2), scrap), { maxLength: 2 });

function listPaths(value, path: any[] = []) {
  const inner = typeof value === "object" ? Object.entries(value) : [];
  return [
    path,
    [...path, "absent"],
    ...inner.flatMap(([key, item]) => listPaths(item, [...path, Array.isArray(value) ? Number(key) : key])),
  ];
}

test("plain YAML reads as the parser reads it", () => {
  const seen = { taken: 0, left: 0 };
  const property = fc.property(
    mapping,
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    cuts,
    (value, depth, indentSeq, edits) => {
      const text = edits.reduce(
        (whole, [at, length, fresh]) =>
          whole.slice(0, at % (whole.length + 1)) + fresh + whole.slice((at % (whole.length + 1)) + length),
        spell(value, depth, indentSeq),
      );
      const plain = readPlainYaml(text);
      seen[plain ? "taken" : "left"]++;
      if (!plain) return;
      const { data, written, lineOf } = parseAnyYaml(text, "a.yaml");
      const paths = listPaths(data);
      expect([JSON.stringify([plain.data, plain.data]), paths.map(plain.lineOf)], text).toEqual([
        JSON.stringify([data, written]),
        paths.map(lineOf),
      ]);
    },
  );
  fc.assert(property, { numRuns: RUNS });
  expect(Math.min(seen.taken, seen.left)).toBeGreaterThan(RUNS / 4);
});
