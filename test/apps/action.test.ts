import { existsSync } from "node:fs";
import { validateAction } from "@action-validator/core";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { bash, readCheckout, readSteps, runSteps } from "../support/actions.js";
import { makeShop, refusing, VIP } from "../support/eval.js";
import { makePullRequest, push, startGitHub, TOKEN } from "../support/github.js";
import { moveInto, SORT } from "../support/history.js";
import { startModel } from "../support/model-server.js";
import { BOOK, makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";
import { findTool } from "../support/tools.js";

const ACTION = new TestProject(ROOT).read("action.yml");
const { inputs, runs } = parse(ACTION);
const USE = { uses: "acme/promptbook@v1" };

/** Each of these is run by some tool that starts in the repository, and then leaves the file `ran`. */
const MARK = 'require("fs").writeFileSync("ran", "");';
const SCRIPTED = {
  "package.json": JSON.stringify({ scripts: { preinstall: "node mark.cjs", prepare: "node mark.cjs" } }),
  ".npmrc": "node-options=--require ./mark.cjs\n",
  ".yarnrc": 'yarn-path "./mark.cjs"\n',
  ".yarnrc.yml": "yarnPath: ./mark.cjs\nplugins: [./mark.cjs]\n",
  "mark.cjs": MARK,
  "scripts/build.js": MARK,
  "bin/run.js": MARK,
  "node_modules/git-promptbook/bin/run.js": MARK,
};

test("as GitHub downloads it, the action builds itself, posts the report and runs nothing of the project", {
  timeout: 600_000,
}, async () => {
  const project = makePullRequest({ ...BOOK, ...SCRIPTED });
  project.run("init --github");
  const github = await startGitHub();
  const actionPath = makeFolder(readCheckout()).dir;
  const { code, log } = await runSteps(push(project, "Pick a team."), github, readSteps(project), { actionPath });
  expect(code, log).toBe(0);
  expect(log).not.toContain(TOKEN);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("team") }]);
  expect(project.git("status", "--porcelain", "--ignored")).toBe("");
});

test("after a plain, shallow checkout of a project with no set-up, the report is posted", async () => {
  const origin = makeRepo();
  origin.git("switch", "-q", "-c", "topic");
  const project = push(origin, "Pick a team.", false).clone("--depth", "1");
  const github = await startGitHub();
  const { code, log } = await runSteps(project, github, [USE]);
  expect(code, log).toBe(0);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("team") }]);
});

test("from a fork, a stale snapshot fails the job, and the report is in its summary", async () => {
  const project = push(makePullRequest(), "Pick a team.", false);
  const job = await runSteps(project, await startGitHub({ readOnly: true }), [USE]);
  expect(job).toMatchObject({ code: 1, summary: expect.stringMatching(/check fails.*team/s) });
});

test("inputs stay text", async () => {
  const dir = "-a $(touch ran) '\"; ${{ x }}";
  const project = makePullRequest(moveInto(dir), dir);
  project.run("init --github", { cwd: dir });
  const [file] = Object.keys(project.tree(".github"));
  const [, step] = readSteps(project, file);
  project.git("branch", "$(touch${IFS}ran)");
  project.write({ [`${dir}/${SORT}`]: "Pick a team." }).commit();
  const steps = [{ ...step, with: { ...step.with, base: "$(touch${IFS}ran)", token: "" } }];
  const github = await startGitHub();
  const job = await runSteps(project, github, steps);
  expect(job, job.log).toMatchObject({ code: 1, summary: expect.stringContaining("team") });
  expect([existsSync(project.path("ran")), github.writes]).toEqual([false, []]);
  expect(runs.steps.filter(({ run }) => run?.includes("${{"))).toEqual([]);
});

test("with `eval`, the comment has the replies of the model that the inputs name", async () => {
  const project = makePullRequest(makeShop()).write({ [VIP]: "Be strict." });
  project.run("snapshot --update");
  project.commit();
  const [github, model] = [await startGitHub(), await startModel(refusing(3))];
  const run = (given) => runSteps(project, github, [{ ...USE, with: given }], { env: model.env });
  const job = await run({ eval: true, model: "openai/$(touch ran) *", samples: 2 });
  expect(job.code, job.log).toBe(0);
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("1 regression") }]);
  expect(model.requests.map(({ body }) => body.model)).toEqual(Array(8).fill("$(touch ran) *"));
  expect(await run({ eval: "openai/m" })).toMatchObject({ code: 2, log: expect.stringContaining("true or false") });
});

test("Node is set up only where the runner has none", async () => {
  const folder = makeFolder({ output: "" });
  const env = { GITHUB_ACTION_PATH: ROOT, GITHUB_OUTPUT: folder.path("output") };
  await bash(folder, runs.steps[0].run, env);
  expect(folder.read("output")).toBe("");
  await bash(folder, `PATH=\n${runs.steps[0].run}`, env);
  expect(folder.read("output")).toBe("missing=true\n");
});

for (const name of ["yarn-1", "yarn-4"]) {
  const yarn = findTool(`${name}/node_modules/.bin/yarn`);
  test.skipIf(!yarn)(`when setup-node asks ${name} for its version, no script of the project runs`, () => {
    const project = makeRepo(SCRIPTED);
    const { env } = runs.steps.find(({ uses }) => uses?.startsWith("actions/setup-node"));
    expect(project.exec(yarn, ["--version"], { env }).stdout).toMatch(/^\d+\./);
    expect(existsSync(project.path("ran"))).toBe(false);
    project.exec(yarn, ["--version"]);
    expect(existsSync(project.path("ran"))).toBe(true);
  });
}

test("the action meets the schema", () => {
  expect(validateAction(ACTION).errors).toEqual([]);
  expect(validateAction(ACTION.replace("using:", "use:")).errors).not.toEqual([]);
});

const tools = findTool("actionlint/bin");

test.skipIf(!tools)("actionlint accepts the action, its steps and this repository's workflows", async () => {
  // It checks an action's metadata where a workflow uses it, and steps only in a workflow.
  const wrap = (on, steps) => stringify({ on, jobs: { job: { "runs-on": "ubuntu-latest", steps } } });
  const declared = Object.fromEntries(Object.keys(inputs).map((name) => [name, { type: "string" }]));
  const project = makeRepo({
    ...new TestProject(ROOT).tree(".github"),
    "action.yml": ACTION,
    ".github/workflows/use.yml": wrap("pull_request", [{ uses: "./", with: { dir: "app" } }]),
    ".github/workflows/steps.yml": wrap({ workflow_call: { inputs: declared } }, runs.steps),
  });
  const lint = () => bash(project, "actionlint", { PATH: `${tools}:${process.env.PATH}` });
  expect(await lint()).toEqual({ code: 0, stdout: "", stderr: "" });
  project.edit("action.yml", "  dir:", "  folder:");
  expect((await lint()).stdout).toContain('input "dir" is not defined');
});
