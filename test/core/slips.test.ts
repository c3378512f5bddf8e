// Inputs that render to something their author hardly meant. Each gets the right result, or a warning.
import { describe, expect, test } from "vitest";
import { lintBook } from "../../src/analysis/lint/lint.js";
import { renderCase } from "../../src/core/render/cases.js";
import { readInMemory } from "../support/memory.js";
import { brief, oneFragment, tryFiles } from "../support/values.js";

const A = "prompts/fragments/a.md";
const DATA = `{ docs: [{ t: a }, { t: b, secret: true }, { t: c }], n: 7, i: -2, s: "a,b,c", w: " x  y z ", k: "3" }`;
const nunjucks = (body, context = DATA) => tryFiles(oneFragment(body, context, { template: "nunjucks" }));
const prompd = (body, context = DATA, head = "") =>
  tryFiles({
    "prompts/p.prmd": `---\nname: p\n${head}\n---\n${body}`,
    "prompts/fixtures/f.yaml": `prompt: p\ncontext: ${context}`,
  });
const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);

test.each([
  ["{{ s | truncate(5) }}", "ありがと😀..."],
  ["{{ s | truncate(4) }}", "ありがと..."],
  ["{{ s.slice(0, 6) | truncate(5, true) }}", "ありがと😀"],
  ["{{ s.slice(0, 5) }}|{{ s.slice(5) }}|{{ s.slice(-3) }}", "ありがと😀|です|です"],
  ["{{ s[4] }}{{ s[5] }}{{ s[6] }}", "😀😀で"],
  ["{{ s.split('') | join('-') }}", "あ-り-が-と-😀-で-す"],
])("%s cuts no character in two", async (body, text) => {
  expect((await nunjucks(body, "{ s: ありがと😀です }")).text).toBe(text);
});

// The first text is what Jinja2 3.1 prints, but for its capital letters in True and False.
describe.each([
  [
    "{% for d in docs if not d.secret %}{{ d.t }}{{ loop.index }}/{{ loop.length }};{% endfor %}",
    "a1/2;c2/2;",
    "a1/3;b2/3;c3/3;",
  ],
  ["{% for d in docs if d.gone %}x{% else %}none{% endfor %}", "none", "none"],
  ["[{{ docs[-1].t }}]", "[c]", "[]"],
  ["[{{ s[-1] }}]", "[c]", "[]"],
  ["{{ 1 < n < 5 }} {{ 1 < n <= 7 }}", "false true", "true true"],
  ['{{ "=" * 5 }}', "=====", "NaN"],
  ['{{ 2 * "ab" }}{{ "x" * -1 }}', "abab", "NaNNaN"],
  ["{{ ([0] * 3) | join('') }}", "000", ""],
  ['{{ s.split(",", 1) | join("|") }}', "a|b,c", "a|b|c"],
  ['{{ s.strip("ac") }}', ",b,", "a,b,c"],
  ['{{ s | trim("a,") }}', "b,c", "a,b,c"],
  ['{{ s.startswith(("x", "a")) }}', "true", "false"],
])("%s", (body, jinja, own) => {
  test("in a Prompd file is as in Jinja", async () => {
    expect(await prompd(body)).toMatchObject({ text: jinja, warnings: [] });
  });

  test("in Nunjucks keeps its text, and is warned of, even in a branch that no case takes", async () => {
    const { text, warnings } = await nunjucks(body);
    expect([text, brief(warnings[0]), warnings[0]?.hole]).toEqual([own, `not-jinja ${A}:4`, false]);
    const { findings } = await nunjucks(`{% if never %}${body}{% endif %}`);
    expect(findings.map(brief)).toEqual([`not-jinja ${A}:4`]);
  });
});

test.each([
  ["{{ docs[i].t }} {{ -7 % 3 }} {{ k * 2 }}", "b 2 6"],
  ["{{ w.split(none, 1) | join('|') }}.", "x|y z ."],
  ["{% for d in docs %}{{ loop.previtem.t }}{{ loop.nextitem.t }};{% endfor %}", "b;ac;b;"],
])("in a Prompd file, %s gives %s", async (body, text) => {
  expect((await prompd(body)).text).toBe(text);
});

test("what depends on a value is warned of once it is rendered, and sound Nunjucks never", async () => {
  expect((await nunjucks("{{ docs[i] }}")).findings.map(brief)).toEqual([`not-jinja ${A}:4`]);
  expect(codesOf((await prompd('{{ "%s" % n }}')).warnings)).toEqual(["not-jinja"]);
  for (const figure of ['"5"', '"1,234.50"']) {
    const { findings } = await tryFiles(
      oneFragment('{{ "Step " + 1 }} {{ a + 1 }}', `{ a: ${figure} }`, { template: "nunjucks" }),
    );
    expect(findings).toMatchObject([{ code: "not-jinja", message: expect.stringContaining("joined") }]);
  }
  const sound = "{% for d in docs if docs %}{{ k * 2 }}{{ (n > 1) == true }}{{ s.split(',')[0] }}{% endfor %}";
  expect((await nunjucks(sound)).findings).toEqual([]);
});

test.each([
  ["", "Hi ${name}.", "Hi null.", 1],
  ["nunjucks", "Hi {{ name }}.", "Hi .", 4],
  ["jinja", "Hi {{ name }}.", "Hi None.", 4],
])("a null that %s prints is remarked on", async (template, body, text, line) => {
  const seen = await tryFiles(oneFragment(body, "\n  name:\n", { template }));
  expect([seen.text, seen.findings.map(brief)]).toEqual([text, [`null-value ${A}:${line}`]]);
  expect(renderCase(seen.prompt, seen.item, { strict: true }).text).toBe(text);
});

