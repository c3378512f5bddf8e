// What becomes of constants, macros, imports and computed includes in an outline.
import { expect, test } from "vitest";
import { renameLike } from "../../src/analysis/outline/names.js";
import { spellNodes } from "../../src/analysis/outline/nodes.js";
import { haveEqualOutlines, outlineOf } from "../../src/analysis/outline/outline.js";
import { textsOfDocument } from "../../src/analysis/outline/texts.js";
import { locate } from "../../src/core/logic/flatten.js";
import { traceSites } from "../../src/core/logic/trace.js";
import { walk } from "../../src/core/model/template.js";
import { spellExpression } from "../../src/core/template/spell.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { readInMemory } from "../support/memory.js";
import { loadTemplate, toProject } from "../support/templates.js";

const toFiles = (files) => (typeof files === "string" ? { main: files } : files);
const flatOf = async (files, syntax = "jinja") =>
  textsOfDocument(await loadTemplate(syntax, toFiles(files)))[0].templates;
const bodyOf = async (files, syntax = "jinja") =>
  outlineOf(await loadTemplate(syntax, toFiles(files))).replace(/^===.*\n/, "");

async function judge(syntax, ...sides) {
  const books = await Promise.all(sides.map((files) => readInMemory(toProject(syntax, toFiles(files)))));
  const [before, after] = books.map(({ prompts }) => prompts[0]);
  expect([...before.errors, ...after.errors]).toEqual([]);
  return {
    isEqual: haveEqualOutlines(before, after),
    status: compareBooks(books[0], books[1]).prompts[0]?.status ?? "same",
  };
}

const ROW = "{% macro row(d) %}- {{ d.title }}{% if d.note %} ({{ d.note }}){% endif %}\n{% endmacro %}";
const ROWS = "{% for doc in docs %}- {{ doc.title }}{% if doc.note %} ({{ doc.note }}){% endif %}\n{% endfor %}";
const CALLS = "{% for doc in docs %}{{ row(doc) }}{% endfor %}";
const TREE = (name, param) =>
  `{% macro ${name}(${param}) %}{{ ${param}.id }}{% for c in ${param}.below %}{{ ${name}(c) }}{% endfor %}{% endmacro %}{{ ${name}(top) }}`;

const SAME_IN_BOTH = {
  "extracting a macro": [ROWS, ROW + CALLS],
  "extracting a macro that is given a constant": [
    "Ask a lawyer. Go on.",
    '{% macro tip(kind="") %}{% if kind == "legal" %}Ask a lawyer.{% else %}Go on.{% endif %}{% endmacro %}{{ tip("legal") }} {{ tip() }}',
  ],
  "extracting a macro that is given expressions": [
    "{% for d in docs %}{{ loop.index }}. {{ d.title | upper }}{% endfor %}",
    "{% macro line(n, text) %}{{ n }}. {{ text }}{% endmacro %}{% for d in docs %}{{ line(loop.index, d.title | upper) }}{% endfor %}",
  ],
  "renaming a macro and its parameter": [ROW + CALLS, (ROW + CALLS).replaceAll("row", "line").replace(/\bd\b/g, "doc")],
  "renaming a macro that calls itself": [TREE("tree", "node"), TREE("walk", "item")],
  "renaming a variable": [
    "{% set n = docs | length %}{{ n }} of {{ n + 1 }}",
    "{% set count = docs | length %}{{ count }} of {{ count + 1 }}",
  ],
  "renaming a variable that every branch sets": [
    '{% if a %}{% set x = b + 1 %}{% else %}{% set x = "c" %}{% endif %}{{ x }}',
    '{% if a %}{% set y = b + 1 %}{% else %}{% set y = "c" %}{% endif %}{{ y }}',
  ],
  "moving text into a constant": [
    "{% if a %}Be brief.{% endif %}",
    '{% set rule = "Be " ~ "brief." %}{% if a %}{{ rule }}{% endif %}',
  ],
  "moving text into a block": [
    "{% if a %}Hi {{ name }}.{% endif %}",
    "{% set hi %}Hi {{ name }}.{% endset %}{% if a %}{{ hi }}{% endif %}",
  ],
  "moving text into a variable that each branch sets": [
    "<{% if a %}One{% elif b %}Two{% else %}Three{% endif %}>",
    '{% if a %}{% set x = "One" %}{% elif b %}{% set x = "Two" %}{% else %}{% set x = "Three" %}{% endif %}<{{ x }}>',
  ],
  "naming a number": ["{% if n > 5 %}Many.{% endif %}", "{% set limit = 5 %}{% if n > limit %}Many.{% endif %}"],
  "moving a variable into an include": [
    "{% set n = docs | length %}{{ n }}.",
    { main: '{% include "part" %}.', part: "{% set count = docs | length %}{{ count }}" },
  ],
};

