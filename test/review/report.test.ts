// Each change is reported once, under its conditions, with what it reaches.
import { describe, expect, test } from "vitest";
import { toMarkdown } from "../../src/apps/report/markdown.js";
import { showDiff } from "../../src/apps/terminal/diff.js";
import { PLAIN } from "../../src/apps/terminal/style.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { readInMemory } from "../support/memory.js";
import { BIN, makeRepo, occurrences } from "../support/project.js";

const SYNTAXES = { j2: "jinja", hbs: "handlebars", prompt: "dotprompt", prompty: "prompty", txt: "text" };

/** `[-old-]{+new+}` marks an edit. A file that is empty on one side is not there. */
function sidesOf(written) {
  const files = typeof written === "string" ? { "p.j2": written } : written;
  const sources = Object.entries(SYNTAXES)
    .filter(([ending]) => Object.keys(files).some((file) => file.endsWith(`.${ending}`)))
    .map(([ending, syntax]) => ({ files: `*.${ending}`, syntax }));
  const cut = (keep, drop) =>
    Object.entries<string>(files)
      .map(([file, text]) => [file, text.replace(keep, "$1").replace(drop, "")])
      .filter(([, text]) => text !== "");
  const [old, fresh] = [/\[-(.*?)-\]/gs, /\{\+(.*?)\+\}/gs];
  const settings = { "promptbook.json": JSON.stringify({ sources }) };
  return [cut(old, fresh), cut(fresh, old)].map((entries) => ({ ...settings, ...Object.fromEntries(entries) }));
}

async function compare(written) {
  const [before, after] = await Promise.all(sidesOf(written).map((files) => readInMemory(files)));
  return compareBooks(before, after);
}

/** Without the closing line. */
const report = async (written, style = {}) =>
  showDiff(await compare(written), { ...PLAIN, ...style }).replace(/\n\n[^\n]*$/, "");

const lines = (amount, write) => Array.from({ length: amount }, (_, at) => write(at)).join("");

describe("the report of an edit to a template", () => {
  test.each([
    [
      "a word under a condition",
      "Help.\n{% if debug %}\nDump [-all-]{+some+} state.\n{% endif %}",
      ["p.j2:3   when debug", "  - Dump [-all-] state.", "  + Dump {+some+} state."],
    ],
    [
      "a new branch",
      "Help.\n{+{% if vip %}\nOffer a call.\n{% endif %}\n+}Bye.",
      ["p.j2:2   when vip", "    Help.", "  + Offer a call.", "    Bye."],
    ],
    [
      "a new else",
      "{% if not member %}\nAsk.\n{+{% else %}\nGreet.\n+}{% endif %}",
      ["p.j2:4   when member", "  + Greet."],
    ],
    [
      "a loop in a later branch",
      '{% if m == "a" %}x{% elif m == "b" %}{% for d in docs %}[-Cite-]{+Quote+} {{ d }}.{% endfor %}{% endif %}',
      ['p.j2:1   when m == "b", for each d in docs', "  - [-Cite-] «d».", "  + {+Quote+} «d»."],
    ],
    [
      "a constant that is used twice",
      'Help.\n{% set rule = "Be [-brief-]{+kind+}." %}{{ rule }}\nAgain: {{ rule }}',
      ["p.j2:2", "    Help.", "  - Be [-brief-].", "  + Be {+kind+}."],
    ],
    ["a blank line", "One.\n{+\n+}Two.", ["p.j2:2   white space", "    One.", "  +", "    Two."]],
    [
      "a renamed variable beside a real edit",
      "{% for [-d-]{+doc+} in docs %}{{ [-d-]{+doc+} }}\n\n\n\n\nThe [-end-]{+last+} line.{% endfor %}",
      ["p.j2:6   for each doc in docs", "  - The [-end-] line.", "  + The {+last+} line."],
    ],
    [
      "a paragraph that moves",
      "[-Thank the customer.\n-]One.\nTwo.\nThree.\nFour.\n{+Thank the customer.\n+}End.",
      ["p.j2:5   moved here", "    Three.", "    Four.", "  ↕ Thank the customer.", "    End."],
    ],
  ])("%s", async (_, written, expected) => {
    const shown = (await report(written)).replace(/^ {2}See it.*\n/m, "");
    expect(shown).toBe([...expected, "  Reaches 1 prompt: p"].join("\n"));
  });

  test("an edited condition is shown old and new, with an input that it changes", async () => {
    expect(await report("{% if history | length > [-10-]{+20+} %}\nSummarise first.\n{% endif %}")).toMatch(
      /^p.j2:1 {3}condition\n {2}- if history \| length > \[-10-\]\n {2}\+ if .*\{\+20\+\}\n {4}Summarise first.\n {2}No longer sent with, for example, history=11 items\n/,
    );
  });

  test("a longer slice is shown with numbered items", async () => {
    const shown = await report("{% for m in history[ -[-6-]{+8+}:] %}\n{{ m }}\n{% endfor %}");
    expect(shown).toContain("history=8 items: «history[0]» «history[1]»");
  });

  test.each([
    ["two branches that swap", "[-{% if a %}A.{% elif b %}B.{% endif %}-]{+{% if b %}B.{% elif a %}A.{% endif %}+}"],
    ["a `../` that goes", { "p.hbs": "{{#each docs}}\n- {{[-../-]title}}\n{{/each}}" }],
    ["a line between two conditions", "{% if a %}{+First.\n+}{% if b %}Both.{% endif %}{% endif %}"],
  ])("%s is one change, with an example", async (_, written) => {
    expect((await compare(written)).edits).toMatchObject([{ example: { prompt: "p" } }]);
  });

  test.each([
    [
      "two branches",
      "{% if a %}[-Never-]{+Always+} lie.{% endif %}{% if not (age | score) %}[-Never-]{+Always+} swear.{% endif %}",
    ],
    [
      "one long text",
      { "p.txt": `[-Never-]{+Always+} lie.\n${lines(9, (at) => `Line ${at}.\n`)}[-Never-]{+Always+} swear.` },
    ],
  ])("the same word, changed in %s, is shown for each", async (_, written) => {
    expect(await report(written)).toMatch(/Always\+\} lie.*Always\+\} swear/s);
  });

  test("every second line of 1,800 leaves the others alone", async () => {
    const text = lines(1800, (at) => (at % 2 ? `Line ${at} is [-old-]{+new+}.\n` : `Line ${at} stays.\n`));
    const rows = (await compare({ "p.txt": text })).edits.flatMap((edit) => edit.rows);
    expect(rows.filter(({ kind }) => kind === "added")).toHaveLength(900);
  });
});

