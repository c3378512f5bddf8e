import { expect, test } from "vitest";
import { BOT, makePullRequest, makeRunner, push, startGitHub, TOKEN } from "../support/github.js";
import { moveInto, SORT } from "../support/history.js";
import { HOSTILE } from "../support/markup.js";
import { BOOK, makeRepo } from "../support/project.js";

async function runJob(project, github, { args = [], event = undefined, env: more = {} } = {}) {
  const { runner, env } = makeRunner(github, event);
  const result = await project.runAsync(["github", ...args], { env: { ...env, GITHUB_TOKEN: TOKEN, ...more } });
  expect(result.stdout + result.stderr).not.toContain(TOKEN);
  return { ...result, summary: runner.read("summary") };
}

test("one comment is kept up to date, among pages of other people's", async () => {
  const others = (amount, from) =>
    Array.from({ length: amount }, (_, n) => ({
      id: from + n,
      body: "<!-- promptbook . -->\nNot ours.",
      user: { login: "user", type: "User" },
    }));
  const github = await startGitHub({ comments: others(230, 1) });
  const project = makePullRequest();
  await runJob(project, github);
  expect(github.writes).toEqual([]);

  push(project, "Pick a team.");
  await runJob(project, github);
  github.comments.push(...others(100, 300));
  push(project, "Pick a desk.");
  await runJob(project, github);
  const { code, summary } = await runJob(project, github);

  expect([code, github.writes]).toEqual([0, ["POST", "PATCH"]]);
  const ours = github.comments.filter(({ user }) => user === BOT);
  expect(ours).toEqual([expect.objectContaining({ body: expect.stringContaining(summary.trim()) })]);
  expect(summary).toContain("desk");
});

test.each([
  [true, 0],
  [false, 1],
])("from a fork, the report goes to the summary, and the exit code follows the check (%s)", async (update, exit) => {
  const project = makePullRequest();
  push(project, "Pick a team.", update);
  const { code, stdout, summary } = await runJob(project, await startGitHub({ readOnly: true }));
  expect(code).toBe(exit);
  expect(summary).toContain("team");
  expect(stdout).toMatch(/^::warning .*403/m);
});

const SPENT = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1" };

test.each([
  ["a 502", { method: "POST", status: 502 }],
  ["a 502 for a comment that was made", { method: "POST", status: 502, done: true }],
  ["a 403 with retry-after", { method: "POST", status: 403, headers: { "retry-after": "1" } }],
  ["a 429 with a spent limit", { method: "GET", status: 429, headers: SPENT }],
  ["a lost connection", { method: "POST" }],
])("after %s, there is one comment", async (_name, fault) => {
  const github = await startGitHub({ faults: [fault] });
  const { code, stdout } = await runJob(push(makePullRequest(), "Pick a team."), github);
  expect([code, github.faults, github.comments.length]).toEqual([0, [], 1]);
  expect(stdout).not.toContain("comment-failed");
});

test.each([
  [Array(4).fill({ method: "POST", status: 503 }), /503.*GitHub is failing/],
  [[{ method: "POST", status: 403, headers: { "retry-after": "3600" } }], /403.*rate limit/],
  [[{ method: "POST", status: 401 }], /401.*does not accept the token/],
])("a comment that is given up is blamed on its true cause (%#)", async (faults, cause) => {
  const github = await startGitHub({ faults });
  const { code, stdout } = await runJob(push(makePullRequest(), "Pick a team."), github);
  expect([code, github.faults, github.comments]).toEqual([0, [], []]);
  expect(stdout).toMatch(cause);
  expect(stdout).not.toContain("pull-requests: write");
});

test("it annotates the source line, and a prompt's text is no workflow command", async () => {
  const project = makePullRequest(moveInto("a,b"), "a,b");
  project.write({ [`a,b/${SORT}`]: `Pick a queue.\n${HOSTILE}` }).commit();
  const { code, stdout } = await runJob(project, await startGitHub(), { args: ["--dir", "a,b"] });
  const commands = stdout.replace(/^::stop-commands::(.*)\n[\s\S]*\n::\1::\n/, "");
  expect(code).toBe(1);
  expect(commands).toMatch(/^::error file=a%2Cb\/prompts\/fragments\/sort\.md,line=2,.*snapshot --update.*\n$/);
});

