import { readdirSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { makeSnapshotted, PERSONA, SORT } from "../support/history.js";
import { BOOK, makeRepo, names } from "../support/project.js";

const cacheOf = (project) => `.git/promptbook/${readdirSync(project.path(".git/promptbook"))[0]}`;

function warm() {
  const project = makeSnapshotted();
  expect(project.json("snapshot --check")).toMatchObject({ code: 0, matched: 3 });
  return project;
}

test("an edit that keeps size and time is seen, in a source and in a snapshot", () => {
  for (const file of [SORT, "__snapshots__/triage/ticket.txt"]) {
    const project = warm();
    const { atime, mtime } = statSync(project.path(file));
    utimesSync(project.edit(file, "Pick", "Name").path(file), atime, mtime);
    expect(names(project.json("snapshot --check").changed)).toEqual(["triage/ticket"]);
    expect(names(project.json("diff").changes)).toEqual(file === SORT ? ["triage/ticket"] : []);
  }
});

test("absent, stale, damaged or unwritable, the cache changes no result", () => {
  const project = warm();
  const [file, stale] = [cacheOf(project), project.read(cacheOf(project))];
  project.edit(PERSONA, "friendly", "kind").run("snapshot --update");
  project.run("snapshot");
  expect(project.read(file)).not.toBe(stale);
  project.edit(SORT, "Pick", "Name");

  const expected = project.write({ [file]: null }).json("snapshot --check");
  expect(expected).toMatchObject({ code: 1, matched: 2 });
  for (const text of [stale, stale.slice(0, 200), stale.replace('"matched":2', '"matched":9'), "", "\0"])
    expect(project.write({ [file]: text }).json("snapshot --check")).toEqual(expected);
  project.write({ ".git/promptbook": null }).write({ ".git/promptbook": "A file" });
  expect(project.edit(SORT, "Name", "Pick").json("snapshot --check")).toMatchObject({ code: 0, matched: 3 });
});

test("the shards together equal the whole", () => {
  const more = Object.fromEntries([1, 2, 3].map((n) => [`prompts/rules/p${n}.yaml`, "base: [persona]"]));
  const project = makeSnapshotted({ ...BOOK, ...more }).edit(SORT, "Pick", "Name");
  project.write({
    "prompts/rules/p1.yaml": null,
    "prompts/rules/p2.yaml": "base: [",
    "prompts/rules/p4.yaml": "base: [persona]",
    "prompts/fixtures/short.yaml": null,
    "prompts/fixtures/stray.yaml": "prompt: nobody",
  });
  const whole = project.json("snapshot --check");
  for (const count of [1, 2, 7]) {
    const shards = Array.from({ length: count }, (_, at) =>
      project.json(`snapshot --check --shard ${at + 1}/${count}`),
    );
    expect(shards.reduce((sum, { matched }) => sum + matched, 0)).toBe(whole.matched);
    for (const key of ["changed", "missing", "obsolete", "errors"]) {
      expect(whole[key]).not.toEqual([]);
      expect(names(shards.flatMap((shard) => shard[key])).sort()).toEqual(names(whole[key]).sort());
    }
  }
  expect(makeRepo().json("snapshot --shard 3/2").error.code).toBe("bad-usage");
});

test("what was parsed is kept, and absent, stale or damaged it changes no result", () => {
  const many = Array.from({ length: 80 }, (_, n) => [
    `prompts/rules/p${n}.yaml`,
    `description: No. ${n}\nbase: [persona]`,
  ]);
  const project = makeRepo({ ...BOOK, ...Object.fromEntries(many) });
  project.run("ls");
  const file = cacheOf(project);
  const stale = project.read(file);
  expect(stale).toContain("No. 79");

  project.edit("prompts/rules/p79.yaml", "No. 79", "No. 97");
  const expected = project.write({ [file]: null }).json("ls");
  expect(JSON.stringify(expected)).toContain("No. 97");
  for (const text of [stale, stale.slice(0, 2000), stale.replace("No. 78", "No. 87"), ""])
    expect(project.write({ [file]: text }).json("ls")).toEqual(expected);
});

test("a wide reach is a few lines, and whole with --all", () => {
  const many = Array.from({ length: 40 }, (_, n) => [`prompts/rules/p${n}.yaml`, "base: [persona]"]);
  const project = makeSnapshotted({ ...BOOK, ...Object.fromEntries(many) }).edit(PERSONA, "friendly", "kind");
  for (const command of ["diff", "snapshot --check"]) {
    const { stdout } = project.run(command);
    expect([stdout.includes("p39"), stdout.includes("--all"), stdout.split("\n").length < 16]).toEqual([
      false,
      true,
      true,
    ]);
    expect(project.run(`${command} --all`).stdout).toContain("p39");
  }
});
