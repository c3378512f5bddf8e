// What is sent, and is not in the hashes that users have in their commits.
import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

const schema = (...names) =>
  `{ type: object, properties: { ${names.map((name) => `${name}: { type: string }`).join(", ")} } }`;
const withOutput = (...names) => ({ "prompts/rules/p.yaml": `base: [a]\noutput: ${schema(...names)}\n` });
const withTool = (...names) => ({
  "prompts/fragments/a.md": `---\ntools:\n  - name: find\n    description: Finds.\n    parameters: ${schema(...names)}\n---\nAnswer.\n`,
});

test.each([
  ["an output schema", withOutput],
  ["a tool", withTool],
])("swapping two properties of %s is a version, and the old hash names the old one", (_what, make) => {
  const project = makeRepo({
    "prompts/rules/p.yaml": "base: [a]\n",
    "prompts/fragments/a.md": "Answer.\n",
    ...make("why", "answer"),
  });
  const { hash } = project.json("descriptor p");
  const swapped = project.write(make("answer", "why")).json("commit -m Swap").commits[0].prompts[0].hash;
  expect(swapped).not.toBe(hash);
  expect(project.json("log p").versions.map((each) => each.hash)).toEqual([swapped, hash]);
  expect(project.json("log p -n 1").versions.map((each) => each.hash)).toEqual([swapped]);
  expect(project.json(`rollback p --to ${hash}`)).toMatchObject({ code: 0, hash });
  expect(project.tree("prompts")).toMatchObject(make("why", "answer"));
  expect(project.json(`rollback p --to ${swapped}`)).toMatchObject({ code: 0, hash: swapped });
  expect(project.tree("prompts")).toMatchObject(make("answer", "why"));
});

const PROMPT = "prompts/work/count/prompt.yaml";

test("a script tool's file is committed and rolled back with its prompt", () => {
  const script = "scripts/words/run.js";
  const project = makeRepo({
    [PROMPT]: "id: count\nuserMessageTemplate: 'Words: {{script:words}}'\n",
    "scripts/words/tool.yaml": "script: run.js\n",
    [script]: "console.log(1)\n",
  });
  project.run("commit -m Snapshots");
  expect(project.write({ [script]: "console.log(2)\n" }).json("commit -m Two").commits[0].files).toContain(script);
  expect(project.json("log count").versions.map(({ subject }) => subject)).toEqual(["Two", "Start"]);
  expect(project.run("rollback count --to HEAD~1").code).toBe(0);
  expect(project.read(script)).toBe("console.log(1)\n");
});

test("a rollback leaves a newer shared gate in force, and says so", () => {
  const project = makeRepo({ [PROMPT]: "id: count\ncategory: work\nuserMessageTemplate: Old.\n" });
  project.edit(PROMPT, "Old", "New").write({ "gates/tone/gate.yaml": "id: tone\nguidance: Be kind.\n" }).commit("Gate");
  expect(project.json("rollback count --to HEAD~1")).toMatchObject({ code: 0, warnings: [{ code: "newer-gate" }] });
  expect(project.json("resolve count")).toMatchObject({ text: "Old.", gates: [{ id: "tone" }] });
});
