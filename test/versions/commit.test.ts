import { expect, test } from "vitest";
import {
  ANSWER,
  captureState,
  filesOf,
  makeSnapshotted,
  moveInto,
  PERSONA,
  REPLY,
  SORT,
  writeScript,
} from "../support/history.js";
import { BIN, BOOK, makeFolder } from "../support/project.js";

const trailers = (project, commit = "HEAD") =>
  project.git("show", "-s", "--format=%(trailers:key=Prompt,valueonly)", commit).split("\n");
const sourcesOf = (project, commit) => filesOf(project, commit).filter((file) => !file.includes("__snapshots__"));
const editBoth = (project) => project.write({ [ANSWER]: "Answer well.", [SORT]: "Pick a team." });

function expectClean(project, cwd = ".") {
  expect(project.git("status", "--porcelain")).toBe("");
  expect(project.run("snapshot --check", { cwd }).code).toBe(0);
}

test("independent prompts get a commit each, with their snapshots and the hash that log shows", () => {
  const project = editBoth(makeSnapshotted());
  const { commits } = project.json("commit -m Reword");
  expect(commits.map(({ commit }) => commit)).toEqual(project.git("rev-parse", "HEAD~1", "HEAD").split("\n"));
  expect(filesOf(project, "HEAD")).toEqual(["__snapshots__/triage/ticket.txt", SORT]);
  expect(sourcesOf(project, "HEAD~1")).toEqual([ANSWER]);
  expect(trailers(project)).toEqual([`triage ${project.json("log triage").versions[0].hash}`]);
  expectClean(project);
  expect(project.json("commit -m Again")).toMatchObject({ code: 0, commits: [] });
});

test("prompts that one file changes share a commit, even if only one is named", () => {
  const project = makeSnapshotted().edit(PERSONA, "friendly", "kind");
  expect(project.json("commit reply -m Kinder").commits).toHaveLength(1);
  expect(trailers(project).map((line) => line.split(" ")[0])).toEqual(["reply", "triage"]);
  expectClean(project);
});

test("unrelated staged and unstaged work stays exactly as it was", () => {
  const project = makeSnapshotted({ ...BOOK, "app.js": "1", "gone.js": "1" });
  project.write({ "app.js": "2", "new.js": "1", "gone.js": null, [SORT]: "Staged." }).git("add", "-A");
  project.write({ "app.js": "3", "notes.txt": "x", [SORT]: "Unstaged." });
  const describe = () => [project.git("diff"), project.git("diff", "--cached"), project.git("status", "--porcelain")];
  const before = describe();

  project.write({ [ANSWER]: "Answer well." });
  expect(project.json("commit reply -m Reword")).toMatchObject({ code: 0, left: [SORT] });
  expect(describe()).toEqual(before);
});

test("new, renamed and deleted prompts are recorded with their snapshots", () => {
  const project = makeSnapshotted();
  project.write({ "prompts/rules/triage.yaml": null, "prompts/fixtures/ticket.json": null });
  project.write({ "prompts/rules/route.yaml": "base: [persona, sort]" });
  project.write({ "prompts/rules/greet.yaml": "base: [hello, bye]" });
  project.write({ "prompts/fragments/hello.md": "Hi.", "prompts/fragments/bye.md": "Bye." });
  const { commits } = project.json("commit -m Reorganise");
  expect(commits.map(({ prompts }) => prompts.map(({ name }) => name))).toEqual([["greet"], ["route", "triage"]]);
  expect(trailers(project)).toContain("triage removed");
  expectClean(project);
});

test("the reason stays text", () => {
  const project = makeSnapshotted().write({ [SORT]: "New." });
  project.git("config", "commit.cleanup", "strip");
  const reason = '# $(touch pwned) `x` "y"\n\n--amend';
  project.run(["commit", "-m", reason]);
  expect(project.git("show", "-s", "--format=%B")).toMatch(`${reason}\n\nPrompt: triage `);
  expectClean(project);
});

test("--bump raises the declared version, and keeps the rest of the file", () => {
  const text = "# Owned by support\nversion: '1.2.3' # semver\nbase:   [answer]\n";
  const project = makeSnapshotted({ ...BOOK, [REPLY]: text }).write({ [ANSWER]: "New." });
  expect(project.json("commit -m New --bump minor").commits[0].prompts).toMatchObject([{ version: "1.3.0" }]);
  expect(project.read(REPLY)).toBe(text.replace("1.2.3", "1.3.0"));
  expectClean(project);
  expect(project.json("commit triage -m New --bump patch")).toMatchObject({ code: 2, error: { code: "bad-version" } });
});

test("a number that was rolled back is not used again", () => {
  const project = makeSnapshotted({ ...BOOK, [REPLY]: "version: 1.0.0\nbase: answer\n" });
  project.write({ [ANSWER]: "Second." }).run("commit -m Second --bump minor");
  project.run("rollback reply --to 1.0.0");
  project.write({ [ANSWER]: "Third." }).run("commit -m Third --bump minor");
  expect(project.read(REPLY)).toContain("version: 1.2.0");
});

