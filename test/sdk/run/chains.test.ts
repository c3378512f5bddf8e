import { expect, test } from "vitest";
import { startModel } from "../../support/model-server.js";
import { makeFolder, makeRepo, names } from "../../support/project.js";
import { CHAIN } from "../../support/workflow.js";

const RUN = "run story --ctx topic=tides";

test("each step sees the earlier results, and a failed gate is retried with its reason", async () => {
  const project = makeFolder(CHAIN);
  const model = await startModel(
    "F",
    "It is probably so.",
    "D. Source: F",
    "Sea you",
    "GATE_REVIEW: FAIL - a pun",
    "Tides",
    "GATE_REVIEW: PASS - plain",
  );
  const result = await model.json(project, RUN);
  expect(result).toMatchObject({ code: 0, text: "Tides", calls: 7 });
  expect(result.steps.map(({ label, attempts }) => [label, attempts])).toEqual([
    ["Facts", 1],
    ["Draft", 2],
    ["Title", 2],
  ]);
  const sent = model.lastTexts();
  expect(sent[0]).toBe("List facts on tides.");
  expect(sent[2]).toMatch(/^Write on tides from F\..*refused.*lacks "Source:".*holds "probably"/s);
  expect(sent[5]).toMatch(/^Title D\. Source: F \(F\).*a pun/s);

  project.run("snapshot");
  const [text, gates] = sent[1].split(/\n\n(?=## Review)/);
  expect(text).toBe("Write on tides from F.");
  expect(project.read("__snapshots__/news/story/default.txt")).toContain(gates);
  expect(project.json("resolve draft").text).not.toContain("Review");
});

test("a chain that fails reports the steps that it finished", async () => {
  const project = makeFolder(CHAIN);
  const refused = await (await startModel("F", "No source.")).json(project, RUN);
  expect(refused).toMatchObject({
    code: 1,
    steps: [
      { text: "F", accepted: true },
      { accepted: false, attempts: 2 },
    ],
  });
  const broken = await (await startModel("F", { status: 400, message: "No" })).json(project, RUN);
  expect(broken).toMatchObject({ code: 2, error: { code: "model-error", steps: [{ label: "Facts", text: "F" }] } });
  expect(broken.stderr).toContain("Finished: Facts");
});

test("a step's retries cover a bad reply, and a missing argument costs no call", async () => {
  const project = makeFolder(CHAIN).edit("prompts/news/story.yaml", "stepName: Facts", "stepName: Facts, retries: 1");
  const model = await startModel({ status: 200, body: "?" }, "F", "Source: F", "T", "PASS - fine");
  expect(await model.json(project, "run story")).toMatchObject({ code: 2 });
  expect((await model.json(project, RUN)).steps.map(({ attempts }) => attempts)).toEqual([2, 1, 1]);
});

test("an edit to a gate is a change to every prompt that has it, and can be rolled back", () => {
  const project = makeRepo(CHAIN);
  project.run("snapshot");
  project.commit();
  project.edit("gates/cited/gate.yaml", "probably", "maybe");
  expect(names(project.json("snapshot --check").changed)).toEqual(["news/draft/default", "news/story/default"]);
  expect(project.run("diff").stdout).toContain("maybe");
  expect(project.json("commit -m Reword").code).toBe(0);
  expect(project.json("log draft").versions).toHaveLength(2);
  expect(project.json("rollback draft --to HEAD~1 --shared").code).toBe(0);
  expect(project.read("gates/cited/gate.yaml")).toBe(CHAIN["gates/cited/gate.yaml"]);
});

test("gates come by category or by name, and on a chain hold for their scope", () => {
  const gate = (id, rest) => ({ [`gates/${id}/gate.yaml`]: `id: ${id}\nguidance: Be ${id}.\n${rest}` });
  const project = makeFolder({
    ...CHAIN,
    ...gate("fair", "activation: { prompt_categories: [news] }"),
    ...gate("tasty", "activation: { prompt_categories: [food] }"),
  });
  const ids = (prompt) => project.json(`resolve ${prompt} --placeholders`).gates?.map(({ id }) => id);
  expect(ids("draft")).toEqual(["cited", "fair"]);
  project.edit("prompts/news/draft.yaml", "include: [cited]", "exclude: [fair]");
  expect(ids("draft")).toBeUndefined();

  const inline =
    "[{ name: Last, scope: execution, guidance: End well. }, { name: Each, scope: chain, guidance: Be calm. }]";
  project
    .write({ "gates/fair": null })
    .edit(
      "prompts/news/story.yaml",
      "chainSteps",
      `gateConfiguration: { inline_gate_definitions: ${inline} }\nchainSteps`,
    );
  project.run("snapshot");
  const steps = project.read("__snapshots__/news/story/default.txt").split("=== step ===").slice(1);
  expect(steps.map((step) => [step.includes("Be calm."), step.includes("End well.")])).toEqual([
    [true, false],
    [true, false],
    [true, true],
  ]);

  project.edit("prompts/news/draft.yaml", "exclude: [fair]", "include: [citd]");
  expect(project.json("resolve draft --placeholders --strict").error.diagnostics).toMatchObject([
    { code: "unknown-gate", file: "prompts/news/draft.yaml", line: 6, fix: expect.stringContaining("cited") },
  ]);
});

test("an empty gate is an error", () => {
  const { error } = makeFolder({ ...CHAIN, "gates/cited/gate.yaml": "" }).json("resolve draft");
  expect(error).toMatchObject({ code: "missing-key", file: "gates/cited/gate.yaml" });
});
