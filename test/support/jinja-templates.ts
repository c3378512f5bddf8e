// Random Jinja. Values are mostly of the type that is wanted, so that most templates render.
import { openRandom } from "./random.js";

export const CONTEXT = {
  s: "Hello, wide-ranging world",
  t: ' it\'s <b>"é😀"</b> & more\n\n  two  lines ',
  blank: "",
  digits: "42",
  n: 3,
  big: 1234567,
  neg: -7,
  f: 2.675,
  small: 0.00001,
  yes: true,
  no: false,
  nil: null,
  xs: ["b", "A", "c", "b"],
  ns: [3, 1, 2],
  none_yet: [],
  d: { z: 1, a: "two", m: [null, 1.5] },
  us: [
    { name: "Bo", age: 30, on: true },
    { name: "al", age: 17, on: false },
    { name: "Cy", age: 30, on: null },
  ],
};

const split = (text) => text.trim().split(/\s*;\s*/);
const OF_TEXT = split(`
  |upper; |lower; |title; |capitalize; |trim; |trim("H d"); |e; |safe; |string; |reverse; |first; |last; |center(30); |center(31); |indent; |indent(2, true);
  |indent(width="> ", blank=true); |truncate(9); |truncate(12, true, "~", 0); |truncate(length=10, leeway=1); |wordwrap(7); |wordwrap(12, false); |striptags;
  |wordwrap(5, wrapstring="/", break_on_hyphens=false); |replace("l", "L"); |replace("", "-", 3); |urlencode; |tojson; |default("x", true); |forceescape; |pprint;
  .strip(); .lstrip(" i"); .rstrip(); .title(); .swapcase(); .capitalize(); .upper(); .replace("o", "0", 1); .zfill(5); .ljust(30, "."); .rjust(4); .removeprefix("He");
  .removesuffix(""); .join(xs); .casefold(); [1:]; [:-2]; [::-1]; [2:9:3]; [-3:]; [0]; [-1]; [99]; .partition(" ")[2]; .rpartition("l")[0]; .format(); * 2`);
const TEXT_TO_LIST = split(
  `.split(); .split("l"); .split(" ", 1); .split(None, 1); .rsplit(" ", 1); .rsplit(maxsplit=1); .splitlines(); .splitlines(true); |list`,
);
const TEXT_TO_NUMBER = split(
  `|length; |wordcount; |int; |int(-1); |float; |int(base=16); .count("l"); .find("w"); .rfind("l", 0, 5); .count("")`,
);
const OF_LIST = split(`
  |sort; |sort(reverse=true); |sort(case_sensitive=true); |reverse|list; |unique|list; |list; [1:]; [::-1]; [:n]; |select|list; |reject("equalto", "b")|list;
  |map("string")|list; |batch(2)|list; |batch(3, 0)|list; |slice(2)|list; |slice(3, "-")|list; |select("string")|map("upper")|list; .copy(); * 2`);
const LISTS = split(`
  xs; ns; none_yet; d|list; d.values()|list; d|dictsort; d.items()|list; range(n)|list; range(5, neg, -4)|list; us|map(attribute="name")|list;
  us|map(attribute="x", default=0)|list; us|selectattr("on")|list; us|rejectattr("age", "gt", 20)|list; us|sort(attribute="age,name"); us|groupby("age");
  us|unique(attribute="age")|list; us|selectattr("name", "in", ["Bo"])|list; d|items|list`);
const OF_NUMBER = split(`|abs; |round; |round(2); |round(-1); |round(1, "ceil"); |round(0, "floor"); |int; |float`);
const TESTS = split(
  `defined; undefined; none; string; number; integer; float; mapping; sequence; iterable; boolean; true; false; lower; upper; escaped; eq(3); ne "b"; in(xs); sameas none`,
);
const PERCENTS = split(`%s; %r; %5s; %-5s; %.3s; %d; %05d; %+d; %x; %#o; %f; %.2f; %8.3f; %e; %g; %.0f; %%%s`);
export const SPECS = split(
  `; !r; !s; !a; :5; :>8; :*^9; :<4; :.2; :05; :+d; :,; :_; :#x; :b; :.2f; :10.1f; :.0f; :.1%; :e; :.3g; :,.2f; :08.2f; : d; :=+6; :s; !r:>9`,
);