test("a broken file and a dry run change nothing", () => {
  const project = editBoth(makeSnapshotted());
  const before = captureState(project);
  expect(project.json("commit -m x --dry-run").commits).toMatchObject([{ commit: null }, { commit: null }]);
  expect(captureState(project)).toEqual(before);

  const broken = captureState(project.write({ [REPLY]: "base: [" }));
  expect(project.json("commit -m x")).toMatchObject({ code: 2, error: { code: "bad-yaml", file: REPLY } });
  expect(captureState(project)).toEqual(broken);
  expect(project.json("commit triage -m x").commits).toHaveLength(1);
});

/** A project whose pre-commit hook runs `action` during the second of two commits. */
function makeInterrupted(action) {
  const project = editBoth(makeSnapshotted({ ...BOOK, [REPLY]: "version: 1.0.0\nbase: [answer, extra]" }));
  project.write({ "prompts/fragments/extra.md": "New file.", "app.js": "staged" }).git("add", "app.js");
  writeScript(project, ".git/hooks/pre-commit", `git diff --cached --quiet -- ${SORT} || { ${action}; }`);
  return project;
}

test("if a hook refuses the second commit, nothing is half done", () => {
  const project = makeInterrupted("echo 'Not today' >&2; exit 1");
  const before = captureState(project);
  expect(project.run("commit -m x --bump major")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Not today"),
  });
  expect(captureState(project)).toEqual(before);
  expect(project.json("commit -m x --no-verify").commits).toHaveLength(2);
});

async function signalMidway(project, signal) {
  const { child, exited } = project.start(process.execPath, [BIN, "commit", "-m", "x", "--bump", "major"]);
  await expect.poll(() => project.exec("test", ["-e", ".git/waiting"]).code, { timeout: 60_000 }).toBe(0);
  process.kill(signal === "SIGKILL" ? child.pid : -child.pid, signal);
  if (signal === "SIGKILL") process.kill(-child.pid, "SIGTERM");
  await exited;
}

test("Ctrl-C midway puts everything back", async () => {
  const project = makeInterrupted("touch .git/waiting; sleep 60");
  const before = captureState(project);
  await signalMidway(project, "SIGINT");
  expect(captureState(project)).toEqual(before);
});

test("after a kill midway nothing is lost, and the same command finishes the work", async () => {
  const project = makeInterrupted("touch .git/waiting; sleep 60");
  await signalMidway(project, "SIGKILL");
  await expect.poll(() => project.exec("test", ["-e", ".git/index.lock"]).code, { timeout: 60_000 }).toBe(1);
  expect(project.read(SORT)).toBe("Pick a team.");
  expect(project.json("commit -m x --bump major --no-verify")).toMatchObject({ code: 0, commits: [{}] });
  expect(project.read(REPLY)).toContain("2.0.0");
  expect(project.git("status", "--porcelain")).toBe("A  app.js");
});

test("the user's identity, signing and message hook apply", () => {
  const project = makeSnapshotted().write({ [SORT]: "New." });
  const key = makeFolder().path("key");
  project.exec("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", key]);
  const settings = { "commit.gpgsign": "true", "gpg.format": "ssh", "user.signingkey": key };
  for (const pair of Object.entries(settings)) project.git("config", ...pair);
  writeScript(project, ".git/hooks/commit-msg", 'echo "Ticket: 7" >> "$1"');
  expect(project.run("commit -m Signed", { env: { GIT_AUTHOR_NAME: "Second Author" } }).code).toBe(0);
  expect(project.git("cat-file", "commit", "HEAD")).toMatch(/^author Second Author .*^gpgsig .*^Ticket: 7$/ms);
});

test("it makes the first commit of a repository", () => {
  const project = makeFolder({ ...BOOK, "promptbook.json": "{}" });
  project.git("init", "-q");
  expect(project.json("commit -m First").commits).toHaveLength(1);
  expectClean(project);
});

test("it works in a sub-folder of a linked worktree with a detached HEAD", () => {
  const main = makeSnapshotted(moveInto("apps/bot [1]"), "apps/bot [1]");
  const linked = makeFolder();
  main.git("worktree", "add", "-q", "--detach", linked.dir);
  linked.write({ [`apps/bot [1]/${SORT}`]: "New." });
  expect(linked.json("commit -m New", { cwd: "apps/bot [1]" }).commits).toHaveLength(1);
  expectClean(linked, "apps/bot [1]");
  expect(main.git("rev-list", "--count", "HEAD")).toBe("1");
});

test("it does not conclude the user's merge", () => {
  const project = makeSnapshotted();
  project.git("checkout", "-q", "-b", "topic");
  project.write({ "app.js": "1" }).commit();
  project.git("checkout", "-q", "main");
  project.git("merge", "--no-ff", "--no-commit", "topic");
  expect(editBoth(project).json("commit -m x")).toMatchObject({ code: 1, error: { code: "operation-in-progress" } });
});
