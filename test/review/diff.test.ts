import { describe, expect, test } from "vitest";
import { BOOK, makeRepo, occurrences } from "../support/project.js";

const PERSONA = "prompts/fragments/persona.md";
const statuses = ({ changes }) => changes.map((change) => `${change.prompt}/${change.case} ${change.status}`);
const causes = ({ groups }) =>
  groups.map(({ files, prompts }) => `${files.map((file) => file.split("/").at(-1))} > ${prompts}`);

test("a shared edit is shown once, with its words marked and its reach, and needs no snapshots", () => {
  expect(makeRepo().edit(PERSONA, "friendly", "blunt").run("diff")).toEqual({
    code: 0,
    stderr: "",
    stdout: `prompts/fragments/persona.md:1
  - You work for «company». You are [-friendly-] and exact.
  + You work for «company». You are {+blunt+} and exact.
  Reaches 2 prompts: reply, triage

2 prompts changed; 1 distinct change.
`,
  });
});

test("on a terminal words are inverted, unless NO_COLOR is set", () => {
  const project = makeRepo().edit(PERSONA, "friendly", "blunt");
  expect(project.run("diff", { env: { FORCE_COLOR: "1" } }).stdout).toContain("\x1b[7mblunt\x1b[27m");
  expect(project.run("diff", { env: { FORCE_COLOR: "1", NO_COLOR: "1" } }).stdout).not.toContain("\x1b");
});

test("control and invisible characters in a prompt are spelt out", () => {
  const { stdout } = makeRepo().edit(PERSONA, "exact", "ex\u200bact\x1b[2J").run("diff");
  expect(stdout).toContain("ex<U+200B>act<U+001B>[2J");
});

describe("each change stands under the file that caused it", () => {
  test.each<[string, object, string[]]>([
    [
      "an edit around a variable",
      { [PERSONA]: "At ${company} you speak for ${company}." },
      ["persona.md > reply,triage"],
    ],
    ["two edits in one file", { [PERSONA]: `First.\n\n${BOOK[PERSONA]}\nLast.` }, ["persona.md > reply,triage"]],
    [
      "edits to neighbours",
      { [PERSONA]: "New.", "prompts/fragments/sort.md": "Other." },
      ["persona.md > reply,triage", "sort.md > triage"],
    ],
    ["a new role", { "prompts/fragments/sort.md": "---\nrole: user\n---\nPick a queue." }, ["sort.md > triage"]],
    ["a deleted fragment", { "prompts/fragments/sort.md": null }, ["sort.md > triage"]],
    ["a new order", { "prompts/rules/triage.yaml": "base: [sort, persona]" }, ["triage.yaml > triage"]],
    [
      "a fragment that a rule brings in",
      { "prompts/rules/triage.yaml": "base: [persona, warm, sort]" },
      ["triage.yaml > triage"],
    ],
    [
      "a fixture's value",
      { "prompts/fixtures/plain.yaml": "prompt: reply\ncontext: { company: X }" },
      ["plain.yaml > reply"],
    ],
    [
      "one rule added to two prompts",
      {
        "prompts/rules/triage.yaml": "base: [sort]",
        "prompts/rules/reply.yaml": `${BOOK["prompts/rules/reply.yaml"]}  - forbid: persona`,
      },
      ["reply.yaml,triage.yaml > reply,triage"],
    ],
    [
      "an edit beside a rule change",
      { [PERSONA]: "New.", "prompts/rules/triage.yaml": "base: [persona]" },
      ["triage.yaml > triage", "persona.md > reply,triage"],
    ],
  ])("%s", (_name, files, expected) => {
    expect(causes(makeRepo().write(files).json("diff"))).toEqual(expected);
  });
});

test("the same word changed in two different sentences is two changes", () => {
  const project = makeRepo({
    ...BOOK,
    "prompts/fragments/sort.md": "Always pick a queue.",
    "prompts/fragments/answer.md": "Always answer in full.",
  });
  const { stdout } = project
    .edit("prompts/fragments/sort.md", "Always", "Never")
    .edit("prompts/fragments/answer.md", "Always", "Never")
    .run("diff");
  expect(occurrences(stdout, "{+Never+}")).toBe(2);
});

test("a refactoring that leaves the output alone says so", () => {
  const project = makeRepo({ ...BOOK, "prompts/fragments/sort.md": "One.\n\nTwo." });
  expect(project.run("diff --exit-code")).toMatchObject({ code: 0, stdout: "No changes.\n" });
  project.write({
    "prompts/fragments/sort.md": null,
    "prompts/fragments/one.md": "One.",
    "prompts/fragments/two.md": "Two.",
    "prompts/rules/triage.yaml": "base: [persona, one, two]",
  });
  expect(project.run("diff --exit-code")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^4 files changed, but the rendered output is the same/),
  });
});

test("added, removed, newly broken and fixed prompts are told apart", () => {
  const project = makeRepo({
    ...BOOK,
    "prompts/rules/old.yaml": "base: sort",
    "prompts/rules/sick.yaml": "base: [",
    "prompts/rules/dead.yaml": "base: [",
  });
  project.write({
    "prompts/rules/old.yaml": null,
    "prompts/rules/new.yaml": "base: answer",
    "prompts/rules/sick.yaml": "base: warm",
    "prompts/rules/dead.yaml": "base: [ ",
  });
  project.edit("prompts/rules/reply.yaml", "when", "wehn").edit(PERSONA, "friendly", "blunt");
  const diff = project.json("diff");
  expect(statuses(diff)).toEqual([
    "new/default added",
    "old/default removed",
    "reply/plain broken",
    "reply/short broken",
    "sick/default fixed",
    "triage/ticket changed",
  ]);
  expect(diff).toMatchObject({ code: 2, skipped: ["dead"], errors: [{ file: "prompts/rules/reply.yaml", line: 3 }] });
  expect(project.run("diff").stdout).toMatch(
    /Added prompts\n {2}new\n.*Removed prompts\n {2}old.*Fixed prompts.*Newly broken/s,
  );
});

test("a new hole is a warning, and an old one is not repeated", () => {
  const project = makeRepo({ ...BOOK, "prompts/fragments/warm.md": "${old}" }).write({
    "prompts/fragments/warm.md": "${old}\n${fresh}",
  });
  expect(project.json("diff").warnings).toMatchObject([{ code: "missing-variable", line: 2 }]);
});

test("--prompt narrows it, --stat counts it, and --exit-code reports it", () => {
  const project = makeRepo().edit(PERSONA, "friendly", "blunt");
  expect(statuses(project.json("diff --prompt triage"))).toEqual(["triage/ticket changed"]);
  expect(project.run("diff --stat --exit-code")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^reply +changed +all 2 variants/m),
  });
});