const SAME_IN_JINJA = {
  "moving a macro to another file": [
    ROW + CALLS,
    { main: `{% from "lib" import row %}${CALLS}`, lib: `${ROW}\n{% macro other() %}{% endmacro %}` },
  ],
  "importing a whole file": [
    ROW + CALLS,
    { main: `{% import "lib" as lib %}${CALLS.replace("row", "lib.row")}`, lib: ROW },
  ],
  "moving a macro that reads the context, with it": [
    "{% macro hi() %}Hi {{ name }}{% endmacro %}{{ hi() }}",
    {
      main: '{% from "lib" import hi as greet with context %}{{ greet() }}',
      lib: "{% macro hi() %}Hi {{ name }}{% endmacro %}",
    },
  ],
  "moving macros that read what stands below them": [
    "<Be brief.>",
    {
      main: '{% from "lib" import a %}{{ a() }}',
      lib: '{% macro a() %}<{{ b() }}>{% endmacro %}{% macro b() %}{{ RULE }}{% endmacro %}{% set RULE = "Be brief." %}',
    },
  ],
  "importing through two files": [
    "Be brief.",
    {
      main: '{% from "lib" import a %}{{ a() }}',
      lib: '{% import "texts" as t %}{% macro a() %}{{ t.RULE }}{% endmacro %}',
      texts: '{% set RULE = "Be brief." %}',
    },
  ],
  "moving text into an imported constant": [
    "Be brief.",
    { main: '{% from "lib" import RULE %}{{ RULE }}', lib: '{% set RULE = "Be brief." %}' },
  ],
  "extracting a macro with a caller": [
    "<rules>{{ a }}</rules>",
    '{% macro tag(name) %}<{{ name }}>{{ caller() }}</{{ name }}>{% endmacro %}{% call tag("rules") %}{{ a }}{% endcall %}',
  ],
  "extracting a macro from a block": [
    {
      main: '{% extends "base" %}{% block a %}Hi {{ n | upper }}{% endblock %}',
      base: "<{% block a %}{% endblock %}>",
    },
    {
      main: '{% extends "base" %}{% macro hi(x) %}Hi {{ x | upper }}{% endmacro %}{% block a %}{{ hi(n) }}{% endblock %}',
      base: "<{% block a %}{% endblock %}>",
    },
  ],
  "naming an included file": [
    { main: '{% include "part" %}', part: "Hi {{ a }}" },
    {
      main: '{% set f = "pa" ~ "rt" %}{% include f %}',
      part: "Hi {{ a }}",
    },
  ],
  "renaming a namespace": [
    "{% set ns = namespace(n=0) %}{% for x in xs %}{% set ns.n = x %}{% endfor %}{{ ns.n }}",
    "{% set last = namespace(n=0) %}{% for x in xs %}{% set last.n = x %}{% endfor %}{{ last.n }}",
  ],
};

const listCases = (cases, syntax) => Object.entries<any>(cases).map(([name, sides]) => [name, syntax, ...sides]);

test.each([...listCases(SAME_IN_BOTH, "nunjucks"), ...listCases({ ...SAME_IN_BOTH, ...SAME_IN_JINJA }, "jinja")])(
  "%s is the same in %s",
  async (_, syntax, before, after) => {
    expect(await judge(syntax, before, after)).toEqual({ isEqual: true, status: "same" });
  },
);

