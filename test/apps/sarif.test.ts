import { expect, test } from "vitest";
import { BOOK, makeRepo } from "../support/project.js";

test("a rule has the texts that code scanning requires, whether it is a check or a file's fault", () => {
  const project = makeRepo({ ...BOOK, "prompts/rules/a.yaml": "base: [gone]", "prompts/rules/b.yaml": "base: [" });
  const [{ tool, results }] = JSON.parse(project.run("lint --format sarif").stdout).runs;
  const { rules } = tool.driver;
  const text = { text: expect.stringMatching(/^.{20,1024}$/) };
  expect(rules.length).toBeGreaterThan(1);
  for (const rule of rules) expect(rule).toMatchObject({ shortDescription: text, fullDescription: text, help: text });
  for (const { ruleId, ruleIndex } of results) expect(rules[ruleIndex].id).toBe(ruleId);
});
