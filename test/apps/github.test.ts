import { readFileSync } from "node:fs";
import { join } from "node:path";
import { validateWorkflow } from "@action-validator/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { BOT, makePullRequest, makeRunner, push, startGitHub, TOKEN } from "../support/github.js";
import { moveInto, SORT } from "../support/history.js";
import { HOSTILE } from "../support/markup.js";
import { BOOK, makeRepo, ROOT } from "../support/project.js";

const WORKFLOW = ".github/workflows/promptbook.yml";
const DEPENDENT = { "package.json": '{ "devDependencies": { "git-promptbook": "1" } }', "package-lock.json": "{}" };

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

test.each([
  ["a dependency", { ...BOOK, ...DEPENDENT }, ".", WORKFLOW],
  ["no dependency", BOOK, ".", WORKFLOW],
  [
    "a sub-folder",
    moveInto("my: app", { ...BOOK, ...DEPENDENT }),
    "my: app",
    ".github/workflows/promptbook-my-app.yml",
  ],
])("the workflow for %s meets the schema, with least permissions", (_name, files, cwd, file) => {
  const project = makeRepo(files);
  expect(project.run("init --github", { cwd }).code).toBe(0);
  const text = project.read(file);
  expect(validateWorkflow(text).errors).toEqual([]);
  expect(validateWorkflow(text.replace("runs-on", "run-on")).errors).not.toEqual([]);
  const { on, permissions, jobs } = parse(text);
  expect({ on, permissions }).toEqual({
    on: "pull_request",
    permissions: { contents: "read", "pull-requests": "write" },
  });
  expect(jobs.review.steps[0].with).toEqual({ "fetch-depth": 0, "persist-credentials": false });
  expect(text).not.toContain("npx");
});

test("this repository's workflow is the one that init writes", () => {
  const read = (file) => readFileSync(join(ROOT, file), "utf8");
  const project = makeRepo({ ...BOOK, "package.json": read("package.json"), "package-lock.json": "{}" });
  project.run("init --github");
  expect(read(WORKFLOW)).toBe(project.read(WORKFLOW));
});
