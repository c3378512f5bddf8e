import { describe, expect, test } from "vitest";
import { BOOK, makeFolder, makeRepo, names, occurrences } from "../support/project.js";

const PERSONA = "prompts/fragments/persona.md";

function snapshotted(files: object = BOOK) {
  const project = makeFolder(files);
  expect(project.run("snapshot").code).toBe(0);
  return project;
}

test("a golden file is a short header and the plain text", () => {
  expect(snapshotted().read("__snapshots__/reply/short.txt")).toBe(`promptbook snapshot 1
prompt: reply
case: short
context:
  company: "Globex"
  tone: "terse"

=== system ===
You work for Globex. You are friendly and exact.

Keep it short.

Answer the question.
`);
});

test("plain snapshot writes new cases, shows a shared change once, and never overwrites", () => {
  const project = snapshotted();
  const before = project.tree("__snapshots__");
  project
    .edit(PERSONA, "friendly", "blunt")
    .write({ "prompts/fixtures/new.yaml": "prompt: triage\ncontext: { company: X }" });
  const { code, stdout } = project.run("snapshot");
  expect([code, occurrences(stdout, "{+blunt+}")]).toEqual([1, 1]);
  expect(stdout).toContain("Snapshots: 1 written, 3 changed.");
  expect(project.tree("__snapshots__")).toEqual({
    ...before,
    "__snapshots__/triage/new.txt": expect.stringContaining("blunt"),
  });
});

test("a renamed fixture is one missing and one obsolete; --check writes nothing, and --update prunes", () => {
  const project = snapshotted();
  project.write({
    "prompts/fixtures/ticket.json": null,
    "prompts/fixtures/issue.json": BOOK["prompts/fixtures/ticket.json"],
  });
  const before = project.tree();
  const { code, matched, missing, obsolete } = project.json("snapshot --check");
  expect([code, matched, names(missing), names(obsolete)]).toEqual([1, 2, ["triage/issue"], ["triage/ticket"]]);
  expect(project.tree()).toEqual(before);
  expect(project.run("snapshot --update").code).toBe(0);
  expect(Object.keys(project.tree("__snapshots__/triage"))).toEqual(["__snapshots__/triage/issue.txt"]);
});

test("an obsolete snapshot fails a check, but not a plain run", () => {
  const project = snapshotted().write({
    "prompts/fixtures/plain.yaml": null,
    "prompts/fixtures/ticket.json": null,
    "prompts/rules/triage.yaml": null,
  });
  expect([project.run("snapshot").code, project.run("snapshot --check").code]).toEqual([0, 1]);
});

test.each([
  ["true", 1],
  ["1", 1],
  ["false", 0],
  ["0", 0],
  ["", 0],
])("CI=%s exits with %i on missing snapshots", (CI, code) => {
  const project = makeFolder(BOOK);
  expect(project.run("snapshot", { env: { CI } }).code).toBe(code);
  expect("__snapshots__/reply/plain.txt" in project.tree()).toBe(code === 0);
});

test("a prompt with no fixture gets a default case, with placeholders and no holes", () => {
  const project = makeFolder({ ...BOOK, "prompts/fixtures/ticket.json": null });
  expect(project.run("snapshot --strict")).toMatchObject({ code: 0, stderr: expect.not.stringContaining("warning") });
  expect(project.read("__snapshots__/triage/default.txt")).toContain("You work for «company».");
});

test("a code-prompt's samples are its cases", () => {
  const samples = "samples: [{ label: one, output: First }, { label: two, output: Second }]";
  expect(snapshotted({ "code-prompts/digest.yaml": samples }).read("__snapshots__/digest/two.txt")).toMatch(
    /===\nSecond\n$/,
  );
});

test("a change in trailing whitespace alone fails, and is made visible", () => {
  const project = snapshotted({ ...BOOK, "prompts/fragments/sort.md": "Pick\na queue." });
  const { code, stdout } = project.edit("prompts/fragments/sort.md", "Pick", "Pick \t").run("snapshot --check");
  expect(code).toBe(1);
  expect(stdout).toContain("+ Pick{+·→+}");
});

test("an edited fixture is one change, even if the output stays the same", () => {
  const project = snapshotted()
    .edit("prompts/fixtures/plain.yaml", "Acme", "Acme, extra: [1, 2]")
    .edit("prompts/fixtures/short.yaml", "Globex", "Hooli");
  const { stdout } = project.run("snapshot --check");
  expect(stdout.match(/^\S+\.(yaml|md)$/gm)).toEqual(["prompts/fixtures/plain.yaml", "prompts/fixtures/short.yaml"]);
  expect(stdout).toContain("+ extra: [1,2]");
});