export function writeJinja(seed) {
  const { pick, any, some, below } = openRandom(seed);
  const deeper = (make) => (depth) => (depth > 0 ? `(${make(depth - 1)})` : make(0));
  const variable = () => pick("v", "w", "v", "w", "item", "s", "n");
  const text = deeper((depth) =>
    depth === 0
      ? pick(
          "s",
          "t",
          "s",
          "t",
          "blank",
          "digits",
          "d.a",
          "us[0].name",
          "d['a']",
          '"a\\n\\"b\\" \\q"',
          "'x' 'y'",
          '"}}"',
        )
      : any(
          () => text(depth) + pick(...OF_TEXT),
          () => text(depth) + pick(...OF_TEXT),
          () => `${value(depth)} ~ ${value(depth)}`,
          () => `${text(depth)} + ${text(depth)}`,
          () => `${list(depth)}|join(${pick("", '", "')})`,
          () => `${value(depth)}|${pick("tojson", "tojson(2)", "string", "pprint")}`,
          () =>
            `"${pick(...PERCENTS)}"${any(
              () => `|format(${number(depth)})`,
              () => ` % ${value(depth)}`,
            )}`,
          () => `"{${pick(...SPECS)}}".format(${pick(number, text)(depth)})`,
          () => `${number(depth)}|filesizeformat(${pick("", "true")})`,
        ),
  );
  const number = deeper((depth) =>
    depth === 0
      ? pick("n", "big", "neg", "f", "small", "yes", "0", "2", "2.5", "1.0", "1e3", "0.1", "10", "1_000", "d.z")
      : any(
          () => `${number(depth)} ${pick("+", "-", "*", "/", "//", "%")} ${number(depth)}`,
          () => `${number(0)} ${pick("+", "-", "*")} ${number(0)} ${pick("*", "//", "-", "%")} ${number(0)}`,
          () => `${number(depth)} ** ${pick("2", "3", "0")}`,
          () => `-${number(depth)}`,
          () => number(depth) + pick(...OF_NUMBER),
          () => text(depth) + pick(...TEXT_TO_NUMBER),
          () =>
            pick(
              "ns|sum",
              "ns|max",
              "us|sum(attribute='age')",
              "ns.index(2)",
              "xs.count('b')",
              `${list(depth)}|length`,
            ),
        ),
  );
  const list = deeper((depth) =>
    depth === 0
      ? `(${pick(...LISTS)})`
      : any(
          () => list(depth) + pick(...OF_LIST),
          () => text(depth) + pick(...TEXT_TO_LIST),
          () => `[${some(3, () => value(depth)).join(", ")}]`,
          () => `${list(depth)} + ${list(depth)}`,
        ),
  );
  const flag = deeper((depth) =>
    any(
      () => `${value(depth)} is ${pick("", "not ")}${pick(...TESTS)}`,
      () => `${number(depth)} ${pick("<", "<=", ">", "==", "!=")} ${number(depth)}${pick("", "", ` < ${number(0)}`)}`,
      () => `${text(depth)} ${pick("<", "==", "in", "not in")} ${text(depth)}`,
      () => `${value(depth)} ${pick("==", "!=")} ${value(depth)}`,
      () => `${value(depth)} ${pick("in", "not in")} ${pick(list(depth), "d")}`,
      () => `${pick("", "not ")}${value(depth)} ${pick("and", "or")} ${value(depth)}`,
      () => `${number(depth)} is ${pick("odd", "even", "divisibleby 3")}`,
      () => text(depth) + pick('.startswith("He")', '.endswith(("d", " "))', ".isdigit()", ".isalpha()", ".isspace()"),
    ),
  );
  const value = deeper((depth) =>
    depth === 0
      ? any(
          () => text(0),
          () => number(0),
          () => list(0),
          variable,
          () => pick("nil", "no", "d", "d.nope", "d.get('q')", "d.get('q', 1)", "None"),
        )
      : any(
          ...[text, text, number, list, flag].map((make) => () => make(depth)),
          () => `${value(depth)} if ${flag(depth)}${pick("", ` else ${value(depth)}`, ` else ${value(depth)}`)}`,
          () => `${value(depth)}|default(${value(0)})`,
          () => `${list(depth)}${pick("|first", "|last", "[0]", "[-1]", "|min", "|max")}`,
          () =>
            pick(
              `{"k": ${value(depth)}, 1: 2}`,
              `${value(depth)}, ${value(0)}`,
              `dict(a=${value(depth)})`,
              "d.items()",
              "d.keys()",
            ),
        ),
  );

  const sign = () => pick("", "", "", "", "-", "+");
  const tag = (inside) => `{%${sign()} ${inside} ${sign()}%}`;
  const print = (inside) => `{{${pick("", "", "", "-")} ${inside} ${pick("", "", "", "-")}}}`;
  const gap = () => pick("", "", " ", "\n", "\n  ", "a\n\t", "\n\n", "word ");
  let blocks = 0;
  function body(depth, where) {
    const inner = (more = {}) => body(depth - 1, { ...where, ...more });
    const pair = (opening, more?) => tag(opening) + inner(more) + tag(`end${opening.split(/[ (]/)[0]}`);
    const flat = [
      () => print(value(below(3))),
      () => print(value(2)),
      () => print(variable()),
      () => tag(`set ${variable()} = ${value(1)}`),
      () => pick(`{#${sign()} note ${sign()}#}`, `{% raw ${pick("", "-")}%}\n {{ s }} ${gap()}${tag("endraw")}`),
      () =>
        pick(
          tag("set v, w = 1, s"),
          tag("do ns.append(n)"),
          tag("set _ = d.update(q=1)"),
          print("xs.pop()"),
          tag("set c.k = c.k + 1") + print("c.k"),
        ),
      () => print(pick("m(1)", "m(s, y=n)", "m(v, 2)|upper", "m()")),
      ...(where.isLoop
        ? [
            () =>
              print(
                `loop.${pick("index", "index0", "first", "last", "length", "revindex", "previtem", "nextitem", "cycle(1, 2)", "changed(item)")}`,
              ),
          ]
        : []),
      ...(where.mayJump ? [() => `{% if ${flag(0)} %}${tag(pick("break", "continue"))}{% endif %}`] : []),
      ...(where.mayLink
        ? [
            () =>
              pick(
                tag('include "part"'),
                tag('include "part" without context'),
                tag('include ["gone", "part"]'),
                tag('include "gone" ignore missing'),
              ),
          ]
        : []),
      ...(where.mayLink
        ? [
            () =>
              pick(
                `{% import "lib" as lib ${pick("", "with context")} %}{{ lib.wrap(n) }}{{ lib.k }}`,
                '{% from "lib" import wrap as u %}{{ u(s) }}',
              ),
          ]
        : []),
      ...(where.hasSuper ? [() => print(pick("super()", "super()|trim"))] : []),
    ];
    const apart = { mayJump: false, mayBlock: false };
    const nested = [
      () =>
        `${tag(`if ${value(1)}`)}${inner()}${pick("", tag(`elif ${flag(0)}`) + inner())}${pick("", tag("else") + inner())}${tag("endif")}`,
      () => {
        const head = pick(
          `item in ${list(1)}`,
          `item in ${list(0)} if ${flag(0)}`,
          "v, w in d.items()",
          "item in xs|select",
        );
        return (
          tag(`for ${head}`) +
          inner({ isLoop: true, mayJump: true }) +
          pick("", tag("else") + inner({ mayJump: false })) +
          tag("endfor")
        );
      },
      () => pair(`set ${variable()}${pick("", " | upper")}`, apart),
      () => pair(`filter ${pick("upper", "trim|indent(2)")}`, apart),
      () => pair(`with ${variable()} = ${value(1)}`),
      () => pair("call(item) each(ns)", { ...apart, hasSuper: false }),
      ...(where.mayBlock
        ? [() => pair(`block b${blocks++}${pick("", " scoped")}`, { mayJump: false, isLoop: false })]
        : []),
    ];
    return some(3, () => gap() + any(...flat, ...(depth > 0 ? [...nested, ...nested] : []))).join("") + gap();
  }
  const head = () =>
    `{% set c = namespace(k=0) %}{% macro m(x, y="why") %}{{ x }}{{ y }}{{ v }}{% endmacro %}{% macro each(all) %}{% for a in all[:2] %}<{{ caller(a) }}>{% endfor %}{% endmacro %}`;
  const base = `${head() + body(1, { mayBlock: true })}{% block main %}${body(1, {})}{% endblock %}`;
  const main = any(
    () => head() + body(2, { mayLink: true }),
    () => head() + body(2, { mayLink: true, mayBlock: true }),
    () => print(value(3)),
    () =>
      `${gap()}{% extends "base" %}${head()}${body(0, {})}{% block main %}${body(1, { mayLink: true, hasSuper: true })}{% endblock %}`,
  );
  const lib = `{% set k = 5 %}{% macro wrap(x) %}[{{ x }}{{ s }}{{ k }}]{% endmacro %}ignored`;
  const options = {
    trimBlocks: pick(true, false),
    lstripBlocks: pick(true, false),
    keepTrailingNewline: pick(true, false, false),
  };
  return { syntax: "jinja", options, context: CONTEXT, files: { main, base, part: head() + body(1, {}), lib } };
}

