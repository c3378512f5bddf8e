// What a parser drops or merges must still count in the outline.
import { expect, test } from "vitest";
import { abridgedOutlineOf, haveEqualOutlines, outlineOf } from "../../src/analysis/outline/outline.js";
import { describeContent } from "../../src/core/model/content.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { writeModule } from "../../src/sdk/bundle/module.js";
import { readInMemory } from "../support/memory.js";
import { loadTemplate, toProject } from "../support/templates.js";

/** `[-old-]{+new+}` marks the edit. */
const sides = (text) => [
  text.replace(/\[-(.*?)-\]/gs, "$1").replace(/\{\+.*?\+\}/gs, ""),
  text.replace(/\[-.*?-\]/gs, "").replace(/\{\+(.*?)\+\}/gs, "$1"),
];
const read = (syntax, text) =>
  Promise.all(sides(text).map((main) => readInMemory(toProject(syntax, { main, note: "{{a}}" }))));

const TOOL = "---\ntoolDefs:\n  - { name: find, outputSchema: { type: [-string-]{+number+} } }\n---\nHi";

const EDITS = {
  "python-format": ["{a{+!s+}}", "{user[-[name]-]{+.name+}}", "{a[-[b].c-]{+.b[c]+}}", "{a:>{w[-[x]-]{+.x+}}}"],
  handlebars: [
    "{{#if n{+ includeZero=keep+}}}x{{/if}}",
    "{{#unless n includeZero=[-a-]{+b+}}}x{{/unless}}",
    "{{#each xs}}{{#if n includeZero={+../+}keep}}x{{/if}}{{/each}}",
    "{{#pick user}}{{{+@root.+}name}}{{/pick}}",
    "{{#pick user}}{{else}}{{#if {+@root.+}name}}x{{/if}}{{/pick}}",
    "{{#pick user}}{{../[-author-]{+title+}}}{{/pick}}",
    "{{#pick user}}{{@[-index-]{+key+}}}{{/pick}}",
    "{{#pick user}}{{> note{+ @root+}}}{{/pick}}",
    "{{#pick user as |[-a b-]{+b a+}|}}{{a}}{{/pick}}",
    "[-{{money n}}-]{+{{{money n}}}+}",
    "{{> gone [-a-]{+b+}}}",
    "{{> gone tone=[-'warm'-]{+'cold'+}}}",
    "{{> (choose) tone=[-a-]{+b+}}}",
    "{{#> [-gone-]{+lost+}}}x{{/[-gone-]{+lost+}}}",
    "{{#> gone}}{{#*inline 'rules'}}[-Never-]{+Always+}{{/inline}}{{/gone}}",
    "{{#*inline 'rules'{+~+}}} Never{{/inline}}{{> gone}}",
  ],
  nunjucks: [
    "{% if a == [-true-]{+True+} %}x{% endif %}",
    "{% if not [-(a == 1)-]{+a == 1+} %}x{% endif %}",
    "{{ a ~ [-(b + 1)-]{+b + 1+} }}",
    "{{ a in [-[1, 2]-]{+(1, 2)+} }}",
    "{{ a.[-trim-]{+strip+}() }}",
  ],
  dotprompt: [
    TOOL,
    "---\ntoolDefs: [{ name: find, inputSchema: [-Query-]{+Filter+} }]\n---\nHi",
    "---\ninput: { schema: { user: { age: [-integer-]{+string+} } } }\n---\n{{user.age}}",
  ],
};

test.each(Object.entries(EDITS).flatMap(([syntax, edits]) => edits.map((edit) => [syntax, edit])))(
  "in %s, this is never the same: %j",
  async (syntax, edit) => {
    const books = await read(syntax, edit);
    const [before, after] = books.map(({ prompts }) => prompts[0]);
    expect([...before.errors, ...after.errors]).toEqual([]);
    expect(haveEqualOutlines(before, after)).toBe(false);
    expect(compareBooks(books[0], books[1]).prompts).toMatchObject([{ status: expect.stringContaining("changed") }]);
  },
);

test.each([
  ["python-format", "{user[name]}"],
  ["handlebars", "{{#if n includeZero=keep}}x{{/if}}"],
  ["dotprompt", TOOL],
])("in %s, golden files and bundles hold none of it", async (syntax, edit) => {
  const [book] = await read(syntax, edit);
  const [prompt] = book.prompts;
  expect(outlineOf(prompt)).toMatch(/as written|asWritten/);
  for (const text of [abridgedOutlineOf(prompt), describeContent(prompt), writeModule(book, false)])
    expect(text).not.toMatch(/as written|unread|asWritten/);
});

test.each([
  [
    "{{#each docs as |doc|}}{{#each doc.tags}}{{{doc.id}}}{{{this}}}{{/each}}{{/each}}",
    "«for doc in docs»«for this2 in doc.tags»«doc.id»«this2»«end for»«end for»",
  ],
  ["{{#each docs as |doc|}}{{{doc}}}{{{@root.doc}}}{{/each}}", "«for this in docs»«this»«doc»«end for»"],
  ["\n  {{> note}}\n", '«with each line indented by "  "»«a»«end with»'],
])("Handlebars reads in its author's words: %j", async (main, outline) => {
  const prompt = await loadTemplate("handlebars", { main, note: "{{{a}}}" });
  expect(outlineOf(prompt).replace(/^===.*|\n/g, "")).toBe(outline);
});

test.each([
  ["nunjucks", "{% if [-a is not defined-]{+not (a is defined)+} %}x{% endif %}"],
  ["dotprompt", "---\ninput: { schema: { user: { age: 'integer, [-old-]{+new+}' } } }\n---\n{{user.age}}"],
  ["handlebars", "{{#pick user}}{{{+this.+}name}}{{/pick}}"],
])("in %s, this is still the same: %j", async (syntax, edit) => {
  const [before, after] = await read(syntax, edit);
  expect(haveEqualOutlines(before.prompts[0], after.prompts[0])).toBe(true);
});

test("a block helper of the application reads as it is written", async () => {
  const outline = outlineOf(
    await loadTemplate("handlebars", { main: "{{#pick post}}By {{../author}}{{else}}None{{/pick}}" }),
  );
  expect(outline).toContain("«#pick(post)»By «as written: ../author»«else»None«/pick»");
});
