import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ANSWER, makeSnapshotted, PERSONA, REPLY } from "../support/history.js";
import { BIN, BOOK, makeFolder, ROOT } from "../support/project.js";

const NODE_OPTIONS = `--require ${JSON.stringify(join(ROOT, "test/support/fault.cjs"))}`;
const SET = "override set reply answer --tag b --text Reply.";
const edited = () => makeSnapshotted().edit(PERSONA, "friendly", "kind");
const withOverride = () => {
  const project = makeSnapshotted();
  project.run(SET);
  project.commit();
  return project;
};

const WRITERS = {
  init: () => makeFolder(),
  "snapshot --update": () => edited().write({ "prompts/fixtures/short.yaml": null }),
  "commit -m Edit": edited,
  "commit reply -m Edit --bump minor": () =>
    makeSnapshotted({ ...BOOK, [REPLY]: `version: 1.0.0\n${BOOK[REPLY]}` }).edit(ANSWER, "the", "a"),
  "rollback reply --to start --isolate": () => {
    const project = edited();
    project.git("tag", "start");
    project.run("commit -m Edit");
    return project;
  },
  [SET]: makeSnapshotted,
  "override promote reply answer --tag b": withOverride,
  "override rebase": () => withOverride().edit(ANSWER, "question.", "question.\n\nThen stop."),
  bundle: makeSnapshotted,
};

const isDraft = (file) => /(?:^|\/)\.promptbook-\d+\.tmp$/.test(file);
const commitsOf = (project) => project.exec("git", ["log", "--format=%T %s"]).stdout;

describe.skipIf(process.platform === "win32").each(["kill", "full"])("%s", (fault) => {
  test.each(Object.keys(WRITERS))("at any point of `%s`, every file is whole, and the next run recovers", (command) => {
    const start = WRITERS[command]();
    const finished = start.duplicate();
    expect(finished.run(command).code).toBe(0);
    const [before, after] = [start.tree(), finished.tree()];

    let step = 1;
    for (; ; step++) {
      const project = start.duplicate();
      const { code, stderr } = project.run(command, { env: { NODE_OPTIONS, FAULT: `${fault}:${step}` } });
      if (code === 0) break;
      if (fault === "full") expect(stderr).toContain("no space left");
      const left = project.tree();
      for (const file of Object.keys({ ...before, ...left }).filter((each) => fault === "full" || !isDraft(each)))
        expect([before[file], after[file]], `${file} at step ${step}`).toContain(left[file]);

      // A dead owner's lock runs out after ten seconds, which another test waits for.
      for (const lock of project.exec("find", [".", "-name", ".promptbook.lock"]).stdout.split("\n").filter(Boolean))
        rmSync(project.path(lock), { recursive: true });
      // Once it has committed, a second --bump is a new request.
      if (commitsOf(project) !== commitsOf(start) && commitsOf(project) === commitsOf(finished)) break;
      const again = project.run(command);
      expect(project.tree(), `step ${step}: ${again.stderr}`).toEqual(after);
      expect(commitsOf(project), `step ${step}`).toBe(commitsOf(finished));
    }
    expect(step).toBeGreaterThan(1);
  });
});

test("a lock whose owner was killed runs out", () => {
  const project = makeSnapshotted();
  expect(project.run(SET, { env: { NODE_OPTIONS, FAULT: "kill:1" } }).code).not.toBe(0);
  expect(project.run(SET).code).toBe(0);
});

test.each(["snapshot --update", "commit -m Edit"])("several runs of `%s` at once end as one does", async (command) => {
  const project = edited();
  const finished = project.duplicate();
  finished.run(command);
  const results = await Promise.all([1, 2, 3].map(() => project.runAsync(command.split(" "))));
  expect(results.map(({ stderr }) => stderr).join("")).not.toContain("internal-error");
  expect(project.tree()).toEqual(finished.tree());
  expect(commitsOf(project)).toBe(commitsOf(finished));
  expect(project.git("status", "--porcelain")).toBe(finished.git("status", "--porcelain"));
});

describe.skipIf(process.platform !== "linux")("in a tight place", () => {
  const inShell = (project, script) => project.exec("sh", ["-c", script, "sh", process.execPath, BIN]);

  test("a write that the system cuts short leaves the old file", () => {
    const project = makeSnapshotted().edit(PERSONA, "friendly", "kind ".repeat(1000));
    const before = project.tree();
    const result = inShell(project, 'ulimit -f 1; "$@" snapshot --update');
    expect(result).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("__snapshots__/reply/plain.txt cannot be written"),
    });
    expect(project.tree()).toEqual(before);
    expect(inShell(project, '"$@" ls > /dev/full')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("ENOSPC"),
    });
  });

  test("256 file descriptors are enough for a thousand files", () => {
    const project = makeFolder();
    project.exec(process.execPath, [join(ROOT, "bench/make-book.mjs"), ".", "60"]);
    project.write({ "promptbook.json": '{ "formatVersion": 2 }' });
    const script =
      'git init -q; "$@" commit -m Start; echo More. >> fragments/persona.md; "$@" diff; "$@" snapshot -u; "$@" log flow-1';
    expect(inShell(project, `set -e; ulimit -n 256; ${script}`)).toMatchObject({ code: 0, stderr: "" });
  });

  test.each([
    ["resolve reply", 0],
    ["snapshot --check", 1],
    ["--help", 0],
  ])("`%s` into a closed pipe keeps its exit code", async (command, code) => {
    const child = spawn(process.execPath, [BIN, ...command.split(" ")], { cwd: edited().dir });
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, "exit")).toEqual([code, null]);
  });
});
