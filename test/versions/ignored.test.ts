import { expect, test } from "vitest";
import { captureState, filesOf, makeSnapshotted, SORT } from "../support/history.js";
import { BOOK, makeRepo } from "../support/project.js";

const warning = (place) => ({ code: "ignored-file", fix: expect.stringContaining(place) });

test("ignored snapshots are named and not counted, and the fix works", () => {
  const project = makeRepo({ ...BOOK, ".gitignore": "dist\n*.txt\n" }).write({ [SORT]: "New." });
  const { commits, warnings } = project.json("commit -m New");
  expect([commits, warnings]).toMatchObject([[{ files: filesOf(project, "HEAD") }], [warning(".gitignore:2")]]);
  expect(project.json("rollback triage --to HEAD~1")).toMatchObject({ files: [SORT], warnings: [warning("*.txt")] });
  expect(project.json("commit -m Again")).toMatchObject({ commits: [], warnings: [warning("*.txt")] });

  project.write({ ".gitignore": `*.txt\n${/`(!.*?)`/.exec(warnings[0].fix)[1]}\n` });
  expect(project.json("commit -m Snapshots").warnings).toEqual([]);
  expect(project.clone().run("snapshot --check").code).toBe(0);
});

test("init says so too, before anything is committed", () => {
  const project = makeRepo({ ...BOOK, ".gitignore": "*.txt\n" });
  expect(project.json("init")).toMatchObject({ code: 0, warnings: [warning(".gitignore:1")] });
});

test("the hook and `snapshot --update --staged` say why a snapshot cannot be staged", () => {
  const project = makeRepo({ ...BOOK, ".gitignore": "__snapshots__/\n" }).write({ [SORT]: "New." });
  project.git("add", "-A");
  const before = captureState(project);
  expect(project.run("hook run")).toMatchObject({ code: 1, stderr: expect.stringContaining(".gitignore:1") });
  expect(project.json("snapshot --update --staged")).toMatchObject({ code: 1, error: { code: "ignored-file" } });
  expect(captureState(project)).toEqual(before);
});

test.each([
  ["prompts/rules/draft.yaml", "base: warm"],
  ["prompts/fixtures/draft.yaml", "prompt: triage\ncontext: { company: Hooli }"],
])("the ignored new source %s is named", (file, text) => {
  const project = makeSnapshotted({ ...BOOK, ".gitignore": "draft.yaml\n" }).write({ [file]: text });
  expect(project.json("commit -m Draft")).toMatchObject({ commits: [], warnings: [{ ...warning(":1"), file }] });
  expect(project.json("commit reply -m Draft").warnings).toEqual([]);
});

test("a rollback that needs a source which is now ignored is refused", () => {
  const project = makeSnapshotted();
  project.write({ [SORT]: null, "prompts/rules/triage.yaml": "base: persona", ".gitignore": "sort.md\n" });
  project.run("snapshot --update");
  project.commit();
  const before = captureState(project);
  expect(project.json("rollback triage --to HEAD~1")).toMatchObject({
    code: 1,
    error: { code: "ignored-file", file: SORT },
  });
  expect(captureState(project)).toEqual(before);
});