const DIFFERENT = {
  "a loop's index that moves into an include": [
    "{% for a in xs %}{{ loop.index }}{% for b in a %}{{ loop.index }}{% endfor %}{% endfor %}",
    {
      main: '{% for a in xs %}{{ loop.index }}{% for b in a %}{% include "part" %}{% endfor %}{% endfor %}',
      part: "{{ loop.index }}",
    },
  ],
  "a macro that loses the context in another file": [
    "{% macro hi() %}Hi {{ name }}{% endmacro %}{{ hi() }}",
    { main: '{% from "lib" import hi %}{{ hi() }}', lib: "{% macro hi() %}Hi {{ name }}{% endmacro %}" },
  ],
  "another global in an imported macro": ["a", "b"].map((name) => ({
    main: '{% from "lib" import m %}{{ m() }}',
    lib: `{% macro m() %}{{ ${name} }}{% endmacro %}`,
  })),
  "a macro that does not see the loop around its call": [
    "{% for d in docs %}{{ d }}{% endfor %}",
    "{% macro m() %}{{ d }}{% endmacro %}{% for d in docs %}{{ m() }}{% endfor %}",
  ],
  "a macro that does not see a variable set in that loop": [
    "{% set v = a | int %}{% for d in docs %}{% if d %}{% set v = 1 %}{% endif %}{{ v }}{{ v }}{% endfor %}",
    "{% set v = a | int %}{% macro m() %}{{ v }}{% endmacro %}{% for d in docs %}{% if d %}{% set v = 1 %}{% endif %}{{ v }}{{ m() }}{% endfor %}",
  ],
  "an argument that raises even where it is not printed": [
    "{% if a %}{{ user.name }}{% endif %}",
    "{% macro m(x) %}{% if a %}{{ x }}{% endif %}{% endmacro %}{{ m(user.name) }}",
  ],
  "an argument that is worked out before a change": [
    "{% do xs.append(1) %}{{ xs | length }}",
    "{% macro m(n) %}{% do xs.append(1) %}{{ n }}{% endmacro %}{{ m(xs | length) }}",
  ],
  "a generator that is read twice": [
    "{{ xs | select | join }}{{ xs | select | join }}",
    "{% macro m(g) %}{{ g | join }}{{ g | join }}{% endmacro %}{{ m(xs | select) }}",
  ],
  "a renamed variable that the context may give": ["x", "y"].map(
    (name) => `{% if a %}{% set ${name} = 1 %}{% endif %}{{ ${name} }}`,
  ),
  "a renamed variable that an unknown template may read": ["x", "y"].map(
    (name) => `{% set ${name} = 1 %}{{ ${name} }}{% include other %}`,
  ),
  "a variable that an unknown template comes to see": [
    { main: '{% include "part" %}{% include other %}', part: "{% set x = a | int %}{{ x }}" },
    "{% set x = a | int %}{{ x }}{% include other %}",
  ],
  "an edited macro that only the application can call": ["a", "b"].map(
    (text) => `Hi{% macro m() %}${text}{% endmacro %}`,
  ),
  "another optional file that is not there": ["a", "b"].map((name) => `Hi{% include "${name}" ignore missing %}`),
  "an import that comes before the variable that it reads": [
    "{% macro m() %}{{ v }}{% endmacro %}{% set v = 1 %}{{ m() }}",
    {
      main: '{% from "lib" import m with context %}{% set v = 1 %}{{ m() }}',
      lib: "{% macro m() %}{{ v }}{% endmacro %}",
    },
  ],
};

test.each(Object.entries(DIFFERENT))("%s is not the same", async (_, [before, after]) => {
  expect(await judge("jinja", before, after)).toEqual({ isEqual: false, status: expect.not.stringMatching(/same/) });
});

test("an application's Nunjucks looks past an unset value, so the name of its variable matters", async () => {
  const sides = ["a", "b"].map((name) => `{% set ${name} = user.name %}{{ ${name} }}`);
  expect([await judge("nunjucks", ...sides), await judge("jinja", ...sides)]).toMatchObject([
    { isEqual: false },
    { isEqual: true },
  ]);
});

test("an application's Nunjucks cannot call a macro that an include defines", async () => {
  const macro = "{% macro m() %}Hi{% endmacro %}";
  expect(
    await judge("nunjucks", `${macro}{{ m() }}`, { main: '{% include "lib" %}{{ m() }}', lib: macro }),
  ).toMatchObject({ isEqual: false });
});

const toBook = (main, end = "End.") =>
  readInMemory({
    "prompts/fragments/main.md": `---\ntemplate: nunjucks\n---\n${main}`,
    "prompts/fragments/end.md": `---\ntemplate: nunjucks\n---\n${end}`,
    "prompts/rules/p.yaml": "base: [main, end]",
  }).then(({ prompts }) => prompts[0]);

