import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

const FILE = "prompts/news/draft.yaml";
const PROJECT = {
  [FILE]: `id: draft
name: Draft
description: Drafts a story.
userMessageTemplate: Write it.
gateConfiguration:
  include: [cited]
  exclude: [absent]
  inline_gate_definitions: [{ name: Short, guidance: Be brief., pass_criteria: [] }]
`,
  "prompts/news/story.yaml":
    "id: story\nname: Story\ndescription: A chain.\nchainSteps: [{ promptId: draft, stepName: Draft }]",
};
const HOLE = { code: "unknown-gate", severity: "warning", file: FILE, line: 5 };

test("a gate that the project lacks is a hole, in its prompt and in a chain", () => {
  const project = makeRepo(PROJECT);
  expect(project.json("resolve draft")).toMatchObject({ code: 0, text: "Write it.", trace: { warnings: [HOLE] } });
  expect(project.json("resolve story --strict").error.code).toBe("unknown-gate");
  expect(project.json("lint draft")).toMatchObject({ code: 0, findings: [HOLE] });
  expect(project.run("snapshot").code).toBe(0);
  expect(project.read("__snapshots__/news/draft/default.txt")).toContain("«gate cited»\n\n### Short");
});

test("a diff shows a missing gate that is dropped, or supplied", () => {
  const project = makeRepo(PROJECT);
  expect(project.edit(FILE, "[cited]", "[]").run("diff").stdout).toContain("- «gate cited»");
  project.write({ ...PROJECT, "gates/cited/gate.yaml": "name: Cited\nguidance: Give sources." });
  expect(project.run("diff").stdout).toMatch(/- «gate cited»[\s\S]*\+ Give sources\./);
});

test("the hole's line is no part of a prompt's hash", () => {
  const project = makeRepo(PROJECT);
  const { hash } = project.json("resolve draft");
  expect(project.edit(FILE, "name: Draft", "# A note\nname: Draft").json("resolve draft").hash).toBe(hash);
});