/** Few values and many scopes: three generations, includes and imports that all set and read the same names. */
export function writeJinjaFamily(seed) {
  const { pick, any, some, below } = openRandom(seed);
  const name = () => pick("v", "w", "s");
  let count = 0;
  function write({ links = [], parent = undefined }) {
    const blocks = ["a", "b", "c"];
    function body(depth, where) {
      const pair = (opening, more = {}) =>
        `{% ${opening} %}${body(depth - 1, { ...where, ...more })}{% end${opening.split(/[ (]/)[0]} %}`;
      const block = () =>
        blocks.length > 0
          ? pair(`block ${blocks.splice(below(blocks.length), 1)}${pick("", "", " scoped")}`, { isBlock: true })
          : "";
      const macro = () => (where.isMacro ? "" : pair(`macro m(${pick("", "v=0")})`, { isMacro: true, isBlock: false }));
      const flat = [
        () => `t${count++} `,
        () => `{{ ${name()} }}`,
        () => `[{{ ${name()} }}]`,
        () => `{% set ${name()} = ${pick(count++, count++, `${name()} ~ "+"`)} %}`,
        () => (where.isMacro ? "" : "{% if m is defined %}{{ m() }}{% endif %}"),
        () => pick("", "{% if loop is defined %}{{ loop.index }}{% endif %}", "{{ caller is defined }}"),
        ...links.map(
          (link) => () =>
            pick(
              `{% include "${link}" %}`,
              `{% include "${link}" %}`,
              `{% include "${link}" if yes else "gone" %}`,
              `{% import "${link}" as lib ${pick("", "with context")} %}{{ lib.v }}`,
            ),
        ),
        ...(where.isBlock && parent
          ? [() => pick("{{ super() }}", "{{ super() | trim }}", "{{ super is defined }}")]
          : []),
      ];
      const nested = [
        () => pair(`if ${pick("yes", "no", name())}`),
        () => pair(`for ${name()} in [1, 2]`),
        () => pair(`with ${name()} = ${count++}`),
        () => pair(pick(`set ${name()}`, "filter upper")),
        macro,
        () => `{% macro wrap() %}<{{ caller() }}>{% endmacro %}${pair("call wrap()", { isBlock: false })}`,
        ...(where.isMacro ? [] : [block, block, block]),
      ];
      // Most else is refused at the top of a child, so it is rare there.
      const usual = parent && depth === 2 && below(10) > 0 ? [macro, block, block, block] : nested;
      return some(depth > 1 ? 5 : 3, () => any(...flat, ...(depth > 0 ? usual : []))).join("");
    }
    const closure = () => `{% set ${name()} = ${count++} %}{% macro m() %}{{ ${name()} }}{% endmacro %}`;
    const link = `{% extends "${parent}" %}`;
    const lead = parent
      ? pick("", body(0, {}), closure()) + pick(link, link, link, `{% if yes %}${link}{% endif %}`)
      : "";
    return lead + body(2, {});
  }
  const files = {
    main: write({ links: ["part", "leaf"], parent: pick(undefined, "base", "middle", "middle") }),
    middle: write({ links: ["leaf"], parent: "base" }),
    base: write({ links: ["leaf"] }),
    part: write({ links: ["leaf"], parent: pick(undefined, undefined, "base") }),
    leaf: write({}),
  };
  const options = { trimBlocks: false, lstripBlocks: false, keepTrailingNewline: false };
  return { syntax: "jinja", options, context: CONTEXT, files };
}
