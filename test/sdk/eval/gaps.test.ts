import { expect, test } from "vitest";
import { makeShop, VIP } from "../../support/eval.js";
import { startModel } from "../../support/model-server.js";
import { makeRepo } from "../../support/project.js";

const BOOK = {
  ...makeShop(),
  "prompts/fragments/gold.md": "Offer a lounge.",
  "prompts/fragments/guest.md": "Ask for a name.",
  "prompts/rules/reply.yaml": `base: [desk]\nrules:\n${["vip", "gold", "guest"].map((id) => `  - { when: { tier: ${id} }, add: [${id}] }\n`).join("")}`,
  "prompts/fixtures/guest.yaml": "prompt: reply\ncontext: { tier: guest }",
};
const [gold, guest, vip] = ["gold", "guest", "vip"].map((id) => ({
  [`prompts/fragments/${id}.md`]: `New ${id} text.`,
}));
const fixture = { "prompts/fixtures/c0.yaml": BOOK["prompts/fixtures/c0.yaml"].replace("free", "guest") };
const gap = (reason, prompt = "reply") => [{ prompt, reason }];

test.each([
  ["a text that fixtures show", vip, 2, []],
  ["a text that none shows", gold, 0, gap("no-fixture")],
  ["a text that only a fixture with no assertion shows", guest, 0, gap("no-assertions")],
  ["one text that is shown, and one that is not", { ...vip, ...gold }, 2, gap("partly")],
  ["a fixture", fixture, 0, []],
  ["a fixture and a text that others show", { ...fixture, ...vip }, 2, []],
  ["a new prompt", { "prompts/rules/other.yaml": "base: [gold]" }, 0, gap("no-fixture", "other")],
])("an edit to %s", (_, edit, cases, notEvaluated) => {
  const result = makeRepo(BOOK).write(edit).json("eval --against HEAD --dry-run");
  expect([result.cases, result.notEvaluated]).toEqual([cases, notEvaluated]);
});

test("a source whose logic changes with no example is named in each report, and costs no call", async () => {
  const project = makeRepo({
    "promptbook.json": JSON.stringify({ sources: [{ files: "app/*.j2", syntax: "jinja" }] }),
    "app/ask.j2": "Help.{% if (id * id) % 9973 == 4242 and id > 9973 %} Be brief.{% endif %}",
    "__snapshots__/@fixtures/app/ask/one.yaml":
      "prompt: app/ask\ncontext: { id: 1 }\nassert: [{ type: contains, value: a }]",
  }).edit("app/ask.j2", "brief", "rude");
  expect(project.json("diff").prompts).toMatchObject([{ status: "logic-changed" }]);
  const model = await startModel("a");
  for (const format of ["text", "markdown", "html"]) {
    const args = `eval --against HEAD --model openai/m --format ${format}`;
    expect((await project.runAsync(args.split(" "), model)).stdout).toMatch(/Changed and not evaluated.*app\/ask/);
  }
  expect(model.requests).toEqual([]);
});

test("a renamed prompt is compared with what it was", () => {
  const renamed = Object.entries(BOOK).map(([file, text]) => [
    file.replace("reply", "answer"),
    text.replace("reply", "answer"),
  ]);
  const project = makeRepo(BOOK).write({
    "prompts/rules/reply.yaml": null,
    ...Object.fromEntries(renamed),
    [VIP]: "Be strict.",
  });
  expect(project.json("eval --against HEAD --dry-run")).toMatchObject({ cases: 2, calls: 4, notEvaluated: [] });
});
