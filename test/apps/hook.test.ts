import { chmodSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { captureState, makeSnapshotted, moveInto, PERSONA, REPLY, SORT, writeScript } from "../support/history.js";
import { BOOK, makeFolder, occurrences, ROOT } from "../support/project.js";

const HOOK = ".git/hooks/pre-commit";
const STOPPED = "promptbook stopped the commit.";

function makeHooked(files: object = BOOK, cwd = ".") {
  const project = makeSnapshotted(files, cwd);
  expect(project.run("hook install", { cwd }).code).toBe(0);
  return project;
}

const tryCommit = (project, flags: string[] = [], options = {}) =>
  project.exec("git", ["commit", "-q", "-m", "Change", ...flags], options);

/** Commits, expects a refusal, and runs the command that it gives. */
function followAdvice(project, flags: string[] = [], options = {}) {
  const before = captureState(project);
  const { code, stderr } = tryCommit(project, flags, options);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(STOPPED) });
  expect(captureState(project)).toEqual(before);
  const [, fix] = /run: (.*)/.exec(stderr);
  expect(project.exec("sh", ["-c", fix], options).code).toBe(0);
}

function expectCommittedWhole(project, cwd = ".") {
  expect(project.clone().run("snapshot --check", { cwd }).code).toBe(0);
}

describe("it judges what is being committed", () => {
  test("a staged fragment whose new snapshot is not staged", () => {
    const project = makeHooked().write({ [PERSONA]: "Staged." });
    project.run("snapshot --update");
    project.git("add", PERSONA);
    project.write({ [PERSONA]: "Not staged." });
    followAdvice(project);
    expect(tryCommit(project).code).toBe(0);
    expectCommittedWhole(project);
    expect(project.read(PERSONA)).toBe("Not staged.");
  });

  test("both staged, then the work tree broken", () => {
    const project = makeHooked().write({ [PERSONA]: "New." });
    project.run("snapshot --update");
    project.git("add", "-A");
    const { index, files } = captureState(project.write({ [REPLY]: "base: [" }));
    expect(tryCommit(project)).toMatchObject({ code: 0, stderr: "" });
    expect(captureState(project)).toMatchObject({ index, files });
  });

  test.each([
    ["-a", ["-a"], ["-a"]],
    ["PATH", [SORT], ["--include", SORT]],
  ])("git commit %s with a stale snapshot", (_name, first, second) => {
    const project = makeHooked().write({ [SORT]: "New." });
    followAdvice(project, first);
    expect(tryCommit(project, second).code).toBe(0);
    expectCommittedWhole(project);
  });

  test("a staged file that does not load", () => {
    const project = makeHooked().write({ [REPLY]: "base: [" });
    expect(tryCommit(project, ["-a"])).toMatchObject({ code: 1, stderr: expect.stringContaining(`${REPLY}:1`) });
  });

  test("a snapshot that was edited or deleted by hand", () => {
    const project = makeHooked().edit("__snapshots__/triage/ticket.txt", "queue", "team");
    project.write({ "__snapshots__/reply/plain.txt": null }).git("add", "-A");
    expect(project.json("hook run")).toMatchObject({
      code: 1,
      changed: [{ prompt: "triage" }],
      missing: [{ prompt: "reply" }],
    });
  });

  test("a fault that someone else committed blocks neither other files nor other prompts", () => {
    const project = makeSnapshotted().write({ [REPLY]: "base: [" });
    project.commit();
    project.write({ "app.js": "" }).git("add", "app.js");
    expect(project.json("hook run")).toEqual({ code: 0, checked: false });
    project.write({ [SORT]: "New." }).run("snapshot triage --update");
    project.git("add", "-A");
    expect(project.json("hook run")).toMatchObject({ code: 0, checked: true });
  });
});

describe("it works in", () => {
  test("a repository with no commit yet", () => {
    const project = makeFolder(BOOK);
    project.git("init", "-q");
    project.run("hook install");
    project.git("add", "-A");
    followAdvice(project);
    expect(tryCommit(project).code).toBe(0);
    expectCommittedWhole(project);
  });

  test("a sub-folder of a linked worktree with a detached HEAD", () => {
    const folder = "apps/it's $(here)";
    const linked = makeFolder();
    makeHooked(moveInto(folder), folder).git("worktree", "add", "-q", "--detach", linked.dir);
    linked.write({ [`${folder}/${SORT}`]: "New." }).git("add", "-A");
    followAdvice(linked, [], { cwd: "apps" });
    expect(tryCommit(linked).code).toBe(0);
    expect(linked.run("snapshot --check", { cwd: folder }).code).toBe(0);
  });
});

