import fc from "fast-check";
import { expect, test } from "vitest";
import { outlineOf } from "../../src/analysis/outline/outline.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { composition } from "../support/arbitraries.js";
import { conditionsOf, listContexts, textOf } from "../support/brute-force.js";
import { openChoices } from "../support/definitions.js";
import { readInMemory } from "../support/memory.js";
import { openRandom } from "../support/random.js";
import { checkExamples, resultOf } from "../support/verdicts.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 120);

function writeTest({ pick, part }, inLoop) {
  const number = () => pick(0, 1, 2, 3, 5);
  return pick(
    () => `n ${pick(">", ">=", "<", "==", "!=")} ${number()}`,
    () => `${pick("s", "u.plan", "v")} ${pick("==", "!=")} "${pick("a", "b", "")}"`,
    () => `${pick("xs", "s", "docs")} | length > ${number()}`,
    () => `"${pick("a", "b")}" in ${pick("xs", "s")}`,
    () => pick("flag", "not flag", "s", "xs", "s is defined", "v"),
    () => (inLoop ? pick("d.ok", "d.rank > 1", "loop.first", "not loop.last", "loop.index > 2") : "u.plan"),
    () => `(${writeTest(part(), inLoop)} ${pick("and", "or")} ${pick("flag", "n > 1")})`,
  )();
}

function writeBody({ pick, part }, depth, inLoop = false) {
  const node = ({ pick, part }) => {
    const body = (loop = inLoop) => writeBody(part(), depth - 1, loop);
    const leaves = [
      () => pick("Yes.", "No.", "Yes. ", "\n", "Yes{# a note #}."),
      () =>
        `{{ ${pick("s", "n", "v", inLoop ? "d.rank" : "u.plan")}${pick("", "", " | string | upper", ' | default("x")', " | string | trim")} }}`,
      () => `{{ xs${pick("", " | sort", " | unique", " | reverse")} | join("${pick(",", ";")}") }}`,
      () => `{% set v = ${pick('"a"', '"b"', "s", "n")} %}`,
    ];
    const blocks = [
      () => `{% if ${writeTest(part(), inLoop)} %}${body()}{% endif %}`,
      () => `{% if ${writeTest(part(), inLoop)} %}${body()}{% else %}${body()}{% endif %}`,
      () => `{% for d in docs${pick("", " | reverse")} %}${body(true)}{% endfor %}`,
      () => pick('{% include "part.txt" %}', "Part {{ s }}."),
    ];
    return pick(...leaves, ...(depth > 0 ? [...blocks, ...blocks] : []))();
  };
  return Array.from({ length: pick(1, 2, 3) }, () => node(part())).join("");
}

/** `marks` are further leaves. With `sections`, it has Mustache's blocks alone. */
function writeHandlebars({ pick, part }, depth, options, inLoop = false) {
  const node = ({ pick, part }) => {
    const body = (loop = inLoop) => writeHandlebars(part(), depth - 1, options, loop);
    const name = () =>
      inLoop
        ? pick("ok", "rank", ...(options.sections ? ["s"] : ["../s", "@first", "@last", "@index"]))
        : pick("flag", "s", "n", "xs", "u.plan");
    const block = (helper, value, inner) => `{{#${helper} ${value}}}${inner}${pick("", "{{else}}Else.")}{{/${helper}}}`;
    const section = (key, inner) => `{{${pick("#", "^")}${key}}}${inner}{{/${key}}}`;
    const leaves = [
      () => pick("Yes.", "No.", "Yes. ", "\n", "Yes{{! a note }}."),
      () => `{{${pick("", "~")}${name()}}}`,
      () => pick(...options.marks),
    ];
    const blocks = options.sections
      ? [() => section(name(), body()), () => section("docs", body(true))]
      : [
          () => block(pick("if", "unless"), name(), body()),
          () => block("each", "@root.docs", body(true)),
          () => section("flag", body()),
        ];
    return pick(...leaves, ...(depth > 0 ? [...blocks, ...blocks] : []))();
  };
  return Array.from({ length: pick(1, 2, 3) }, () => node(part())).join("");
}

const PARTIALS = ["\n{{> part}}\n", "\n  {{> part}}\n", "{{> part s=@root.v}}", "Part {{s}}."];
const MARKS = [
  '{{role "system"}}',
  '{{role "model"}}',
  "{{history}}",
  '{{section "a"}}',
  "{{media url=@root.s}}",
  "{{json @root.xs}}",
];
const ROLE_LINES = [
  "\nsystem:\n",
  "\nuser:\n",
  "\nassistant:\n",
  '\nuser[name="a"]:\n',
  "\n![a](https://example.com/a.png)\n",
];

const source = (syntax, text) => ({
  "promptbook.json": JSON.stringify({ sources: [{ files: "p.txt", syntax }] }),
  "p.txt": text,
  "part.txt": "Part {{ s }}.",
  "_part.prompt": "Part {{ s }}.",
});