test.each([
  [true, "{% set a = n + 1 %}{{ a }}", "{% set b = n + 1 %}{{ b }}", "End."],
  [false, "{% set a = n + 1 %}{{ a }}", "{% set b = n + 1 %}{{ b }}", "{{ a }}"],
  [true, "Be brief.", '{% set a = "Be brief." %}{{ a }}', "End."],
  [false, "Be brief. ", '{% set a = "Be brief. " %}{{ a }}', "End."],
  [true, "Hi {{ n }}.", "{% macro m(x) %}Hi {{ x }}.{% endmacro %}{{ m(n) }}", "End."],
  [false, "Hi {{ n }}", "{% macro m(x) %}Hi {{ x }}{% endmacro %}{{ m(n) }}", "End."],
])(
  "fragments share variables and are trimmed, but values are not: %s for %j and %j",
  async (isEqual, before, after, end) => {
    expect(haveEqualOutlines(await toBook(before, end), await toBook(after, end))).toBe(isEqual);
  },
);

test.each([
  [{ main: '\n\n{% set rule = "Be\\tbrief.\nNever guess." %}{% if a %}{{ rule }}{% endif %}' }, "main", 4],
  [
    {
      main: '{% import "lib" as lib %}{% if a %}{{ lib.RULE | trim }}{% endif %}',
      lib: '\n{% set RULE = "Never guess." %}',
    },
    "lib",
    2,
  ],
  [
    {
      main: '{% from "lib" import m %}{% if a %}{{ m(1) }}{% endif %}',
      lib: "{% macro m(n) %}\n{{ n }}.\nNever guess.{% endmacro %}",
    },
    "lib",
    3,
  ],
  [{ main: '{% set rule = "Guess." %}{% if a %}{% set rule =\n"Never guess." %}{% endif %}{{ rule }}' }, "main", 2],
  [{ main: '{% set rule = name ~ ": " ~\n"Never guess." %}{{ rule if a }}' }, "main", 2],
])("a string or a macro's body is text where it is printed, and knows its own place: %j", async (files, file, line) => {
  const [{ nodes }, apart] = await flatOf(files);
  const found = [];
  const condition: any = nodes.find(({ type }) => type === "if");
  walk(condition.body.nodes, {
    node: (node) =>
      void (
        node.type === "text" &&
        node.text.includes("Never") &&
        found.push(locate(node, node.text.indexOf("Never")))
      ),
  });
  expect(found).toEqual([{ file, line, offset: files[file].indexOf("Never") }]);
  expect(spellNodes(nodes).match(/Never/g)).toHaveLength(1);
  expect(apart).toBeUndefined();
});

test("a name that is worked out has a branch for each template that it could mean", async () => {
  const files = { "tone/warm.j2": "Warm {{ a }}", "tone/1.j2": "One", "other.j2": "Other" };
  expect(await bodyOf({ ...files, main: `>{% include "tone/" ~ tone ~ ".j2" %}` })).toBe(
    '>«if "tone/" ~ tone ~ ".j2" == "tone/1.j2"»One«else if tone == "warm"»Warm «a»«or else»«include "tone/" ~ tone ~ ".j2"»«end if»',
  );
});

test("the text of a computed parent is reached under the condition that names it", async () => {
  const templates = await flatOf({ main: "{% extends layout %}", "short.j2": "Be brief." });
  const site = traceSites(templates).find(({ mark }: any) => mark.text === "Be brief.");
  expect(site.goals.map(({ test }) => spellExpression(test))).toEqual(['layout == "short.j2"']);
});

test("the same relative name may mean another file in each template", async () => {
  const pick = '{% include "./" + tone + ".txt" %}';
  const files = {
    main: '{% include "a/pick" %}{% include "b/pick" %}',
    "a/pick": pick,
    "b/pick": pick,
    "a/x.txt": "A",
    "b/x.txt": "B",
  };
  expect((await bodyOf(files, "nunjucks")).replace(/«or else».*?«end if»|\n/g, "")).toBe(
    '«if tone == "x"»A«if tone == "x"»B',
  );
});