describe("it lives beside", () => {
  const THEIRS = "echo ran >> .git/theirs\nexit 0";

  function expectBothRun(project) {
    project.write({ [SORT]: "New." });
    expect(occurrences(tryCommit(project, ["-a"]).stderr, STOPPED)).toBe(1);
    project.run("snapshot --update");
    expect(tryCommit(project, ["-a"]).code).toBe(0);
    expect(project.read(".git/theirs")).toBe("ran\nran\n");
  }

  test.each([
    ["a shell hook", "#!/bin/sh", THEIRS],
    ["a hook in another language", "#!/usr/bin/env node", 'require("fs").appendFileSync(".git/theirs", "ran\\n")'],
  ])("%s, which comes back whole on uninstall", (_name, shebang, body) => {
    const project = makeSnapshotted();
    writeScript(project, HOOK, body, shebang);
    const original = project.read(HOOK);
    expect(project.json("hook install")).toMatchObject({ code: 0, file: HOOK, changed: true });
    expect(project.json("hook install")).toMatchObject({ code: 0, changed: false });
    expectBothRun(project);
    expect(project.json("hook uninstall")).toMatchObject({ code: 0, changed: true });
    expect(project.read(HOOK)).toBe(original);
    expect(project.git("config", "--list")).not.toContain("promptbook.");
  });

  test("husky, whose tracked script gets no path of this machine", () => {
    const project = makeSnapshotted({ ...BOOK, ".husky/pre-commit": `${THEIRS}\n` });
    const husky = () => project.exec(process.execPath, [join(ROOT, "node_modules/husky/bin.js")]);
    husky();
    expect(project.json("hook install")).toMatchObject({ code: 0, file: ".husky/pre-commit" });
    husky();
    expect(project.read(".husky/pre-commit")).not.toContain(ROOT);
    expectBothRun(project);
  });

  test("a hook that is switched off, and stays so", () => {
    const project = makeSnapshotted();
    writeScript(project, HOOK, "exit 1");
    chmodSync(project.path(HOOK), 0o644);
    project.run("hook install");
    expect(tryCommit(project, ["--allow-empty"]).code).toBe(0);
  });

  test("a global hooks folder, by printing a line that works there", () => {
    const [project, home] = [makeSnapshotted(), makeFolder()];
    home.write({ config: `[core]\nhooksPath = ${home.path("hooks")}\n` });
    const env = { GIT_CONFIG_GLOBAL: home.path("config") };
    const { code, error } = project.json("hook install", { env });
    expect([code, error.code, existsSync(home.path("hooks"))]).toEqual([1, "hook-not-installed", false]);
    writeScript(home, "hooks/pre-commit", error.diagnostics[0].fix.split("\n")[1]);
    followAdvice(project.write({ [SORT]: "New." }), ["-a"], { env });
  });
});

test("uninstalling leaves no file behind", () => {
  const project = makeHooked();
  project.run("hook uninstall");
  expect(existsSync(project.path(HOOK))).toBe(false);
  expect(project.json("hook uninstall")).toMatchObject({ code: 0, changed: false });
});

test("it prefers the project's own promptbook, and downloads none when there is none", () => {
  const own = "node_modules/git-promptbook/bin/run.js";
  const project = makeHooked().write({ [own]: 'console.error("own"); process.exit(1);' });
  expect(tryCommit(project, ["--allow-empty"])).toMatchObject({ code: 1, stderr: "own\n" });

  const shims = makeFolder();
  for (const name of ["npx", "npm"]) writeScript(shims, name, "echo downloading >&2");
  const path = process.env.PATH.split(delimiter).filter((folder) => !existsSync(join(folder, "git-promptbook")));
  project.write({ [own]: null }).git("config", "promptbook.bin", "gone.js");
  const { code, stderr } = tryCommit(project, ["--allow-empty"], {
    env: { PATH: [shims.dir, ...path].join(delimiter) },
  });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^promptbook is not installed/)]);
});

test("outside a repository the git commands say so", () => {
  const project = makeFolder(BOOK);
  for (const command of ["hook install", "log reply", "blame reply", "commit -m x", "rollback reply --to HEAD"]) {
    expect(project.json(command), command).toMatchObject({ code: 2, error: { code: "not-a-repository" } });
  }
});