const SYNTAXES = {
  jinja: (choices) => source("jinja", writeBody(choices, 2)),
  nunjucks: (choices) => source("nunjucks", writeBody(choices, 2)),
  "nunjucks in a book": (choices) => ({
    "prompts/fragments/body.md": `---\ntemplate: nunjucks\n---\n${writeBody(choices.part(), 2)}\n`,
    "prompts/fragments/part.txt": "Part {{ s }}.",
    "prompts/fragments/end.md": "End.",
    "prompts/rules/p.yaml": `base: [end]\nparams: [{name: n, type: integer, default: ${choices.pick(1, 2)}, max: ${choices.pick(6, 9)}}]\nrules: [{when: {s: ${choices.pick("a", "b", "[a, b]")}}, add: body}]`,
  }),
  handlebars: (choices) => source("handlebars", writeHandlebars(choices, 2, { marks: PARTIALS })),
  dotprompt: ({ pick, part }) =>
    source(
      "dotprompt",
      `---\nmodel: ${pick("a", "b")}\ninput: { default: { s: ${pick("a", "b")} } }\n---\n${writeHandlebars(part(), 2, { marks: [...PARTIALS, ...MARKS] })}`,
    ),
  prompty: ({ pick, part }) =>
    source(
      "prompty",
      `---\nmodel: ${pick("a", "b", "{ api: chat }")}\n---\n${writeBody(part(), 2)}${pick(...ROLE_LINES)}${writeBody(part(), 1)}`,
    ),
  "prompty with mustache": (choices) =>
    source(
      "prompty",
      `---\ntemplate: { format: mustache }\n---\n${writeHandlebars(choices, 2, { marks: ROLE_LINES, sections: true })}`,
    ),
  "python-format": ({ pick }) =>
    source(
      "python-format",
      [1, 2, 3]
        .map(() =>
          pick("Yes.", "{s}", "{s!r}", "{s:>4}", "{s:.2}", "{n}", "{n:d}", "{n:02}", "{n:,}", "{u[plan]}", "{{s}}"),
        )
        .join(" "),
    ),
};

function makeContext(seed) {
  const { pick, below } = openRandom(seed);
  const word = () => pick("a", "b", "", "ab", " A b ", "longer text");
  const list = (item) => Array.from({ length: below(8) }, item);
  const whole = {
    n: below(9),
    s: word(),
    v: word(),
    "@history": [{ role: "model", content: "Earlier." }],
    flag: pick(true, false),
    u: { plan: word() },
    xs: list(word),
    docs: list(() => ({ ok: pick(true, false), rank: below(4) })),
  };
  return Object.fromEntries(Object.entries(whole).filter(([key]) => key === "u" || below(6) > 0));
}
const CONTEXTS = Array.from({ length: 60 }, (_, seed) => makeContext(seed));

test.each(Object.keys(SYNTAXES))(
  "%s: an edit that changes some render is never the same, and its examples differ",
  async (syntax) => {
    const counts = { differing: 0, shown: 0, same: 0 };
    for (let seed = 0; seed < RUNS; seed++) {
      const choices = openChoices(seed);
      const before = SYNTAXES[syntax](choices);
      const after = SYNTAXES[syntax](openChoices(seed, [openRandom(seed).below(choices.count())]));
      const books = [await readInMemory(before), await readInMemory(after)];
      const [old, fresh] = books.map(({ prompts }) => prompts[0]);
      expect([...old.errors, ...fresh.errors]).toEqual([]);
      const diff = compareBooks(books[0], books[1]);
      checkExamples(books, diff);
      const status = diff.prompts[0]?.status ?? "same";
      if (status === "same") counts.same++;
      if (!CONTEXTS.some((context) => resultOf(old, context) !== resultOf(fresh, context))) continue;
      expect(status, JSON.stringify([before, after])).not.toBe("same");
      expect(outlineOf(old)).not.toBe(outlineOf(fresh));
      counts.differing++;
      if (status !== "logic-changed") counts.shown++;
    }
    expect(counts.differing).toBeGreaterThan(RUNS / 2);
    expect(counts.shown).toBeGreaterThan(counts.differing * 0.9);
  },
);

test("rules with equal outlines render alike in every context", () => {
  let equal = 0;
  fc.assert(
    fc.property(composition, fc.nat(), (prompt, seed) => {
      const at = seed % (prompt.rules.length || 1);
      const edits = [prompt.rules.toSpliced(at, 1), prompt.rules.toReversed()];
      for (const other of edits.map((rules) => ({ ...prompt, rules }))) {
        if (outlineOf(prompt) !== outlineOf(other)) continue;
        equal++;
        for (const context of listContexts(conditionsOf(prompt)))
          expect(textOf(other, context)).toBe(textOf(prompt, context));
      }
    }),
    { seed: 1, numRuns: 4 * RUNS },
  );
  expect(equal).toBeGreaterThan(RUNS);
});
