import { cpSync } from "node:fs";
import { join } from "node:path";
import { validateWorkflow } from "@action-validator/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { planWorkflow } from "../../src/apps/setup/workflow.js";
import { bash, WORKFLOW } from "../support/actions.js";
import { moveInto } from "../support/history.js";
import { BOOK, makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";
import { findTool } from "../support/tools.js";

const checkout = new TestProject(ROOT);
const listing = (more = {}, spec = "1") => ({
  "package.json": JSON.stringify({ devDependencies: { "git-promptbook": spec }, ...more }),
});
const plan = (files, prefix = ".", action?) => planWorkflow({ top: makeFolder(files).dir, prefix }, action);
const stepsOf = ({ text }) => parse(text).jobs.review.steps;

const BIN = "./node_modules/.bin/git-promptbook github";
const YARN = "yarn run git-promptbook github";
const WORKSPACE = { "package.json": '{ "workspaces": ["*"] }', ...moveInto("app", listing()) };

/** The files, the project's folder, and the commands that install and review. */
const PROJECTS: Record<string, any[]> = {
  npm: [{ ...listing(), "package-lock.json": "{}" }, ".", "npm ci", BIN],
  "no lock file": [listing(), ".", "npm install", BIN],
  "pnpm 8": [
    { ...listing(), "pnpm-lock.yaml": "lockfileVersion: '6.0'", "package-lock.json": "{}" },
    ".",
    "corepack enable && corepack install --global pnpm@8 && pnpm install --frozen-lockfile",
    BIN,
  ],
  "Yarn 1": [
    { ...listing({ packageManager: "yarn@1.22.22" }), "yarn.lock": "", "pnpm-lock.yaml": "" },
    ".",
    "corepack enable && yarn install --frozen-lockfile",
    BIN,
  ],
  "Yarn 4 with no lock file": [
    listing({ packageManager: "yarn@4.1.0" }),
    ".",
    "corepack enable && yarn install --no-immutable",
    YARN,
  ],
  "a Yarn 3 workspace": [
    { ...WORKSPACE, "yarn.lock": "__metadata:\n  version: 6\n" },
    "app/bot",
    "corepack enable && corepack install --global yarn@3 && yarn install --immutable",
    `cd ./app && ${YARN} --dir ./bot`,
  ],
  Bun: [{ ...listing(), "bun.lockb": "", "yarn.lock": "" }, ".", "bun install --frozen-lockfile", BIN],
  "an npm workspace": [{ ...WORKSPACE, "npm-shrinkwrap.json": "{}" }, "app", "npm ci", `${BIN} --dir ./app`],
  "a pnpm workspace": [
    { ...WORKSPACE, "package.json": '{ "packageManager": "pnpm@10.0.0" }', "pnpm-workspace.yaml": "" },
    "app",
    "corepack enable && pnpm install",
    "./app/node_modules/.bin/git-promptbook github --dir ./app",
  ],
  "a package below another": [
    { "package.json": "{}", "yarn.lock": "", ...moveInto("my: app", listing()) },
    "my: app",
    "cd './my: app' && npm install",
    "'./my: app/node_modules/.bin/git-promptbook' github --dir './my: app'",
  ],
};

test.each(Object.keys(PROJECTS))("the workflow for %s runs the project's own promptbook", (name) => {
  const [files, prefix, ...commands] = PROJECTS[name];
  const workflow = plan(files, prefix);
  const steps = stepsOf(workflow);
  expect(steps.flatMap(({ run }) => run ?? [])).toEqual(commands);
  expect(steps.some(({ uses }) => uses?.startsWith("oven-sh/setup-bun"))).toBe(name === "Bun");
  expect([workflow.warnings, validateWorkflow(workflow.text).errors]).toEqual([[], []]);
});

test("with no package.json, the workflow is a checkout and the action, with least permissions", () => {
  const workflow = plan({}, "app", "acme/promptbook@v1");
  const { on, permissions } = parse(workflow.text);
  expect(Object.keys(on)).toEqual(["pull_request", "merge_group"]);
  expect(permissions).toEqual({ contents: "read", "pull-requests": "write" });
  expect(stepsOf(workflow)).toEqual([
    { uses: expect.stringMatching(/^actions\/checkout@/), with: { "fetch-depth": 0, "persist-credentials": false } },
    { uses: "acme/promptbook@v1", with: { dir: "app" } },
  ]);
  expect(workflow).toMatchObject({ file: ".github/workflows/promptbook-app.yml", warnings: [] });
});

test.each(["acme/promptbook", "https://github.com/acme/promptbook@v1", "a/b@v1\nrun: x"])(
  "%j is no action",
  (action) => {
    expect(() => plan({}, ".", action)).toThrow("OWNER/REPOSITORY@COMMIT");
  },
);

test.each([
  ["file:../git-promptbook-0.1.0.tgz", ["local-dependency"]],
  ["git+file:///home/me/promptbook", ["local-dependency"]],
  ["file:vendor/git-promptbook-0.1.0.tgz", []],
  ["git+https://example.com/promptbook.git", []],
])("a dependency on %s gives %j", (spec, codes) => {
  expect(plan(listing({}, spec)).warnings.map(({ code }) => code)).toEqual(codes);
});

test("a broken package.json that lists promptbook is an error", () => {
  expect(() => plan({ "package.json": '{\n"devDependencies": { "git-promptbook": "1", } }' })).toThrow(
    /^package\.json:2:/,
  );
});

test("the action is named after the GitHub repository that promptbook was built from, and never guessed", () => {
  const clone = makeRepo({ ".gitignore": "*" });
  for (const path of ["package.json", "bin", "dist/cli/cli.js", "scripts/origin.js", "templates"])
    cpSync(join(ROOT, path), clone.path(path), { recursive: true });
  const commit = clone.git("rev-parse", "HEAD");
  const initAfterBuild = (env = {}) => {
    clone.exec(process.execPath, ["-e", 'import("./scripts/origin.js").then((m) => m.noteOrigin("."))'], { env });
    const project = makeRepo();
    const { stderr } = project.exec(process.execPath, [clone.path("bin/run.js"), "init", "--github"]);
    return [stepsOf({ text: project.read(WORKFLOW) })[1].uses, stderr];
  };
  const unknown = ["REPLACE_WITH_OWNER/REPOSITORY@COMMIT", expect.stringContaining("Replace REPLACE_WITH_OWNER")];

  clone.git("remote", "add", "origin", "https://me:secret@github.com/acme/tools.git");
  expect(initAfterBuild(), "not pushed").toEqual(unknown);
  clone.git("update-ref", "refs/remotes/origin/main", commit);
  expect(initAfterBuild()).toEqual([`acme/tools@${commit}`, ""]);
  clone.git("remote", "set-url", "origin", "https://example.com/acme/tools.git");
  expect(initAfterBuild()).toEqual(unknown);
  const fromNpm = { _PACOTE_NO_PREPARE_: `git+ssh://git@github.com/acme/fork.git#${commit}` };
  expect(initAfterBuild(fromNpm)).toEqual([`acme/fork@${commit}`, ""]);
});

const tools = findTool("actionlint/bin");

test.skipIf(!tools)("actionlint accepts every workflow", async () => {
  const workflows = [...Object.values(PROJECTS), [{}, "."], [{}, "a: ${{ b }}"]].map(([files, prefix]) =>
    plan(files, prefix),
  );
  const project = makeRepo(Object.fromEntries(workflows.map(({ text }, at) => [`.github/workflows/${at}.yml`, text])));
  const lint = () => bash(project, "actionlint", { PATH: `${tools}:${process.env.PATH}` });
  expect(await lint()).toEqual({ code: 0, stdout: "", stderr: "" });
  project.edit(".github/workflows/0.yml", "runs-on", "run-on");
  expect((await lint()).code).toBe(1);
});

test("this repository's workflow is the one that init writes", () => {
  const project = makeRepo({ ...BOOK, "package.json": checkout.read("package.json"), "package-lock.json": "{}" });
  project.run("init --github");
  expect(checkout.read(WORKFLOW)).toBe(project.read(WORKFLOW));
});
