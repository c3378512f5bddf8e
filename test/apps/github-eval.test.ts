import { expect, test } from "vitest";
import { makeShop, refusing, VIP } from "../support/eval.js";
import { makePullRequest, makeRunner, startGitHub, TOKEN } from "../support/github.js";
import { HOSTILE, readMarkdown } from "../support/markup.js";
import { KEY, startModel } from "../support/model-server.js";

const from = (repo) => ({ pull_request: { number: 7, head: { repo } } });

function makeEdit(files: object = makeShop(), edit: object = { [VIP]: "Be strict." }) {
  const project = makePullRequest(files).write(edit);
  project.run("snapshot --update");
  project.commit();
  return project;
}

async function runJob(project, model, { args = "--eval --model openai/m", event = undefined } = {}) {
  const github = await startGitHub();
  const { runner, env } = makeRunner(github, event);
  const all = { ...env, ...model.env, GITHUB_TOKEN: TOKEN };
  const result = await project.runAsync(["github", ...args.split(" ")], { env: all });
  const summary = runner.read("summary");
  expect(result.stdout + result.stderr + summary).not.toContain(KEY);
  return { ...result, summary, comments: github.comments.map(({ body }) => body) };
}

test("the one comment has the change and then the replies, and a regression is a warning", async () => {
  const model = await startModel(refusing(3, HOSTILE));
  const event = from({ full_name: "Acme/App", fork: true });
  const { code, stdout, comments } = await runJob(makeEdit(), model, { event });
  expect([code, comments.length, model.requests.length]).toEqual([0, 1, 4]);
  const { text, prose } = readMarkdown(comments[0]);
  expect(text).toMatch(/Rendered prompts.*1 regression.*strict.*Model replies.*A refund\..*@someone/s);
  expect(prose).not.toContain("@someone");
  expect(stdout).toContain("::warning file=prompts/fixtures/c3.yaml,title=promptbook eval-regression::");
  expect(stdout).not.toContain("spoof");
});

test("with no call, the report says why there are no replies", async () => {
  const [project, model] = [makeEdit(), await startModel("A refund.")];
  for (const [options, why] of [
    [{ event: from({ full_name: "other/app" }) }, "from a fork"],
    [{ event: from(null) }, "from a fork"],
    [{ event: { merge_group: { base_ref: "refs/heads/main" } } }, "merge queue"],
    [{ args: "--eval" }, "No model is set"],
    [{ args: "--eval --model openai/m --max-calls 3" }, "needs 4 calls"],
  ] as const) {
    const { code, summary } = await runJob(project, model, options);
    expect([code, summary]).toEqual([0, expect.stringMatching(new RegExp(`strict.*not evaluated.*${why}`, "s"))]);
  }
  expect(await runJob(project, model, { args: "--model openai/m" })).toMatchObject({ code: 2 });
  expect(await runJob(makePullRequest(makeShop()), model)).toMatchObject({ code: 0, comments: [] });
  expect(model.requests).toEqual([]);
});

test("a key that is refused costs the replies, and not the review", async () => {
  const { code, comments } = await runJob(makeEdit(), await startModel({ status: 401, message: `Bad key ${KEY}` }));
  expect([code, comments]).toEqual([0, [expect.stringMatching(/strict.*not evaluated.*Bad key/s)]]);
});

test("a long change and long replies share one comment", async () => {
  const long = Array.from({ length: 3000 }, (_, n) => `Be strict about rule number ${n}.`).join("\n");
  const project = makeEdit(makeShop(20), { "prompts/fragments/desk.md": long });
  const { comments } = await runJob(project, await startModel("Sorry. ".repeat(400)));
  expect(comments).toEqual([expect.stringMatching(/rule number 0.*Sorry/s)]);
});

test("a prompt in an application's own file is evaluated with its fixture", async () => {
  const files = {
    "promptbook.json": JSON.stringify({ sources: [{ files: "app/*.j2", syntax: "jinja" }] }),
    "app/ask.j2": "Be generous to {{ name }}.",
    "__snapshots__/@fixtures/app/ask/one.yaml":
      "prompt: app/ask\ncontext: { name: A }\ninput: Order 1\nassert: [{ type: contains, value: refund }]",
  };
  const project = makeEdit(files, { "app/ask.j2": "Be strict with {{ name }}." });
  const { code, comments } = await runJob(project, await startModel(refusing(1)));
  expect([code, comments]).toEqual([0, [expect.stringContaining("1 regression in 1 changed case")]]);
});
