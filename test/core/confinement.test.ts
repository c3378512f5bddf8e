import { expect, test } from "vitest";
import { makeFolder, makeRepo } from "../support/project.js";

const toPrompt = (template) => JSON.stringify({ userMessageTemplate: template }, null, 1).replace(/^ /gm, "");
const HEAP = { env: { NODE_OPTIONS: "--max-old-space-size=400" } };

/** Renders each template as a prompt of its own, in one process with a small heap. Gives its text, or its error's code. */
function outcomesOf(templates, files = {}, make = makeFolder) {
  const prompts = templates.map((template, at) => [`prompts/p${at}.yaml`, toPrompt(template)]);
  const project = make({ ...Object.fromEntries(prompts), ...files, "promptbook.json": '{ "generatedCases": false }' });
  const { errors } = project.json("snapshot", HEAP);
  return templates.map((_, at) => {
    const error = errors.find(({ prompt }) => prompt === `p${at}`);
    return error?.code ?? project.read(`__snapshots__/p${at}/default.txt`).split("=== user ===\n")[1]?.trim() ?? "";
  });
}

test("a template cannot call its way out", () => {
  const templates = [
    '{{ range.constructor("return 6*7")() }}',
    '{{ "".constructor.constructor("return 6*7")() }}',
    '{{ ""["constr" + "uctor"]("x") }}',
    '{{ cycler("a") }}',
    '{{ eval("6*7") }}',
    "{{ [].push(1) }}",
    "{{ 1 | constructor }}",
    "{{ 1 is constructor }}",
    '{{ [1] | select("constructor") }}',
    '{{ "a" | replace(r/(a+)+$/, "") }}',
    "{% set a.b = 1 %}",
    '{% import "x" as y %}',
    '{% extends "x" %}',
  ];
  expect(outcomesOf(templates)).toEqual(templates.map(() => "bad-template"));
});

test("a template sees no constructor, prototype or global", () => {
  const templates = [
    '{{ "".constructor }}{{ [].__proto__ }}{{ [].map }}{{ {}.toString }}{{ (1).constructor.name }}',
    '{{ [[]] | join("", "constructor.name") }}{{ [{}] | pluck("__proto__") | join }}',
    "{{ process.pid | string }}{{ globalThis | string }}{{ env | string }}{{ range | string }}",
    '{% set d = {"__proto__": {"polluted": 1} } %}{{ d.polluted }}{{ {}.polluted }}',
    '{% set g = [{"k": "__proto__"}] | groupby("k") %}{{ {}[0] }}',
    "{% for x in [1] %}{{ loop.constructor }}{% endfor %}",
  ];
  expect(outcomesOf(templates)).toEqual(templates.map(() => ""));
  expect(outcomesOf(['{{ a";throw"x }}'])).toEqual(['«a";throw"x»']);
});

test("a template reads nothing outside the project, hidden or ignored", () => {
  const files = {
    ".env": "KEY=1",
    "local.txt": "KEY=2",
    ".gitignore": "local.txt",
    "prompts/_out": { link: "/etc/passwd" },
  };
  const paths = ["../../x", "/etc/passwd", "../.git/config", "../.env", "../local.txt", "./_out"];
  const expected = [
    "outside-project",
    "outside-project",
    "outside-project",
    "private-file",
    "private-file",
    "bad-link",
  ];
  expect(
    outcomesOf(
      paths.map((path) => `{% include "${path}" %}`),
      files,
      makeRepo,
    ),
  ).toEqual(expected);
  expect(
    outcomesOf(
      paths.map((path) => `{{ref:${path}}}`),
      files,
      makeRepo,
    ),
  ).toEqual(expected);
});

test("a template cannot take unbounded time or memory", () => {
  const repeat = (times, step) => `{% for i in range(${times}) %}{% set a = ${step} %}{% endfor %}`;
  const fan = Array.from({ length: 12 }, (_, n) => [`prompts/_${n}.md`, `{% include "./_${n + 1}.md" %}`.repeat(20)]);
  const outcomes = outcomesOf(
    [
      "{{ range(10 ** 12) }}",
      "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
      `{% set a = "xx" %}${repeat(60, "a ~ a")}`,
      `{% set a = [1] %}${repeat(60, "[a, a]")}{{ a }}`,
      `{% set a = [1] %}${repeat(60, "a + a")}`,
      `{% set a = "xxxx" %}${repeat(9, 'a | replace("x", a)')}`,
      `{% set a = [] %}${repeat(99999, "[a]")}{{ a == a }}`,
      '{{ "a\\nb" | indent(10 ** 10) }}',
      '{% for i in range(99999) %}{{ "x" | indent(9999, true) }}{% endfor %}',
      "{% macro f(n) %}{{ f(n) }}{% endmacro %}{{ f(1) }}",
      "{% macro f(n) %}{% if n %}{{ f(n - 1) }}{{ f(n - 1) }}{% endif %}{% endmacro %}{{ f(45) }}",
      '{% include "./_4.md" %}',
      '{% include "./_0.md" %}',
      `{{ ${"(".repeat(20000)}1${")".repeat(20000)} }}`,
      `{{ 1${" ~ 1".repeat(20000)} }}`,
      `${" ".repeat(1_000_000)}x {%- raw %}`,
    ],
    { ...Object.fromEntries(fan), "prompts/_12.md": "" },
  );
  const limits = ["template-limit", "output-too-large"];
  expect(outcomes.slice(0, 12).filter((outcome) => !limits.includes(outcome))).toEqual([]);
  expect(outcomes.slice(12)).toEqual(["include-depth", "bad-template", "bad-template", "bad-template"]);
});

test("nor can its variants together", () => {
  const flags = Array.from({ length: 13 }, (_, n) => `{% if f${n} %}${n}{% endif %}`).join("");
  const slow = "{% for a in range(300000) %}{% endfor %}";
  const project = makeRepo({ "prompts/p.yaml": toPrompt(flags) }).write({ "prompts/p.yaml": toPrompt(flags + slow) });
  expect(project.json("diff").errors).toMatchObject([{ code: "template-limit" }]);
});