describe("what an edit reaches", () => {
  const SHARED = {
    "policy.j2": "Members pay less.\n{% if customer.vip %}Offer free shipping{+ and a call+}.{% endif %}",
    "answer.j2": 'Answer.\n{% include "policy.j2" %}',
    "quote.j2": 'Quote.\n{% if shop %}{% include "policy.j2" %}{% endif %}',
  };

  test("is one line, without the partial, and with the conditions that only some prompts have", async () => {
    const diff = await compare(SHARED);
    expect(showDiff(diff, PLAIN)).toBe(`policy.j2:2   when customer.vip
  - Offer free shipping.
  + Offer free shipping{+ and a call+}.
  Reaches 2 prompts: answer, quote (when shop)

2 prompts changed; 1 distinct change.`);
    expect(diff.groups).toMatchObject([{ prompts: ["answer", "policy", "quote"] }]);
  });

  test("is each prompt that shows it, also among prompts that differ only in their words", async () => {
    const desk = (n) => `Desk ${n}.\n{% if n > 10 %}{% include "_policy.j2" %}{% endif %}`;
    const { edits } = await compare({
      "_policy.j2": "Be [-brief-]{+kind+}.{% if vip %} Offer [-tea-]{+a call+}.{% endif %}",
      ...Object.fromEntries([1, 2, 3].map((n) => [`desk${n}.j2`, desk(n)])),
    });
    const shown = edits.map(({ when, reach }) => [when, reach.filter(({ cases }) => cases.length > 0).length]);
    expect(shown).toEqual([
      ["when n > 10", 4],
      ["when n > 10 and vip", 4],
    ]);
  });

  test("counts an included template that code names too", () => {
    const [before, after] = sidesOf(SHARED);
    const project = makeRepo({ ...before, "app.py": 'env.get_template("policy.j2")\n' }).write(after);
    expect(project.run("diff").stdout).toContain("Reaches 3 prompts: answer, policy, quote");
  });

  test("a new partial is printed once, whatever it replaces", async () => {
    const shown = await report({
      "_care.j2": "{+Check every figure twice.+}",
      "a.j2": 'A\n[-Be quick.-]{+{% include "_care.j2" %}+}\nEnd',
      "b.j2": 'B\n[-Guess if you must.-]{+{% include "_care.j2" %}+}',
    });
    expect(["Check every figure", "Be quick", "Guess if"].map((text) => occurrences(shown, text))).toEqual([1, 1, 1]);
  });

  test("a value that several prompts take from one file is one change", async () => {
    const head = "---\nmodel: \n  api: chat\n  parameters: ${file:shared.json}\n---\n";
    const { edits } = await compare({
      "shared.json": '{ "temperature": [-0-]{+1+} }',
      "a.prompty": `${head}Ask.`,
      "b.prompty": `${head}Tell.`,
    });
    expect(edits).toMatchObject([{ file: "shared.json", reach: [{ prompt: "a" }, { prompt: "b" }] }]);
  });
});

