// Hostile Jinja and format strings, as an application's own files, in the real binary with a small heap.
import { expect, test } from "vitest";
import { makeFolder } from "../support/project.js";

const HEAP = { env: { NODE_OPTIONS: "--max-old-space-size=400" } };
const LIMIT = expect.stringMatching(/^(?:template-limit|output-too-large)$/);
const CONTEXT = { text: "a", n: 1.5, wide: 10 ** 10, user: { name: "Ada" } };

/** Renders each template as a prompt of its own. Gives its error's code, or else its text. */
function outcomesOf(syntax, templates, files = {}) {
  const project = makeFolder({
    ...Object.fromEntries(templates.map((template, at) => [`app/p${at}.txt`, template])),
    ...Object.fromEntries(
      templates.map((_, at) => [
        `__snapshots__/@fixtures/f${at}.json`,
        JSON.stringify({ prompt: `app/p${at}`, context: CONTEXT }),
      ]),
    ),
    ...files,
    "promptbook.json": JSON.stringify({ generatedCases: false, sources: [{ files: "app/p*.txt", syntax }] }),
  });
  const { errors } = project.json("snapshot", HEAP);
  return Object.fromEntries(
    templates.map((template, at) => {
      const error = errors.find(({ prompt, file }) => prompt === `app/p${at}` || file === `app/p${at}.txt`);
      const read = () => project.read(`__snapshots__/app/p${at}/f${at}.txt`).split("=== user ===\n")[1].trim();
      if (error)
        expect(error, template.slice(0, 200)).toMatchObject({
          file: expect.any(String),
          line: 1,
          fix: expect.any(String),
        });
      return [template.slice(0, 200), error?.code ?? read()];
    }),
  );
}

function expectEach(outcome, syntax, templates, files?) {
  const wanted = Object.fromEntries(templates.map((template) => [template.slice(0, 200), outcome]));
  expect(outcomesOf(syntax, templates, files)).toEqual(wanted);
}

const often = (start, step) => `{% set a = ${start} %}{% for x in range(400000) %}{% do ${step} %}{% endfor %}`;
const grow = (start, step, times = 99) =>
  `{% set c = namespace(a=${start}) %}{% for x in range(${times}) %}{% set c.a = ${step} %}{% endfor %}{{ c.a }}`;

test("Jinja cannot build a value without bound", () => {
  expectEach(LIMIT, "jinja", [
    '{{ "x" * 10**10 }}',
    "{{ [1] * 10**9 }}",
    "{{ [[1] * 100000] * 100000 }}",
    '{{ ("x" * 1000000).join(["a"] * 100000) }}',
    "{{ range(10**30) | length }}",
    "{{ [1] | batch(10**9, 0) | list }}",
    "{{ [1] | slice(10**9) | list }}",
    '{{ "x" | center(wide) }}',
    '{{ "x".zfill(wide) }}',
    '{{ "a\\nb" | indent(wide) }}',
    "{{ [[1]] | tojson(wide) }}",
    '{{ "%9999999999s" % 1 }}',
    '{{ "{:9999999999}".format(1) }}',
    '{{ ("{0}" * 100000).format("x" * 1000000) }}',
    "{% set a = [1] %}{% for x in a %}{% do a.append(x) %}{% endfor %}",
    "{% set a = [] %}{% do a.append(a) %}{{ a | tojson }}",
    often("[1]", "a.extend(a)"),
    grow('"xx"', "c.a ~ c.a"),
    grow("(1,)", "(c.a, c.a)"),
    grow("[]", "[c.a]", 9999),
  ]);
});

test("nor take a long text apart without paying for the parts", () => {
  const long = (text, work) => `{{ ("${text}" * ${30_000_000 / text.length})${work} | length }}`;
  expectEach(LIMIT, "jinja", [
    long("😀", "|list"),
    long("😀", "[::-1]"),
    long("\n".repeat(10), ".splitlines()"),
    long("x ", "|title"),
    long("x ", ".title()"),
    long("x ", ".swapcase()"),
    long("x ", ".split()"),
    long("<", "|escape"),
    long("é", "|tojson"),
    long("é", "|pprint").replace("é", "\\0"),
    long("%%", "|format"),
  ]);
});