test("a golden file with conflict markers fails, and --update mends it", () => {
  const project = snapshotted();
  const good = project.tree();
  project.edit("__snapshots__/reply/plain.txt", "case: plain\n", "<<<<<<< HEAD\ncase: plain\n");
  expect(project.run("snapshot --check")).toMatchObject({ code: 1, stdout: expect.stringContaining("- <<<<<<< HEAD") });
  project.run("snapshot --update");
  expect(project.tree()).toEqual(good);
});

describe("--update leaves alone", () => {
  test("files that are not ours", () => {
    const others = {
      "__snapshots__/NOTES.md": "notes",
      "__snapshots__/reply/a.test.js.snap": "// Jest",
      "__snapshots__/reply/todo.txt": "todo",
    };
    const project = snapshotted().write(others);
    expect(project.json("snapshot --update")).toMatchObject({ code: 0, obsolete: [] });
    expect(project.tree()).toMatchObject(others);
  });

  test("other prompts, when it is given one", () => {
    const project = snapshotted().edit(PERSONA, "friendly", "blunt").write({ "prompts/fixtures/plain.yaml": null });
    const before = project.tree("__snapshots__/reply");
    expect(names(project.json("snapshot triage --update").written)).toEqual(["triage/ticket"]);
    expect(project.tree("__snapshots__/reply")).toEqual(before);
  });

  test("the snapshots of a broken prompt, while it updates the rest", () => {
    const project = snapshotted().edit(PERSONA, "friendly", "blunt").edit("prompts/rules/reply.yaml", "when", "wehn");
    const before = project.tree("__snapshots__/reply");
    const { code, errors, written } = project.json("snapshot --update");
    expect([code, names(written), names(errors)]).toEqual([2, ["triage/ticket"], ["reply/plain", "reply/short"]]);
    expect(errors[0]).toMatchObject({ file: "prompts/rules/reply.yaml", line: 3 });
    expect(project.tree("__snapshots__/reply")).toEqual(before);
  });

  test("the snapshot of a fixture that no longer parses", () => {
    const project = snapshotted().write({ "prompts/fixtures/plain.yaml": "[[" });
    expect(project.json("snapshot --update")).toMatchObject({
      code: 2,
      removed: [],
      errors: [{ file: "prompts/fixtures/plain.yaml" }],
    });
  });

  test("a snapshot in a newer format", () => {
    const project = snapshotted().edit("__snapshots__/reply/plain.txt", "snapshot 1", "snapshot 2");
    expect(project.json("snapshot --update")).toMatchObject({
      code: 2,
      written: [],
      errors: [{ code: "newer-snapshot" }],
    });
  });
});

test("cases whose names differ only by case are refused", () => {
  const project = makeFolder({
    ...BOOK,
    "prompts/fixtures/a.yaml": "{ prompt: triage, name: EU }",
    "prompts/fixtures/b.yaml": "{ prompt: triage, name: eu }",
  });
  const { code, errors, written } = project.json("snapshot triage");
  expect([code, names(errors), names(written)]).toEqual([2, ["triage/EU", "triage/eu"], ["triage/ticket"]]);
});

test("names never leave the snapshots folder", () => {
  const project = snapshotted({
    "prompts/fragments/a.md": "A",
    "prompts/rules/p.yaml": "name: ../up\nbase: a",
    "prompts/fixtures/a.yaml": "{ prompt: ../up, name: ../../x }",
    "prompts/fixtures/b.yaml": "{ prompt: ../up, name: con }",
  });
  const written = Object.keys(project.tree()).filter((file) => !file.startsWith("prompts/"));
  expect(written).toEqual(["__snapshots__/%2E%2E/up/%2E.%2F..%2Fx.txt", "__snapshots__/%2E%2E/up/%63on.txt"]);
  expect(project.json("snapshot --check")).toMatchObject({ code: 0, matched: 2 });
});

test("--staged judges the index", () => {
  const project = makeRepo();
  project.run("snapshot");
  project.commit();
  expect(project.edit(PERSONA, "friendly", "blunt").run("snapshot --staged").code).toBe(0);
  project.git("add", PERSONA);
  project.run("snapshot --update");
  expect(project.run("snapshot --staged").code).toBe(1);
});

test("a check that finds no prompts fails", () => {
  expect(makeFolder().json("snapshot --check")).toMatchObject({ code: 2, error: { code: "no-prompts" } });
});
