import { expect, test } from "vitest";
import { ANSWER, captureState, makeSnapshotted, PERSONA, REPLY, SORT, writeScript } from "../support/history.js";
import { BOOK } from "../support/project.js";

const textOf = (project, prompt, ...flags) => project.json(["resolve", prompt, "--ctx", "company=X", ...flags]).text;

function makeEdited(edits, files: object = BOOK) {
  const project = makeSnapshotted(files);
  project.write(edits).run("snapshot --update");
  project.commit("Edit");
  return project;
}

function expectRestored(project, prompt = "reply") {
  expect(textOf(project, prompt)).toBe(textOf(project, prompt, "--rev", "HEAD~2"));
  expect(project.git("status", "--porcelain")).toBe("");
  expect(project.run("snapshot --check").code).toBe(0);
}

test("it adds a commit after which the prompt and its snapshots are as they were", () => {
  const project = makeEdited({ [ANSWER]: "Answer well.", [SORT]: "Pick a team." });
  const [start, edit] = project.git("rev-parse", "HEAD~1", "HEAD").split("\n");
  const result = project.json(["rollback", "reply", "--to", "HEAD~1", "--reason", "It was worse"]);

  expect(result).toMatchObject({ code: 0, commit: project.git("rev-parse", "HEAD"), affected: [] });
  expect(result.files).toContain(ANSWER);
  expect(project.git("rev-parse", "HEAD~1")).toBe(edit);
  expect(project.git("show", "-s", "--format=%B")).toBe(
    `It was worse\n\nPrompt: reply ${result.hash}\nRollback-To: ${start}`,
  );
  expect(project.git("diff", "--name-only", start)).toBe(`__snapshots__/triage/ticket.txt\n${SORT}`);
  expect(project.json(`rollback reply --to ${result.hash}`)).toMatchObject({ code: 0, commit: null, files: [] });
});

test.each([
  ["a deleted fragment", { [ANSWER]: null, [REPLY]: "base: [persona]" }],
  [
    "a deleted prompt",
    { [ANSWER]: null, [REPLY]: null, "prompts/fixtures/plain.yaml": null, "prompts/fixtures/short.yaml": null },
  ],
  ["a deleted book", { prompts: null }],
  ["a broken prompt", { [REPLY]: "base: [" }],
  ["a fragment that has moved", { [ANSWER]: null, "prompts/fragments/tasks/a.md": "---\nid: answer\n---\nNew." }],
  ["a fragment whose file holds another now", { [ANSWER]: "---\nid: other\n---\nOther." }],
])("it restores %s", (_name, edits) => {
  const project = makeEdited(edits);
  expect(project.run("rollback reply --to HEAD~1")).toMatchObject({ code: 0, stderr: "" });
  expectRestored(project);
});

test("a renamed prompt keeps its new name", () => {
  const project = makeSnapshotted();
  project.git("mv", "prompts/rules/triage.yaml", "prompts/rules/route.yaml");
  project
    .edit("prompts/fixtures/ticket.json", "triage", "route")
    .write({ [SORT]: "New." })
    .run("commit -m Rename");
  expect(project.run("rollback route --to HEAD~1").code).toBe(0);
  expectRestored(project, "route");
});

test("a code-prompt's sample file is restored", () => {
  const files = {
    "prompts/code-prompts/board.yaml": "samples: [{ label: a, file: a.txt }]",
    "prompts/code-prompts/a.txt": "Old",
  };
  const project = makeEdited({ "prompts/code-prompts/a.txt": "New" }, files);
  project.run("rollback board --to HEAD~1");
  expect(project.tree("prompts")).toEqual(files);
});

