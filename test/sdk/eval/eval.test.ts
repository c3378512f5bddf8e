import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { startModel } from "../../support/model-server.js";
import { BOOK, makeRepo, names } from "../../support/project.js";

const asserting = (name, rest) => ({ [`prompts/fixtures/${name}.yaml`]: BOOK[`prompts/fixtures/${name}.yaml`] + rest });
const FILES = {
  ...BOOK,
  ...asserting("plain", "input: Hello\nassert: [{ type: contains, value: <yes> }]"),
  ...asserting("short", "assert: [{ type: max-length, max: 9 }]"),
};

test("samples give pass rates, a threshold the exit code, and --junit a report", async () => {
  const project = makeRepo(FILES);
  let [busy, most, asked] = [0, 0, 0];
  const model = await startModel(async ({ messages }) => {
    const reply = messages.at(-1).content === "Hello" && asked++ % 4 > 0 ? "<yes>" : "<no>\u0001";
    most = Math.max(most, ++busy);
    await setTimeout(30);
    busy--;
    return reply;
  });
  expect(await model.json(project, "eval --samples 4 --concurrency 2 --junit out/eval.xml")).toMatchObject({
    code: 1,
    cases: [
      { case: "plain", passRate: 0.75, passed: false },
      { case: "short", passRate: 1, passed: true },
    ],
    skipped: { unasserted: 1 },
  });
  expect(most).toBeLessThanOrEqual(2);
  const report = project.read("out/eval.xml");
  expect(report).toMatch(/tests="2" failures="1"/);
  expect(report).not.toMatch(/<yes>|<no>/);
  expect(report).not.toContain("\u0001");
  const passing = await project.runAsync("eval --samples 4 --threshold 0.75 --model openai/m".split(" "), model);
  expect(passing).toMatchObject({ code: 0, stdout: expect.stringContaining("3/4") });
});

test("--against runs both sides of only the cases that changed", async () => {
  const project = makeRepo(FILES).edit("prompts/fragments/terse.md", "Keep it short.", "Say a lot.");
  const model = await startModel(({ messages }) =>
    messages[0].content.includes("a lot") ? "A very long reply" : "Short",
  );
  const result = await model.json(project, "eval --against HEAD");
  expect(names(result.cases)).toEqual(["reply/short"]);
  expect(result).toMatchObject({
    code: 1,
    cases: [{ passRate: 0, against: { passRate: 1 } }],
    skipped: { unchanged: 1 },
  });
  expect(model.requests).toHaveLength(2);
});

test("a bad key stops it at once, and a bad or absent assertion before any call", async () => {
  const [project, model] = [makeRepo(FILES), await startModel({ status: 401, message: "No" })];
  expect(await model.json(project, "eval --samples 50 --concurrency 1")).toMatchObject({
    code: 2,
    error: { code: "model-auth" },
  });
  expect(model.requests.splice(0).length).toBeLessThan(3);
  expect(await model.json(project, "eval triage")).toMatchObject({ code: 2, error: { code: "no-assertions" } });
  project.edit("prompts/fixtures/plain.yaml", "contains", "holds");
  expect((await model.json(project, "eval")).error.diagnostics).toMatchObject([
    { file: "prompts/fixtures/plain.yaml", line: 4 },
  ]);
  expect(model.requests).toEqual([]);
});

test("a fixture that no prompt can take is named, and not passed over", async () => {
  const project = makeRepo(FILES).edit("prompts/fixtures/plain.yaml", "reply", "replay");
  const model = await startModel("Short");
  const stray = { code: "stray-fixture", file: "prompts/fixtures/plain.yaml" };
  expect(await model.json(project, "eval")).toMatchObject({ cases: [{ case: "short" }], warnings: [stray] });
  expect((await model.json(project, "eval triage")).error.diagnostics).toMatchObject([
    { code: "no-assertions" },
    stray,
  ]);
});

test("a JUnit report that cannot be written does not cost the results", async () => {
  const result = await (await startModel("Short")).json(makeRepo({ ...FILES, out: "" }), "eval --junit out/eval.xml");
  expect(result).toMatchObject({ code: 2, cases: [{}, {}], stderr: expect.stringContaining("out") });
});
