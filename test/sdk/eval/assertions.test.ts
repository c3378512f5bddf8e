import { expect, test } from "vitest";
import { listFailures } from "../../../src/sdk/eval/assertions.js";
import { startModel } from "../../support/model-server.js";
import { BOOK, makeRepo } from "../../support/project.js";

const FIXTURE = "prompts/fixtures/plain.yaml";
const asserting = (list) => makeRepo({ ...BOOK, [FIXTURE]: `${BOOK[FIXTURE]}assert:\n${list}` });
const schema = { type: "object", properties: { on: { type: "string", format: "date" } }, required: ["on"] };

test.each([
  [{ type: "contains", value: "b" }, "abc", "ABC"],
  [{ type: "contains", value: "straße", ignoreCase: true }, "STRASSE", "Weg"],
  [{ type: "not-contains", value: "b" }, "ac", "abc"],
  [{ type: "not-contains", value: "b", ignoreCase: true }, "AC", "ABC"],
  [{ type: "contains-any", values: ["x", "b"] }, "abc", "ac"],
  [{ type: "contains-all", values: ["A", "b"], ignoreCase: true }, "aB", "ac"],
  [{ type: "equals", value: "a" }, " a\n", "ab"],
  [{ type: "matches", pattern: "^a", flags: "i" }, "Ab", "ba"],
  [{ type: "matches", pattern: "^a", flags: "i", ignoreCase: true }, "Ab", "ba"],
  [{ type: "not-matches", pattern: "\\d" }, "a", "a1"],
  [{ type: "json-valid" }, "null", "{"],
  [{ type: "json-schema", schema }, '```json\n{"on": "2024-02-29"}\n```', '{"on": "2023-02-29"}'],
  [{ type: "json-schema", schema: {} }, "1", "no JSON"],
  [{ type: "json-path", path: "$.a[-1].b", value: 1 }, '{"a": [0, {"b": 1}]}', '{"a": [0, {"b": "1"}]}'],
  [{ type: "json-path", path: "a", value: null }, '{"a": null}', "{}"],
  [{ type: "json-path", path: '$["a.b"]', value: { x: 1, y: 2 } }, '{"a.b": {"y": 2, "x": 1}}', '{"a.b": {"x": 1}}'],
  [{ type: "json-path", path: "constructor" }, '{"constructor": false}', "{}"],
  [{ type: "max-length", max: 2 }, "😀😀", "abc"],
  [{ type: "language", lang: "ja" }, "こんにちは世界", "Hello 世界"],
])("%j", (assertion: any, good, bad) => {
  expect([listFailures([assertion], good).length, listFailures([assertion], bad).length]).toEqual([0, 1]);
});

test.each([
  ["{ type: holds, value: a }", /must be one of: contains/],
  ["{ type: contains, value: a, ignorecase: true }", /ignoreCase/],
  ["{ type: contains-any, values: [] }", /empty/],
  ["{ type: contains-all }", /missing/],
  ["{ type: not-contains, value: a, caseInsensitive: true }", /ignoreCase/],
  ["{ type: language, lang: en-x }", /language tag/],
  ["{ type: json-path, path: a, equals: 1 }", /equals/],
  ['{ type: json-path, path: "$.a[*]" }', /one value/],
  ["{ type: json-schema, schema: { requird: [a] } }", /requird/],
  ['{ type: matches, pattern: "(" }', /\(/],
])("%s is an error at its line, before any call", async (assertion, message) => {
  const model = await startModel("a");
  const { code, error } = await model.json(asserting(`  - { type: json-valid }\n  - ${assertion}`), "eval");
  expect([code, model.requests]).toEqual([2, []]);
  expect(error.diagnostics).toContainEqual(expect.objectContaining({ file: FIXTURE, line: 5 }));
  expect(JSON.stringify(error.diagnostics)).toMatch(message);
});

test("a schema that refers to itself without end fails the sample", () => {
  expect(listFailures([{ type: "json-schema", schema: { $ref: "#" } }], "1")).toEqual([
    expect.stringContaining("itself"),
  ]);
});

test("a value from a fixture keeps its type, and a text its spelling", async () => {
  const project = asserting(
    "  - { type: json-path, path: price, value: 1.50 }\n  - { type: json-path, path: ok, value: True }\n  - { type: contains-any, value: [1.50, none], ignoreCase: TRUE }",
  );
  const model = await startModel('{"price": 1.50, "ok": true}', '{"price": "1.5", "ok": "True"}');
  const { cases } = await model.json(project, "eval --samples 2 --concurrency 1");
  expect(cases[0].samples.map(({ failures }) => failures.length)).toEqual([0, 3]);
});

test.each(["openai", "anthropic"])("%s: a tool is called with given arguments", async (provider) => {
  const project = asserting("  - { type: tool-called, name: find, arguments: { id: 7 } }");
  const tool = "tools: [{ name: find, description: Finds an order., parameters: { type: object } }]";
  project.write({ "prompts/fragments/answer.md": `---\n${tool}\n---\nAnswer.` });
  const model = await startModel({ calls: [["find", { id: 7, all: true }]] }, { calls: [["find", { id: "7" }]] }, "No");
  const { cases } = await model.json(project, "eval --samples 3 --concurrency 1", provider);
  expect(cases[0].samples.map(({ passed }) => passed)).toEqual([true, false, false]);
});
