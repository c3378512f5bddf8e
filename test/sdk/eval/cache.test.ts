import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeEditedShop, makeShop, refusing, VIP } from "../../support/eval.js";
import { KEY, startModel } from "../../support/model-server.js";
import { BIN, makeRepo } from "../../support/project.js";

const FOLDER = ".git/promptbook/replies";
const listCache = (project) => readdirSync(project.path(FOLDER)).map((name) => project.path(`${FOLDER}/${name}`));

test("an edit to 2 of 40 cases calls for those alone, and with --cache the base is paid for once", async () => {
  const [project, model] = [makeEditedShop(40), await startModel(refusing(39))];
  const run = (flags = "") => model.json(project, `eval --against HEAD${flags}`);
  expect(await run(" --cache")).toMatchObject({ code: 1, calls: 4, cached: 0, skipped: { unchanged: 38 } });
  expect(model.lastTexts().sort()).toEqual(["Order 38", "Order 38", "Order 39", "Order 39"]);

  const again = await run(" --cache --max-calls 0");
  expect(again).toMatchObject({
    code: 1,
    calls: 0,
    cached: 4,
    cases: [{ case: "c39", samples: [{ cached: true }] }, {}],
  });
  expect(model.requests).toHaveLength(4);

  project.write({ [VIP]: "Be fair." });
  expect(await run(" --cache --dry-run")).toMatchObject({ code: 0, calls: 2, cached: 2 });
  expect(await run(" --cache")).toMatchObject({ code: 0, calls: 2, cached: 2 });
  expect(await run()).toMatchObject({ calls: 4 });
  expect(project.git("status", "--porcelain", "--ignored")).toBe(` M ${VIP}`);
});

test("the key is the request, the endpoint and the sample's number, and no file holds the API's key", async () => {
  let asked = 0;
  const [project, model, other] = [
    makeRepo(makeShop(1)),
    await startModel(() => `${KEY} ${asked++}`),
    await startModel("A"),
  ];
  await model.json(project, "eval --cache");
  const { cases, ...counts } = await model.json(project, "eval --cache --samples 2");
  expect(counts).toMatchObject({ calls: 1, cached: 1 });
  expect(cases[0].samples.map(({ text }) => text.at(-1))).toEqual(["0", "1"]);
  expect(await other.json(project, "eval --cache")).toMatchObject({ calls: 1, cached: 0 });
  expect(listCache(project).map((file) => readFileSync(file, "utf8").includes(KEY))).toEqual([false, false, false]);

  for (const file of listCache(project)) writeFileSync(file, "{");
  expect(await model.json(project, "eval --cache")).toMatchObject({ calls: 1, cached: 0 });
});

test("a second attempt and a refused schema are replayed as they happened", async () => {
  const project = makeRepo(makeShop(1));
  const output = "{ type: object, properties: { a: { type: string } } }";
  project.edit("prompts/rules/reply.yaml", "base:", `generation: { retries: 2 }\noutput: ${output}\nbase:`);
  const model = await startModel({ status: 400, message: "No response_format" }, "No JSON", '{"a": "refund"}');
  expect(await model.json(project, "eval --cache")).toMatchObject({ code: 0, calls: 2 });
  expect(await model.json(project, "eval --cache")).toMatchObject({ code: 0, calls: 0, cached: 2 });
  expect(model.requests).toHaveLength(3);
});

test.skipIf(process.platform === "win32")("an interrupted eval keeps the replies that it has", async () => {
  const project = makeRepo(makeShop(4));
  const interrupt = () => {
    child.kill("SIGINT");
    return { hang: true };
  };
  const model = await startModel("A refund", "A refund", interrupt, "A refund");
  const args = `eval --cache --concurrency 1 --model openai/m --base-url ${model.url}`;
  const { child, exited } = project.start(process.execPath, [BIN, ...args.split(" ")]);
  expect(await exited).toBe(130);
  expect(await model.json(project, "eval --cache")).toMatchObject({ code: 0, calls: 2, cached: 2 });
});

test("--dry-run needs no model, and --max-calls refuses before any call", async () => {
  const [project, model] = [makeEditedShop(4, "{ type: rubric, value: Kind }"), await startModel("A")];
  const [one, three] = [1, 3].map((samples) => project.json(`eval --against HEAD --dry-run --samples ${samples}`));
  expect(three).toMatchObject({ code: 0, cases: 2, calls: 24, inputTokens: 3 * one.inputTokens });
  expect(one.inputTokens).toBeGreaterThan(100);
  const refused = await model.json(project, "eval --against HEAD --judge openai/j --max-calls 7");
  expect([refused.code, refused.error.message, model.requests]).toEqual([2, expect.stringContaining("8 calls"), []]);
});

test("--max-calls also stops further attempts", async () => {
  const project = makeRepo(makeShop(1)).edit("prompts/rules/reply.yaml", "base:", "generation: { retries: 5 }\nbase:");
  const model = await startModel("");
  expect(await model.json(project, "eval --max-calls 2")).toMatchObject({ code: 2, error: { code: "too-many-calls" } });
  expect(model.requests).toHaveLength(2);
});
