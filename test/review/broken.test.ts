// An edit after which the application would raise. Python is the oracle.
import { describe, expect, test } from "vitest";
import { findNewlyBroken } from "../../src/review/broken.js";
import { readInMemory } from "../support/memory.js";
import { askPython, PYTHON } from "../support/python.js";
import { openRandom } from "../support/random.js";

async function load(files, syntax = "jinja") {
  const settings = JSON.stringify({ sources: [{ files: "main", syntax }] });
  return (await readInMemory({ ...files, "promptbook.json": settings })).prompts[0];
}

const LIBRARY = {
  lib: "{% set LIMIT = 3 %}{% macro row(a, b=1) %}{{ a }}{% endmacro %}",
  base: "{% block b %}{{ 1 / 0 }}{% endblock %}",
};
const OPTIONS = { trimBlocks: false, lstripBlocks: false, keepTrailingNewline: false };
const INPUTS = { on: true, docs: ["a"], n: 2, s: "x", pair: { a: 1 }, grade: "A" };

const RAISING = {
  jinja: [
    '{{ "top " + docs|length }}',
    '{{ "top " + s + docs|length }}',
    '{{ "top " ~ n + 1 }}',
    '{{ (n + 1) + "th" }}',
    "{{ 1 / 0 }}",
    "{{ n // 0 }}",
    "{{ docs|length % 0 }}",
    "{% set zero = 0 %}{{ n / zero }}",
    '{% if on %}{% set k = docs|length %}{% if k > 0 %}{{ "top " + k }}{% endif %}{% endif %}',
    '{% for d in docs %}{{ "Item " + loop.index }}{% endfor %}',
    '{% for i in range(n) %}{{ i + ". " }}{% endfor %}',
    '{{ docs|length > "3" }}',
    "{{ docs|select|length }}",
    "{{ docs|length|join }}",
    "{% for d in docs|length %}{% endfor %}",
    '{{ [n]|sum + " in all" }}',
    "{{ (docs|length).upper() }}",
    '{% from "lib" import LIMIT %}\n{{ "top " + LIMIT }}',
    '{% import "lib" as lib %}\n{{ "top " + lib.LIMIT }}',
    '{% set k = docs|length %}\n{% block b %}{{ "top " + k }}{% endblock %}',
    '{% set k = 3 %}\n{% macro m() %}{{ "top " + k }}{% endmacro %}{{ m() }}',
    "{% set a, b = 1, 2, 3 %}",
    "{{ s|truncate(lenght=5) }}",
    '{{ s|replace("a") }}',
    "{{ n is divisibleby }}",
    '{{ "%s and %s" % (s,) }}',
    '{{ "%s and %s"|format(s) }}',
    '{{ "{} and {}".format(s) }}',
    '{{ range("3") }}',
    "{% set seen = [] %}{{ seen.push(1) }}",
    "{% macro m(a) %}{{ a }}{% endmacro %}{{ m(1, 2) }}",
    "{% macro m() %}{{ 1 / 0 }}{% endmacro %}{{ m() }}",
    '{% from "lib" import row %}{{ row(1, c=2) }}',
    '{% from "lib" import rwo %}{{ rwo(1) }}',
    '{% import "lib" as lib %}{{ lib.rwo(1) }}',
    '{% extends "base" %}',
    '{% extends "base" %}{% block b %}{{ super() }}{% endblock %}',
    '{% include "base" %}',
  ],
  "python-format": ["{grade: A or B}", "{n:.2d}", "{s!r:d}", "{n:,s}"],
};

const WORKING = {
  jinja: [
    '{{ "top " ~ docs|length }}',
    '{{ "top " + s }}{{ "top " + docs|length|string }}{{ "-" * docs|length }}',
    '{{ "%d" % 0 }}{% set f = "%d" ~ s %}{{ f % 0 }}{{ "%(a)s" % pair }}{{ "%(a)s" % {"a": n} }}',
    "{% if false %}{{ 1 / 0 }}{% endif %}{{ 1 if true else 1 / 0 }}{{ false and 1 / 0 }}",
    "{% set zero = 0 %}{% if on and zero %}{{ 1 / zero }}{% endif %}",
    '{% set v = 1 %}{% if on %}{% set v = "a" %}{% endif %}{{ v + "b" }}',
    '{% set v = docs|length %}{% if v is string %}{{ v + "b" }}{% endif %}',
    '{% set v = 1 %}{% for v in docs %}{{ v + "b" }}{% endfor %}',
    '{% set ns = namespace() %}{% set ns.v = 1 %}{% for d in docs %}{% set ns.v = d %}{% endfor %}{{ ns.v + "b" }}',
    "{% set l = [] %}{{ l.append(1) }}{{ 1 / l|length }}",
    '{{ "a" + s }}\n{% set s = 1 %}',
    '{% if not on %}{% set s = 1 %}{% endif %}\n{% block b %}{{ "a" + s }}{% endblock %}',
    '{% from "lib" import LIMIT %}\n{% if LIMIT is string %}{{ "top " + LIMIT }}{% endif %}',
    "{% for d in [] %}{{ 1 / 0 }}{% endfor %}",
    "{% macro m() %}{{ 1 / 0 }}{% endmacro %}",
    "{% macro m() %}{{ varargs }}{{ kwargs }}{% endmacro %}{{ m(1, a=2) }}",
    '{% from "lib" import other %}{% if other is defined %}{{ other() }}{% endif %}',
    '{% extends "base" %}{{ 1 / 0 }}{% block b %}{% endblock %}{% block unused %}{{ 1 / 0 }}{% endblock %}',
    '{{ docs|select|list|length }}{{ pair.keys() - ["a"] }}',
  ],
  "python-format": ["{n:.2f} {s:>10} {n:,d} {s!r:>5} {s:{n}} {n:z.1f}"],
};