test("a new prompt is whole, and only the lines of files that are not edited are folded", async () => {
  const files = {
    "_rules.j2": lines(30, (at) => `Rule ${at}.\n`),
    "p.j2": '{+{% if note %}{{ note }}{% else %}Refund it all.{% endif %}\n{% include "_rules.j2" %}+}',
  };
  expect(await report(files)).toMatch(
    /«if note»«note»«else»Refund it all.«end if».*Rule 2.\n {2}⋮ 27 more lines of _rules.j2/s,
  );
  expect(await report(files, { listsAll: true })).toContain("Rule 29.");
});

test.each([
  ["a macro is extracted", "[-Hi {{ n }}-]{+{% macro hi(x) %}Hi {{ x }}{% endmacro %}{{ hi(n) }}+}"],
  ["a variable is renamed", "{% set [-a-]{+b+} = n | upper %}{% if {+b+}[-a-] %}{{ [-a-]{+b+} }}{% endif %}"],
  [
    "a macro moves to a file",
    {
      "p.j2": '[-{% macro hi(x) %}Hi {{ x }}{% endmacro %}-]{+{% from "m.j2" import hi %}+}{{ hi(n) }}',
      "m.j2": "{+{% macro hi(x) %}Hi {{ x }}{% endmacro %}+}",
    },
  ],
])("a prompt is the same when %s", async (_, written) => {
  const { prompts, edits } = await compare(written);
  expect([prompts.filter(({ name }) => name === "p"), edits]).toEqual([[], []]);
});

test("an edit in a fragment's branch stands under the rule's condition too", async () => {
  const write = (word) => ({
    "prompts/fragments/a.md": "Hello.",
    "prompts/fragments/b.md": `---\ntemplate: nunjucks\n---\nHi.{% if n > 3 %} ${word} more.{% endif %}`,
    "prompts/rules/p.yaml": "base: [a]\nrules: [{ when: { tier: vip }, add: b }]",
  });
  const { edits } = compareBooks(await readInMemory(write("Ask")), await readInMemory(write("Offer")));
  expect(edits).toMatchObject([{ when: "when tier = vip and n > 3" }]);
});

test("a fence of Markdown has no marks for words", async () => {
  const markdown = toMarkdown({
    from: "a",
    to: "b",
    ...(await compare("{% if vip %}Be [-brief-]{+kind+}.{% endif %}")),
  });
  expect(markdown).toContain("@@ line 1, when vip\n- Be brief.\n+ Be kind.\n");
});

test.each([
  ["a role", 'Start.\n{{#if a}}{{role "[-user-]{+system+}"}}Be kind.{{/if}}'],
  ["a tool", "---\ntoolDefs: [{ name: find, description: [-Finds-]{+Seeks+} }]\n---\nGo."],
])("the command for a change to %s prints something else on each side", (_, text) => {
  const [before, after] = sidesOf({ "p.prompt": text });
  const project = makeRepo(before).write(after);
  const [{ example }] = project.json("diff").edits;
  const run = (flags) =>
    JSON.parse(project.exec("sh", ["-c", `node '${BIN}' ${example.command.slice(11)}${flags}`]).stdout);
  const [old, fresh] = [run(" --rev HEAD"), run("")].map(({ messages, tools }) => ({ messages, tools }));
  expect(old).not.toEqual(fresh);
});

test("an edit to a prompt that loads on neither side is shown as written, and is not called the same", () => {
  const [before, after] = sidesOf("Be [-kind-]{+rude+}.{% if x %}");
  const { code, stdout } = makeRepo(before).write(after).run("diff --exit-code");
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^p.j2:1 {3}as written\n.*\n {2}\+ Be \{\+rude\+\}/)]);
});