test.each([
  ["jinja", '{% include "tone/%s.j2" % tone %}'],
  ["jinja", '{% include ["tone/" ~ tone ~ ".j2", "other.j2"] %}'],
  ["jinja", '{% set by = {"a": "tone/warm.j2"} %}{% include by[key] %}'],
  ["jinja", '{% macro part(name) %}{% include "tone/" ~ name ~ ".j2" %}{% endmacro %}{{ part("warm") }}'],
  ["jinja", '{% from "tone/" ~ tone ~ ".j2" import m %}{{ m() }}'],
  ["jinja", "{% include name %}"],
  ["jinja", "{% extends name %}"],
  ["nunjucks", '{% set f = "tone/warm.j2" %}{% include f %}'],
  ["nunjucks", "{% include name %}"],
])("in %s, an edit to a file that a computed name could mean is never the same: %s", async (syntax, main) => {
  const write = (word) => ({
    main,
    "other.j2": "Other",
    "tone/warm.j2": `{% macro m() %}${word}{% endmacro %}{{ m() }}`,
  });
  expect(await judge(syntax, write("Warm"), write("Cold"))).toEqual({
    isEqual: false,
    status: expect.stringContaining("changed"),
  });
});

test.each([
  [
    { main: '>{% include "part" %}{{ n }}', part: "{% set n = xs | length %}{{ n }}" },
    ">«set n#2 = xs | length»«n#2»«n»",
  ],
  [
    { main: '>{% include "part" %}', part: "{% if a %}{% set n = 1 %}{% endif %}{{ n }}" },
    ">«if a»«set n = 1»«end if»«n»",
  ],
  [
    { main: '>{% include "part" without context %}', part: "{{ n }}" },
    '>«include "part" without context»\n«the template "part"»\n«n»',
  ],
  [
    "{% macro m(list) %}{% for d in list %}{{ d }}{% endfor %}{% endmacro %}>{% for d in docs %}{{ m(d.tags) }}{% endfor %}",
    ">«for d in docs»«for d in d.tags»«d»«end for»«end for»",
  ],
])("the outline has the author's names: %j", async (files, outline) => {
  expect(await bodyOf(files)).toBe(outline);
});

test("beside a real edit, the old side takes the new names", async () => {
  const before = await flatOf("{% set n = xs | length %}{% for d in docs %}{{ d }} of {{ n }}{% endfor %}");
  const after = await flatOf(
    "{% set k = a | int %}{% set all = xs | length %}{% for doc in other %}{{ doc }}, {{ all }}{{ k }}{% endfor %}",
  );
  expect(spellNodes(renameLike(before, after)[0].nodes)).toBe(
    "«set all = xs | length»\n«for doc in docs»\n«doc» of «all»«end for»",
  );
});

const repeat = (count, write) => Array.from({ length: count }, (_, at) => write(at + 1, at)).join("");

test.each([
  [
    "constants that double",
    `{% set a0 = "x" %}${repeat(80, (n, last) => `{% set a${n} = a${last} ~ a${last} %}`)}{{ a80 }}`,
  ],
  [
    "empty constants that double",
    `{% set a0 = "" %}${repeat(80, (n, last) => `{% set a${n} = a${last} ~ a${last} %}`)}{{ a80 }}`,
  ],
  [
    "macros that double",
    `{% macro m0() %}x{{ v }}{% endmacro %}${repeat(80, (n, last) => `{% macro m${n}() %}{{ m${last}() }}{{ m${last}() }}{% endmacro %}`)}{{ m80() }}`,
  ],
  [
    "macros that nest",
    `{% macro m0() %}x{% endmacro %}${repeat(1500, (n, last) => `{% macro m${n}() %}{% if v %}.{{ m${last}() }}{% endif %}{% endmacro %}`)}{{ m1500() }}`,
  ],
  ["inline conditions in a long chain", `{{ ${repeat(60, (n) => `v${n} if a${n} else `)}x }}`],
  [
    "members that nest once an argument is in place",
    `{% macro m(p) %}x{{ p${".b".repeat(3000)} }}{% endmacro %}{{ m(a | first) }}`,
  ],
  [
    "macros that call each other",
    "{% macro a() %}x{{ b() }}{{ b() }}{% endmacro %}{% macro b() %}{{ a() }}{{ a() }}{% endmacro %}{{ a() }}",
  ],
])(
  "%s stay within bounds, and an edit to them shows",
  async (_, main) => {
    const outlines = [await bodyOf(main), await bodyOf(main.replace(/x|""/, (found) => (found === "x" ? "y" : '"y"')))];
    expect(outlines[0].length).toBeLessThan(3_000_000);
    expect(outlines[0]).not.toBe(outlines[1]);
  },
  60_000,
);