test.each([
  ["", "{{name}}", "Write ${name}, or add `template: nunjucks`"],
  ["", "{{ user.name | upper }}", "Write ${user.name}, or add"],
  ["", "{name}", "Write ${name}."],
  ["", "$name", "Write ${name}."],
  ["", "{% if name %}", "add `template: nunjucks`"],
  ["nunjucks", "${name}", "Write {{ name }}"],
])("in the syntax '%s', %s is sent as typed, with a warning", async (template, written, fix) => {
  const body = `One.\nHi ${written}`;
  const { text, findings } = await tryFiles(oneFragment(body, "{ name: Ada, user: { name: Bo } }", { template }));
  expect([text, findings.map(brief)]).toEqual([body, [`unfilled-variable ${A}:${template ? 5 : 2}`]]);
  expect(findings[0]?.fix).toContain(fix);
});

test("braces around a name that has no value, JSON and an escape are no slip", async () => {
  const body = '{{other}} {"name": 1} \\${name} ${name}';
  expect((await tryFiles(oneFragment(body, "{ name: Ada }"))).findings).toEqual([]);
});

test.each([
  ["generation:\n  temperature: 0,5", 3, "with a point"],
  ["generation: { temperature: 0,5 }", 2, "with a point"],
  ['generation:\n  max_tokens: "300"', 3, "without quotes"],
  ["policy:\n  min_lenght: 3", 3, "min_length"],
])("lint objects to %j", async (rules, line, fix) => {
  const { findings } = await tryFiles(oneFragment("Hi", "{}", { rules }));
  expect(findings).toMatchObject([{ code: "bad-settings", line, fix: expect.stringContaining(fix) }]);
});

test("lint reports a call that only the application has, until a fixture gives its result", async () => {
  const lint = async (context) =>
    (await tryFiles(oneFragment("{{ today() }}", context, { template: "jinja" }))).findings;
  expect((await lint("{}")).map(brief)).toEqual([`unknown-call ${A}:4`]);
  expect(await lint('{ "today()": Monday }')).toEqual([]);
});

test("lint reports a part of a message that is no text", async () => {
  const content = [{ type: "image_url", image_url: { url: "a.png" } }];
  const book = await readInMemory({
    "promptbook.json": JSON.stringify({ sources: [{ files: ["app/*.json"], syntax: "request" }] }),
    "app/p.json": JSON.stringify({ messages: [{ role: "user", content }] }),
  });
  expect(lintBook(book).map(brief)).toEqual(["not-text app/p.json:1"]);
});

describe("a date", () => {
  const bind = (value) => prompd("On {day}.", `{ day: ${value} }`, "parameters: [{ name: day, type: date }]");

  test.each(["2024-02-29", "2025-01-31T09:30:00Z", "2025-01-31 09:30+01:00"])("%s prints as written", async (value) => {
    expect((await bind(value)).text).toBe(`On ${value}.`);
  });

  test.each(["2025-02-29", "2025-13-01", "31/01/2025", "20250131", "2025-01-31T25:00"])(
    "%s is refused",
    async (value) => {
      await expect(bind(value)).rejects.toThrow("must be a date");
    },
  );

  test("may be a Date", async () => {
    const { prompt, item } = await bind("2025-01-01");
    expect(renderCase(prompt, { ...item, context: { day: new Date("2025-01-31") } }).text).toBe("On 2025-01-31.");
  });
});

describe("a registry", () => {
  const registry = {
    assembly_order: ["personas", "tips.items"],
    personas: {
      template_vars: ["who"],
      items: [
        { id: "a", context: 'Guide {who} in {location}, as {"k": 1}.' },
        { id: "b", context: "B" },
      ],
    },
    tips: { required: false, items: [{ id: "t", items: ["x", "y"] }] },
  };
  const assemble = (context) =>
    tryFiles({
      "prompts/p.json": JSON.stringify(registry),
      "prompts/fixtures/f.yaml": `prompt: p\ncontext: ${context}`,
    });

  test.each([
    ["{ location: Rome }", "unfilled-variable", "template_vars"],
    ["{ array_modes: { tips: { items: 'Random:1' } } }", "unknown-state", "Write `random:1`"],
    ["{ array_modes.tips.items: 'index:two' }", "unknown-state", "The modes are"],
    ["{ array_modes.tips.itmes: none }", "unknown-state", "`items`"],
    ["{ selections: { persona: b } }", "unknown-state", "`personas`"],
    ["{ selections.persona: b }", "unknown-state", "`personas`"],
    ["{ selection.personas: b }", "unknown-state", "`selections`"],
    ["{ selections: { personas: [b] } }", "unknown-state", "one id"],
    ["{ selections: { tips: t } }", "unknown-state", "in a list"],
    ["{ section_random.personas: maybe }", "unknown-state", "true or false"],
    ["{ sliders.personas: high }", "unknown-state", "a number"],
    ["{ template_vars: { 'persona::who': Bo } }", "unknown-state", "personas::who"],
  ])("has a hole for %s", async (context, code, fix) => {
    const { warnings, findings } = await assemble(context);
    expect(warnings).toMatchObject([{ code, hole: true, fix: expect.stringContaining(fix) }]);
    expect(codesOf(findings)).toContain(code);
  });

  test("has none for state that works", async () => {
    const seen = await assemble(
      "{ who: Bo, selections: { personas: a, tips: [t] }, array_modes.tips.items: 'index:1' }",
    );
    expect(seen).toMatchObject({ text: 'Guide Bo in {location}, as {"k": 1}.\n\ny', warnings: [] });
  });
});
