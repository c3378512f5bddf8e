import { spawnSync } from "node:child_process";
import { renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { quoteForShell } from "../../src/core/model/wording.js";
import { BIN, BOOK, makeFolder, names } from "../support/project.js";

// util-linux's `script` gives the binary a real terminal.
const hasScript = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux");

function editedTwice() {
  const project = makeFolder(BOOK);
  project.run("snapshot");
  return project
    .edit("prompts/fragments/persona.md", "friendly", "blunt")
    .edit("prompts/fragments/sort.md", "queue", "team");
}

function startReview(project) {
  const command = [process.execPath, BIN, "snapshot", "--review"].map(quoteForShell).join(" ");
  return project.start("script", ["-qec", `NO_COLOR=1 ${command}`, "/dev/null"]);
}

describe.skipIf(!hasScript)("--review", () => {
  test("asks once for each distinct change, and writes a file only if all of its changes are accepted", async () => {
    const project = editedTwice();
    const { child, until, exited } = startReview(project);
    expect(await until("(q)uit?")).toMatch(/\[1\/2\] prompts\/fragments\/persona.md.*3 cases of 2 prompts/s);
    child.stdin.write("what\n");
    await until("(q)uit?");
    child.stdin.write("a\n");
    expect(await until("(q)uit?")).toContain("[2/2] prompts/fragments/sort.md");
    child.stdin.write("r\n");
    expect(await until("2 updated, 1 changed")).toContain("undone: prompts/fragments/sort.md");
    expect(await exited).toBe(1);
    expect(names(project.json("snapshot --check").changed)).toEqual(["triage/ticket"]);
  });

  test("accepting everything, new and obsolete cases too, leaves a passing check", async () => {
    const project = editedTwice();
    renameSync(project.path("prompts/fixtures/plain.yaml"), project.path("prompts/fixtures/basic.yaml"));
    const { child, until, exited } = startReview(project);
    for (const number of [1, 2, 3, 4]) {
      expect(await until("(q)uit?")).toContain(`[${number}/4]`);
      child.stdin.write("accept\n");
    }
    expect([await exited, project.run("snapshot --check").code]).toEqual([0, 0]);
  });
});

test("--review asks nothing without a terminal", () => {
  const project = editedTwice();
  const before = project.tree();
  expect(project.run("snapshot --review", { input: "a\na\n" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no-terminal"),
  });
  expect(project.tree()).toEqual(before);
});

test("--watch follows saves by rename, new folders and a broken config, and writes nothing", async () => {
  const project = makeFolder(BOOK);
  project.run("snapshot");
  const snapshots = project.tree("__snapshots__");
  const { until } = project.start(process.execPath, [BIN, "snapshot", "--watch"]);
  await until("3 matched.");

  for (const word of ["team", "desk"]) {
    project.write({ "prompts/fragments/.swap": `Pick a ${word}.` });
    renameSync(project.path("prompts/fragments/.swap"), project.path("prompts/fragments/sort.md"));
    await until(`{+${word}+}`);
  }
  project.write({ "prompts/fixtures/more/extra.yaml": "prompt: reply\ncontext: { company: X }" });
  await until("1 missing");
  project.write({ "promptbook.json": "{" });
  await until("bad-json");
  project.write({ "promptbook.json": "{}" });
  await until("2 matched, 1 changed, 1 missing");
  expect(project.tree("__snapshots__")).toEqual(snapshots);
});