const toCases = (table) =>
  Object.entries(table).flatMap(([syntax, texts]: [string, string[]]) =>
    texts.map((main) => ({ syntax, options: OPTIONS, files: { ...LIBRARY, main }, context: INPUTS })),
  );

async function listBroken(cases) {
  const prompts = await Promise.all(cases.map(({ files, syntax }) => load(files, syntax)));
  return cases.filter((_, at) => findNewlyBroken(undefined, prompts[at]).length > 0);
}

const textsOf = (cases) => cases.map(({ files }) => files.main);

test("what raises whatever the inputs is broken", async () => {
  const cases = toCases(RAISING);
  expect(textsOf(await listBroken(cases))).toEqual(textsOf(cases));
});

test("what can succeed is not", async () => {
  const cases = [...toCases(WORKING), ...toCases({ "python-format": ["{day:%d %B}"], jinja: ["{{ s | money }}"] })];
  for (const { files, syntax } of cases) expect((await load(files, syntax)).errors).toEqual([]);
  expect(textsOf(await listBroken(cases))).toEqual([]);
});

function writeExpression(random, depth) {
  const { pick, any } = random;
  const inner = () => writeExpression(random, depth - 1);
  const leaf = () => pick("x", "x", "x", "0", "2", "1.5", '"a"', '"%s"', '"%d %s"', "none", "true", "[]", "[1]", "{}");
  const signs = "+ + - * / // % ** ~ < >= == in".split(" ");
  const filters = `length int float round round(1) abs string upper trim list sort first last join join(",") max select
    unique items dictsort tojson default(1) format(x) format(1,x) replace("a",x) indent(2) wordcount sum`.split(/\s+/);
  if (depth === 0) return leaf();
  return any(
    leaf,
    () => `(${inner()} ${pick(...signs)} ${inner()})`,
    () => `(${inner()} ${pick(...signs)} ${inner()})`,
    () => `(${inner()} | ${pick(...filters)})`,
    () => `(${inner()} | ${pick(...filters)})`,
    () => pick(`(-${inner()})`, `(${inner()}, ${inner()})`, `[${inner()}]`, `range(${inner()})`, `(${inner()})[1:]`),
  );
}

describe.skipIf(!PYTHON)("Python agrees", () => {
  test("on each example", () => {
    const [raising, working] = [toCases(RAISING), toCases(WORKING)];
    const [failed, rendered] = [askPython(raising), askPython(working)];
    expect(textsOf(raising.filter((_, at) => failed[at] !== null))).toEqual([]);
    expect(textsOf(working.filter((_, at) => rendered[at] === null))).toEqual([]);
  });

  test("on random expressions, with inputs of every type", async () => {
    const runs = Number(process.env.PROMPTBOOK_RUNS ?? 1500);
    const texts = Array.from({ length: runs }, (_, seed) => `{% set v = ${writeExpression(openRandom(seed), 3)} %}`);
    const broken = await listBroken(toCases({ jinja: texts }));
    const tries = broken.flatMap((item) =>
      [2, 0, 1.5, "a", "%s", [1], [], { a: 1 }].map((x) => ({ ...item, context: { x } })),
    );
    const results = askPython(tries);
    expect(broken.length).toBeGreaterThan(runs / 10);
    expect(textsOf(tries.filter((_, at) => results[at] !== null))).toEqual([]);
  });
});

describe("a change that loses a name", () => {
  const codesOf = async (before, after, syntax?) =>
    findNewlyBroken(await load(before, syntax), await load(after, syntax)).map(({ code, line }) => `${code}:${line}`);

  test.each([
    ["jinja", '\n{% if vip %}{% include "tone" %}{% endif %}'],
    ["jinja", '\n{% extends "tone" %}'],
    ["jinja", '\n{% import "tone" as t %}'],
    ["nunjucks", '\n{% include "tone" %}'],
    ["handlebars", "\n{{#if vip}}{{> tone}}{{/if}}"],
  ])("in %s, %j", async (syntax, main) => {
    const before = { main, tone: "Be kind." };
    const misspelt = { ...before, main: main.replace("tone", "tnoe") };
    expect(await codesOf(before, { main, voice: "Be kind." }, syntax)).toEqual(["missing-template:2"]);
    expect(await codesOf(before, misspelt, syntax)).toEqual(["missing-template:2"]);
    expect(await codesOf(before, { main: main.replace("tone", "voice"), voice: "Be kind." }, syntax)).toEqual([]);
    expect(await codesOf(misspelt, { ...misspelt, main: `Hello.\n${misspelt.main}` }, syntax)).toEqual([]);
  });

  test("a name that was never found, or that may be missing, is no loss", async () => {
    const before = { main: '{% include "tone" ignore missing %}', tone: "Be kind." };
    expect(await codesOf(before, { main: before.main })).toEqual([]);
    expect(await codesOf({ main: "Hello." }, { main: '{% include "builtin" %}' })).toEqual([]);
  });

  test("a macro that is renamed in its definition only", async () => {
    const main = "{% macro row() %}-{% endmacro %}\n{% if a %}{{ row() }}{% endif %}";
    for (const syntax of ["jinja", "nunjucks"])
      expect(await codesOf({ main }, { main: main.replace("row", "line") }, syntax)).toEqual(["missing-macro:2"]);
  });

  test("a fault that was there is not new, and its twin is", async () => {
    expect(await codesOf({ main: "{{ 1 / 0 }}" }, { main: "Hello.\n{{ 1 / 0 }}" })).toEqual([]);
    expect(await codesOf({ main: "{{ 1 / 0 }}" }, { main: "{{ 1 / 0 }}\n{{ 1 / 0 }}" })).toHaveLength(1);
  });
});
