import { expect, test } from "vitest";
import * as library from "../../src/sdk/index.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const { loadBook, resolve } = library;

test("the public exports are these and no more", () => {
  expect(Object.keys(library).sort()).toEqual(["PromptbookError", "loadBook", "resolve"]);
});

test("a book survives JSON", async () => {
  const book = await loadBook(makeFolder(BOOK).dir);
  const context = { company: "Acme", tone: "terse" };
  expect(resolve(JSON.parse(JSON.stringify(book)), "reply", context)).toEqual(resolve(book, "reply", context));
});

test("a prompt lists the files that it depends on", async () => {
  const { prompts } = await loadBook(makeFolder(BOOK).dir);
  expect(prompts[1].files).toEqual([
    "prompts/rules/triage.yaml",
    "prompts/fragments/persona.md",
    "prompts/fragments/sort.md",
  ]);
});

test("a revision loads without touching the work tree", async () => {
  const project = makeRepo().write({ "prompts/fragments/sort.md": "Edited." });
  const book = await loadBook(project.dir, { rev: "HEAD" });
  expect(resolve(book, "triage", { company: "X" }).text).toContain("Pick a queue.");
  expect(project.read("prompts/fragments/sort.md")).toBe("Edited.");
});

test("the trace says why each rule fired or not, and what the list was after it", async () => {
  const rules = [
    "{ when: { tone: terse }, replace: { warm: terse } }",
    "{ when: { tier: vip, age: 9 }, add: sort }",
    "forbid: persona",
  ];
  const composition = `base: [persona, warm]\nrules:\n${rules.map((rule) => `  - ${rule}\n`).join("")}`;
  const book = await loadBook(makeFolder({ ...BOOK, "prompts/rules/reply.yaml": composition }).dir);
  const list = ["persona", "terse"];
  expect(resolve(book, "reply", { tone: "terse", tier: "vpi" }).trace).toEqual({
    base: ["persona", "warm"],
    rules: [
      { index: 0, action: "replace", line: 3, fired: true, reason: "tone is terse", list },
      { index: 1, action: "add", line: 4, fired: false, reason: "tier is vpi, not vip; age is unset, not 9", list },
      { index: 2, action: "forbid", line: 5, fired: true, reason: "no condition", list },
    ],
    forbidden: ["persona"],
    finalOrder: ["terse"],
    unmatched: [{ key: "tier", value: "vpi", known: ["vip"] }],
    warnings: [],
  });
});

test("spans lead from the output back to file, line and rule", async () => {
  const files = { ...BOOK, "prompts/fragments/terse.md": "---\nrole: user\n---\n\nOne\ntwo ${x}\nthree" };
  const { text, spans } = resolve(await loadBook(makeFolder(files).dir), "reply", {
    company: "A",
    tone: "terse",
    x: "1\n2",
  });
  const terse = spans.filter((span) => span.file === "prompts/fragments/terse.md");
  expect(terse.map(({ start, end, line, rule, variable }) => [text.slice(start, end), line, rule, variable])).toEqual([
    ["One\ntwo ", 5, 0, undefined],
    ["1\n2", 6, 0, "x"],
    ["\nthree", 6, 0, undefined],
  ]);
  expect(text.slice(spans.at(-1).start, spans.at(-1).end)).toBe("Answer the question.");
});

test("output is bounded", async () => {
  const book = await loadBook(makeFolder({ ...BOOK, "prompts/fragments/sort.md": "${x}".repeat(10_000) }).dir);
  expect(() => resolve(book, "triage", { x: "y".repeat(10_000) })).toThrow(/renders to more than/);
});
