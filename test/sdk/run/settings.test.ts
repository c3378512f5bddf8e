import { expect, test } from "vitest";
import { checkModelSettings } from "../../../src/formats/common/model-settings.js";
import { loadBook } from "../../../src/sdk/index.js";
import { startModel } from "../../support/model-server.js";
import { makeFolder } from "../../support/project.js";

const holding = (text) => expect.stringContaining(text);

test.each([
  ["generation:\n  top_p: 1\n  temperature: 0,5", "bad-settings", 4, "with a point"],
  ["generation: { temperature: 0,5 }", "bad-settings", 2, "with a point"],
  ['generation:\n  max_tokens: "300"', "bad-settings", 3, "without quotes"],
  ["generation:\n  max_token: 300", "bad-settings", 3, "`max_tokens`"],
  ["policy:\n  forbidden_substrings: sorry", "bad-settings", 3, "Correct it"],
  ["policy:\n  require_patterns:\n    - a\n    - (", "bad-pattern", 5, "pattern"],
])("%j is refused at its line, before any call", async (text, code, line, fix) => {
  const project = makeFolder({ "fragments/a.md": "Hi.", "rules/p.yaml": `base: [a]\n${text}` });
  const model = await startModel("Hello.");
  expect((await model.json(project, "run p")).error.diagnostics).toMatchObject([
    { code, file: "rules/p.yaml", line, fix: holding(fix) },
  ]);
  expect(model.requests).toEqual([]);
});

test("every route of a registry is checked, and a run minds only its own", async () => {
  const registry = {
    assembly_order: ["base_context"],
    base_context: { items: [{ id: "a", text: "Hi." }] },
    routes: { hot: { generation: { temperature: "high" } } },
  };
  const text = JSON.stringify({ registry }, null, 2);
  const project = makeFolder({ "p.json": text });
  const [prompt]: any = (await loadBook(project.dir)).prompts;
  expect(checkModelSettings(prompt, { text })).toMatchObject([
    {
      message: holding("routes.hot.generation.temperature"),
      line: text.split("\n").findIndex((line) => line.includes("high")) + 1,
    },
  ]);
  const model = await startModel("Hello.");
  expect((await model.json(project, "run p")).code).toBe(0);
  expect((await model.json(project, "run p --route hot")).error.code).toBe("bad-settings");
});
