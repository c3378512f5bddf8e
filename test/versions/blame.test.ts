import { expect, test } from "vitest";
import { ANSWER, PERSONA } from "../support/history.js";
import { BOOK, makeRepo } from "../support/project.js";

const TERSE = "prompts/fragments/terse.md";

test("each rendered line has its source line, its rule and its commit", () => {
  const project = makeRepo({ ...BOOK, [TERSE]: "---\nkind: tone\n---\n\nKeep it short.\nNo lists.\n" });
  const start = project.git("rev-parse", "HEAD");
  project.edit(TERSE, "lists", "tables");
  project.git(
    "commit",
    "-qam",
    "No tables",
    "--author=Second Author <second@example.com>",
    "--date=2026-03-01T23:30-05:00",
  );
  project.write({ [ANSWER]: "Answer now." });

  const blank = { text: "", file: null, commit: null };
  expect(project.json("blame reply --fixture short").lines).toMatchObject([
    { file: PERSONA, line: 1, rule: null, commit: start, author: "Test Author" },
    blank,
    { text: "Keep it short.", file: TERSE, line: 5, rule: 0, commit: start },
    { text: "No tables.", line: 6, author: "Second Author", date: "2026-03-01T23:30:00-05:00", subject: "No tables" },
    blank,
    { text: "Answer now.", file: ANSWER, commit: null },
  ]);
  const { stdout } = project.run("blame reply --fixture short");
  expect(stdout).toContain(`${TERSE}  (replace at prompts/rules/reply.yaml:3, when tone=terse)`);
  expect(stdout).toMatch(/not committed +1 │ Answer now\./);
  expect(project.json("blame reply --fixture short --rev HEAD~1").lines[3]).toMatchObject({
    text: "No lists.",
    commit: start,
  });
});

test("the lines of a value belong to the line that inserts it", () => {
  const project = makeRepo({ ...BOOK, [PERSONA]: "One ${company}\nTwo" });
  const { lines } = project.json(["blame", "triage", "--ctx", "company=a\nb"]);
  expect(lines.slice(0, 3).map(({ text, line }) => [text, line])).toEqual([
    ["One a", 1],
    ["b", 1],
    ["Two", 2],
  ]);
});

const asFragment = (syntax, body) => ({
  "prompts/rules/p.yaml": "base: [a]\n",
  "prompts/fragments/a.md": `---\ntemplate: ${syntax}\n---\n${body}`,
});
const BLOCKS = {
  "a macro": "{% macro say(x) %}\nOne {{ x }}.\nTwo old.\n{% endmacro %}\nStart.\n{{ say(1) }}\n",
  "a set block": "{% set text %}\nOne.\nTwo old.\n{% endset %}\nStart.\n{{ text }}\n",
  "a filter block": "{% filter indent(2) %}\nOne.\nTwo old.\n{% endfilter %}\nEnd.\n",
};
const FOLDED = ">\n  One, which\n  goes on.\n\n  Two old.\n\n  Three.\n";

test.each([
  ...["nunjucks", "jinja"].flatMap((syntax) =>
    Object.entries(BLOCKS).map(([what, body]) => [`${what} in ${syntax}`, asFragment(syntax, body)] as const),
  ),
  [
    "folded YAML of a source",
    {
      "promptbook.json": '{ "sources": [{ "files": "a.yaml", "keys": "p", "syntax": "jinja" }] }',
      "a.yaml": `p: ${FOLDED}`,
    },
  ],
])("a line of %s has its own line and commit", (_what, files) => {
  const [file, text] = Object.entries<string>(files).at(-1);
  const project = makeRepo(files);
  project.edit(file, "Two old", "Two new").commit("Edit");
  const { lines } = project.json("blame p");
  const line = text.split("\n").findIndex((each) => each.includes("Two old")) + 1;
  expect(lines.filter(({ subject }) => subject === "Edit")).toMatchObject([
    { text: expect.stringContaining("Two new"), file, line },
  ]);
});