test("in a merge queue, the group is checked against its base, and nothing is posted", async () => {
  const project = makePullRequest();
  const event = { merge_group: { base_sha: project.git("rev-parse", "HEAD"), base_ref: "refs/heads/main" } };
  const github = await startGitHub();
  const { code, summary } = await runJob(push(project, "Pick a team.", false), github, { event });
  expect([code, github.writes]).toEqual([1, []]);
  expect(summary).toContain("team");
});

test("a checkout of the base is refused, and not reported as no change", async () => {
  const project = push(makePullRequest(), "Pick a team.");
  const event = { pull_request: { number: 7, head: { sha: project.git("rev-parse", "HEAD") } } };
  const job = { event, env: { GITHUB_EVENT_NAME: "pull_request_target" } };
  expect((await runJob(project, await startGitHub(), job)).code).toBe(0);
  project.git("switch", "-q", "main");
  expect(await runJob(project, await startGitHub(), job)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("does not hold the pull request's commits"),
  });
});

test("when a push cannot be reviewed, the comment on the one before does not stand", async () => {
  const project = push(makePullRequest(), "Pick a team.");
  const github = await startGitHub();
  await runJob(project, github);
  project.write({ "promptbook.json": "{" }).commit();
  expect((await runJob(project, github)).code).toBe(2);
  expect(github.comments).toMatchObject([{ body: expect.stringMatching(/could not review.*promptbook\.json/s) }]);
});

test("with no set-up, the report is posted, and only a fault that the pull request brings fails it", async () => {
  const project = makeRepo({
    ...BOOK,
    "prompts/rules/old.yaml": "base: [gone]\n",
    "__snapshots__/jest.txt": "Not ours.",
  }).clone();
  const github = await startGitHub();
  expect((await runJob(push(project, "Pick a team.", false), github)).code).toBe(0);
  expect(github.comments).toMatchObject([{ body: expect.stringMatching(/no snapshots.*team/s) }]);
  project.write({ "prompts/rules/triage.yaml": "base: [persona, srot]\n" }).commit();
  const { code, stdout } = await runJob(project, github);
  expect(code).toBe(1);
  expect(stdout.match(/^::error file=[^,]*/gm)).toEqual(["::error file=prompts/rules/triage.yaml"]);
});

test("a pull request that loses a partial fails, although its snapshots are up to date", async () => {
  const project = makePullRequest({
    "promptbook.json": '{ "sources": [{ "files": "ask.j2", "syntax": "jinja" }] }',
    "ask.j2": '{% include "tone.j2" %}',
    "tone.j2": "Be kind.",
  });
  project.git("mv", "tone.j2", "voice.j2");
  project.run("snapshot --update");
  project.commit();
  const { code, stdout } = await runJob(project, await startGitHub());
  expect(code).toBe(1);
  expect(stdout).toMatch(/^::error file=ask.j2.*tone.j2/m);
});

test("deleting the snapshots is no way to pass", async () => {
  const project = makePullRequest().write({ __snapshots__: null });
  const { code, stdout } = await runJob(push(project, "Pick a team.", false), await startGitHub());
  expect([code, stdout]).toEqual([1, expect.stringContaining("missing-snapshot")]);
});

test("of more warnings than GitHub marks, those in changed files come first, and then new ones", async () => {
  const unused = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`prompts/fragments/a${n}.md`, `Old ${n}.`]));
  const project = makePullRequest(moveInto("app", { ...BOOK, ...unused }), "app");
  project.write({
    "app/prompts/fragments/a9.md": "Edited.",
    "app/prompts/fragments/z.md": "New.",
    "app/prompts/rules/triage.yaml": "base: [persona]\n",
  });
  project.commit();
  const { stdout } = await runJob(project, await startGitHub(), { args: ["--dir", "app"] });
  const marked = stdout.match(/(?<=^::warning file=app\/prompts\/fragments\/)\w+/gm);
  expect(marked.slice(0, 4)).toEqual(["z", "a9", "sort", "a0"]);
  expect(marked).toHaveLength(14);

  const lint = (env = {}) =>
    project.run("lint --format github --dir app", { env }).stdout.match(/(?<=fragments\/)\w+(?=\.md,)/g);
  expect(lint()).toEqual(marked);
  project.commit("A later push");
  expect(lint({ GITHUB_BASE_REF: "main" })).toEqual(marked);
});

test("an annotation sends no escape code to the log", () => {
  const { stdout } = makeRepo({ ...BOOK, "prompts/rules/p.yaml": 'base: ["a\\e[8m"]' }).run("lint --format github");
  expect(stdout).toContain("a<U+001B>[8m");
});