test("Jinja cannot take unbounded time", () => {
  const fan = Array.from({ length: 8 }, (_, n) => [`app/fan${n}`, `{% include "fan${n + 1}" %}`.repeat(20)]);
  expectEach(
    LIMIT,
    "jinja",
    [
      "{% for x in range(99999) %}{% for y in range(99999) %}{% endfor %}{% endfor %}",
      "{% for x in [1] recursive %}{{ loop([1]) }}{% endfor %}",
      "{% macro f() %}{{ f() }}{% endmacro %}{{ f() }}",
      "{% macro f(a=f()) %}{% endmacro %}{{ f() }}",
      "{% block a %}{{ self.a() }}{% endblock %}",
      '{% include "fan0" %}',
      often("[1] * 500000", "a.insert(0, x)"),
      often('"a" * 4000000', "a | int"),
      '{{ ("a" * 3000000).rfind("a" * 1000000 ~ "b") }}',
      '{{ ("a" * 500000 ~ "b" ~ "a" * 500000) in "a" * 3000000 }}',
    ],
    { ...Object.fromEntries(fan), "app/fan8": "" },
  );
  expectEach("template-error", "jinja", ["{{ 9 ** (9 ** 9) }}", "{{ (9 ** 4000) ** 4000 }}", grow("3", "c.a * c.a")]);
});

test("templates that extend, include or import each other are refused", () => {
  const tags = ['extends "NAME"', 'include "NAME"', 'import "NAME" as m', 'include ["gone", "NAME"]'];
  expectEach(
    "include-cycle",
    "jinja",
    tags.map((tag, at) => `{% ${tag.replace("NAME", `back${at}`)} %}`),
    Object.fromEntries(tags.map((tag, at) => [`app/back${at}`, `{% ${tag.replace("NAME", `p${at}.txt`)} %}`])),
  );
});

test("what nests too deeply is refused", () => {
  const nest = (open, close) => open.repeat(20000) + 1 + close.repeat(20000);
  expectEach("bad-template", "jinja", [
    `{{ ${nest("(", ")")} }}`,
    `{{ ${nest("[", "]")} }}`,
    `{{ ${nest("not ", "")} }}`,
    `{{ ${nest("", " ~ 1")} }}`,
    `{{ ${nest("", " | string")} }}`,
    nest("{% if n %}", "{% endif %}"),
    `{% if n %}${nest("{% elif n %}", "")}{% endif %}`,
  ]);
  expectEach("bad-template", "python-format", [nest("{n:", "}"), `{n${".a".repeat(20000)}}`]);
});

test("Jinja reaches nothing of Python's or JavaScript's own", () => {
  expectEach(expect.stringMatching(/^«.*»$/), "jinja", [
    "{{ text.__class__ }}",
    "{{ text.__class__.__mro__[1].__subclasses__() }}",
    '{{ text["__class__"] }}',
    '{{ text | attr("__class__") }}',
    '{{ [text] | map(attribute="__class__") | join }}',
    '{{ "{0.__class__}".format(text) }}',
    "{{ user.__proto__ }}",
    '{{ text.constructor("return 6*7") }}',
    "{{ 1 | constructor }}",
    "{{ constructor() }}",
    "{{ 2.0 ** 99999 }}",
    '{{ "%.9999999999f" % n }}',
  ]);
  expectEach("[]", "jinja", [
    "[{{ text.constructor }}{{ text.length }}{{ user.size }}{{ user.toString }}{{ namespace().isOpen }}]",
    "[{% macro f() %}{% endmacro %}{{ f.call }}{% for x in [1] %}{{ loop.passed }}{{ loop.constructor }}{% endfor %}]",
  ]);
});

test("Jinja reads no file outside the project, and no hidden one", () => {
  const outside = makeFolder({ "secret.txt": "KEY=1" });
  const paths = [outside.path("secret.txt"), `${"../".repeat(20)}${outside.path("secret.txt")}`, "../.env", "link"];
  const outcomes = outcomesOf(
    "jinja",
    paths.map((path) => `{% include "${path}" %}`),
    { ".env": "KEY=2", "app/link": { link: outside.path("secret.txt") } },
  );
  const hole = expect.stringMatching(/^«include .*»$/);
  expect(Object.values(outcomes)).toEqual([hole, hole, "private-file", "bad-link"]);
});

test("a format string is confined too", () => {
  expectEach(LIMIT, "python-format", ["{text:9999999999}", "{n:>{wide}}", "{text:30000000}".repeat(99)]);
  expectEach(expect.stringMatching(/^«.*»$/), "python-format", [
    "{n:.9999999999f}",
    "{n:.{wide}e}",
    "{text.__class__}",
    "{user.__class__.__init__.__globals__}",
    "{user.__proto__}",
  ]);
});