test("a shared fragment is a refusal that names the other prompts, until --shared", () => {
  const project = makeEdited({ [PERSONA]: "New persona." });
  const before = captureState(project);
  const refused = project.json("rollback reply --to HEAD~1");
  expect(refused).toMatchObject({ code: 1, commit: null, affected: ["triage"], error: { code: "shared-change" } });
  expect(project.run("rollback reply --to HEAD~1").stderr).toMatch(/other prompt: triage.*--isolate.*--shared/s);
  expect(captureState(project)).toEqual(before);

  expect(project.json("rollback reply --to HEAD~1 --shared")).toMatchObject({ code: 0, affected: ["triage"] });
  expect(project.git("diff", "HEAD~2")).toBe("");
});

test("--isolate gives the prompt its own copy, and its old hash", () => {
  const project = makeEdited({ [PERSONA]: "New persona." });
  expect(project.json("rollback reply --to HEAD~1 --isolate")).toMatchObject({ code: 0, affected: [] });
  expectRestored(project);
  expect(textOf(project, "triage")).toBe("New persona.\n\nPick a queue.");
  expect(project.read(REPLY)).toBe(`${BOOK[REPLY]}use:\n  persona: persona.reply\n`);
  const { versions } = project.json("log reply");
  expect(versions[0].hash).toBe(versions[2].hash);
});

test("--dry-run shows the rendered diff, and changes nothing", () => {
  const project = makeEdited({ [ANSWER]: "Answer the riddle." });
  const before = captureState(project);
  expect(project.run("rollback reply --to HEAD~1 --dry-run").stdout).toContain("+ Answer the {+question+}.");
  expect(captureState(project)).toEqual(before);
});

test.each([
  ["an unstaged edit", (project) => project.write({ [ANSWER]: "Mine." })],
  [
    "a staged edit",
    (project) => project.write({ [ANSWER]: "Mine." }).git("add", "-A") + project.write({ [ANSWER]: "New." }),
  ],
  ["an untracked file", (project) => project.write({ "prompts/fragments/warm.md": "Mine." })],
])("%s in a file that it would write is a refusal", (_name, spoil) => {
  const project = makeEdited({ [ANSWER]: "New.", "prompts/fragments/warm.md": null });
  spoil(project);
  const before = captureState(project);
  expect(project.json("rollback reply --to HEAD~1")).toMatchObject({ code: 1, error: { code: "uncommitted-edits" } });
  expect(captureState(project)).toEqual(before);
});

test("other uncommitted work stays, and a hook that refuses leaves nothing half done", () => {
  const project = makeEdited({ [ANSWER]: null });
  project.write({ "app.js": "1" }).git("add", "-A");
  const before = captureState(project.write({ [SORT]: "Mine." }));
  writeScript(project, ".git/hooks/pre-commit", "exit 1");
  expect(project.json("rollback reply --to HEAD~1").error.code).toBe("commit-refused");
  expect(captureState(project)).toEqual(before);
  expect(project.run("rollback reply --to HEAD~1 --no-verify").code).toBe(0);
  expect(project.git("status", "--porcelain")).toBe(before.status);
});

test("after a kill midway, the same command finishes the work", () => {
  const project = makeEdited({ [ANSWER]: null });
  writeScript(project, ".git/hooks/pre-commit", 'kill -9 "$(ps -o ppid= -p $PPID | tr -d " ")"; exit 1');
  expect(project.run("rollback reply --to HEAD~1").code).toBe(null);
  project.exec("sh", ["-c", "while [ -e .git/index.lock ]; do sleep 0.1; done"]);
  expect(project.run("rollback reply --to HEAD~1 --no-verify").code).toBe(0);
  expectRestored(project);
});

test("a revision at which the prompt was broken, or did not exist, is an error", () => {
  const project = makeEdited({ [REPLY]: "base: [", "prompts/rules/later.yaml": "base: warm" });
  project.write({ [REPLY]: BOOK[REPLY] }).commit();
  expect(project.json("rollback reply --to HEAD~1")).toMatchObject({ code: 2, error: { code: "bad-yaml" } });
  expect(project.json("rollback later --to HEAD~2").error.message).toContain("did not exist yet");
});
