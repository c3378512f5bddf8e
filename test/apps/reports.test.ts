import { expect, test } from "vitest";
import { ANSWER, PERSONA } from "../support/history.js";
import { HOSTILE, readHtml, readMarkdown } from "../support/markup.js";
import { makeRepo, occurrences } from "../support/project.js";

const MARKDOWN_TAGS = "html head body h3 h4 p strong sub table thead tbody tr th td pre code details summary".split(
  " ",
);

function filesFor(amount, make) {
  return Object.fromEntries(Array.from({ length: amount }, (_, index) => Object.entries(make(index))).flat());
}

function makeWide() {
  return makeRepo({
    [PERSONA]: "Old.",
    ...filesFor(300, (n) => ({
      [`prompts/rules/p${n}.yaml`]: `name: "@someone${n} \`|<b>"\nbase: [persona, own${n}]`,
      [`prompts/fragments/own${n}.md`]: `Task ${n}.`,
    })),
  });
}

function expectInert(markdown) {
  const { tags, prose } = readMarkdown(markdown);
  expect(markdown.length).toBeLessThan(65_536);
  expect(MARKDOWN_TAGS).toEqual(expect.arrayContaining(tags));
  expect(prose).not.toMatch(/[@#`]|alert|example/);
  // An unbalanced fence would swallow the last line.
  expect(prose).toContain("promptbook compared");
}

test("the comment has a table, then each distinct change once", () => {
  const project = makeRepo().edit(PERSONA, "friendly", "brisk").edit(ANSWER, "question", "ticket");
  const { stdout } = project.run("diff --format markdown");
  expect(stdout).toMatch(/2 prompts changed; 2 distinct changes.*\| `reply` \| changed \|.*persona\.md.*answer\.md/s);
  expect(occurrences(stdout, "brisk")).toBe(1);
});

test("a hostile fragment in 300 snapshots is shown once, as text", () => {
  const { stdout } = makeWide()
    .write({ [PERSONA]: HOSTILE })
    .run("diff --format markdown");
  expectInert(stdout);
  expect(occurrences(readMarkdown(stdout).text, "<script>alert(1)</script>")).toBe(1);
  expect(stdout).toContain("and 285 more prompts");
});

test("300 distinct changes are cut to fit, and the omissions are counted", () => {
  const edits = filesFor(300, (n) => ({ [`prompts/fragments/own${n}.md`]: `${HOSTILE}\n${`Step ${n}. `.repeat(40)}` }));
  const project = makeWide().write(edits);
  const { stdout } = project.run("diff --format markdown");
  expectInert(stdout);
  const omitted = Number(/Left out for length: (\d+) distinct changes/.exec(stdout)[1]);
  expect(omitted + occurrences(stdout, "\n#### ")).toBe(300);

  const page = readHtml(project.run("diff --format html").stdout);
  expect(occurrences(page.text, "<script>alert(1)</script>")).toBe(300);
  expect(page.tags.filter((tag) => /^(?:script|img|link|a|b|iframe)$/.test(tag))).toEqual([]);
  expect(page.attributes.filter((name) => /^(?:on|src|href)/.test(name))).toEqual([]);
});
