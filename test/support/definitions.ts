// Random templates that are mostly variables, macros, imports and includes, over so few names that these keep hiding each other.
import { haveEqualOutlines } from "../../src/analysis/outline/outline.js";
import { openRandom } from "./random.js";
import { loadTemplate } from "./templates.js";

/** Picks as `seed` says, but for the picks whose numbers are in `edits`. So two texts from one seed differ in just those choices. */
export function openChoices(seed, edits: number[] = []) {
  let picks = 0;
  const at = (path) => {
    const { below } = openRandom([...path].reduce((sum, each) => (Math.imul(sum, 31) + each.charCodeAt(0)) | 0, seed));
    let parts = 0;
    return {
      pick: (...items) => items[(below(items.length) + Number(edits.includes(picks++))) % items.length],
      /** A part has a stream of its own, so that editing it leaves its neighbours alone. */
      part: () => at(`${path}.${parts++}`),
    };
  };
  return { ...at(""), count: () => picks };
}

/** Makes one edit or several to each of some random projects, and lists the pairs whose outlines are equal. */
export async function listEqualEdits(syntax, write, runs) {
  const same = [];
  for (let seed = 0; seed < runs; seed++) {
    const choices = openChoices(seed);
    const before = write(choices);
    const [old, { below }] = [await loadTemplate(syntax, before), openRandom(seed)];
    for (const count of old.errors.length > 0 ? [] : [1, 1, 2, 3]) {
      const after = write(
        openChoices(
          seed,
          Array.from({ length: count }, () => below(choices.count())),
        ),
      );
      const fresh = JSON.stringify(after) !== JSON.stringify(before) && (await loadTemplate(syntax, after));
      if (fresh?.errors?.length === 0 && haveEqualOutlines(old, fresh)) same.push([before, after]);
    }
  }
  return same;
}

const USER = { name: " Ann ", tags: ["x", "y"] };

export const CONTEXTS = [
  { a: "A", b: "B", p: "P", yes: true, xs: ["1", "2"], user: USER, tone: "warm" },
  { a: "", p: " p ", yes: false, xs: ["3"], user: USER, tone: "cold" },
  { b: "b ", yes: true, xs: [], user: { name: "" }, tone: "cold" },
  { a: "one", yes: false, xs: ["4", "5", "6"], tone: "warm" },
];

/** `where` says which macros and files a body may use. */
function writeBody({ pick, part }, depth, where) {
  const { isJinja, macros = [], files = [] } = where;
  const node = ({ pick, part }) => {
    const name = () => pick("a", "b", "p");
    const body = (more = {}) => writeBody(part(), depth - 1, { ...where, ...more });
    const value = () =>
      pick(
        () => pick('"one"', '"two "', '""', "1", "true", "false"),
        () => pick('"one"', '" three"'),
        name,
        () => `"<" ~ ${name()}`,
        () => pick("user.name", `${name()} | default("d")`, `${name()} | string | upper`, 'xs | join("+")'),
        () => (where.inLoop ? "loop.index" : `${name()} if yes else "no"`),
        ...(isJinja ? [() => pick("xs | select | list", "xs | length")] : []),
      )();
    const call = () =>
      `${pick(...macros)}(${pick(
        value,
        value,
        () => "",
        () => `${value()}, ${value()}`,
        () => `b=${value()}`,
      )()})`;
    const leaves = [
      () => pick("Yes.", "No. ", "\n"),
      () => `{{ ${name()} }}`,
      () => `[{{ ${value()} }}]`,
      () => `{% set ${name()} = ${value()} %}`,
      () => `{% set ${name()} = ${value()} %}`,
      ...macros.map(() => () => `{{ ${call()}${pick("", "", " | trim")} }}`),
      ...files.map((file) => () => `{% include "${file}" %}`),
      ...(isJinja
        ? [
            () =>
              pick(
                where.isModule ? "" : "{% if loop is defined %}{{ loop.index }}{% endif %}",
                '{% do xs.append("z") if xs and xs | length < 3 %}',
              ),
          ]
        : []),
      ...(files.length > 1
        ? [
            () => `{% set f = "${pick(...files)}" %}{% include f %}`,
            () => pick('{% include "tone/" ~ tone %}', `{% include "${files[0]}" if yes else "${files[1]}" %}`),
          ]
        : []),
    ];
    const blocks = [
      () =>
        `{% if ${pick("yes", name(), `${name()} == "one"`, `${name()} is defined`)} %}${body()}${pick("", `{% else %}${body()}`)}{% endif %}`,
      () => `{% for ${name()} in ${pick("xs", "[7, 8]")} %}${body({ inLoop: true })}{% endfor %}`,
      () => `{% set ${name()} %}${body()}{% endset %}`,
      () =>
        `{% if ${pick("yes", name())} %}{% set c = ${value()} %}${pick("", `{% else %} {% set c = ${value()} %}`)}{% endif %}${body()}{{ c }}`,
      ...(isJinja ? [() => `{% with ${name()} = ${value()} %}${body()}{% endwith %}`] : []),
      ...(where.hasWrap ? [() => `{% call(${name()}) wrap(${value()}) %}${body()}{% endcall %}`] : []),
    ];
    return pick(...leaves, ...(depth > 0 ? blocks : []))();
  };
  return Array.from({ length: pick(1, 2, 3, 4) }, () => node(part())).join("");
}

function writeMacro({ pick, part }, name, where) {
  const [first, fallback] = [pick("p", "a"), pick('"dflt"', '""', ...(where.isJinja ? ["yes"] : []))];
  return `{% macro ${name}(${first}, b=${fallback}) %}${writeBody(part(), 1, where)}{% endmacro %}`;
}

/** The files of a prompt called `main`. */
export function writeDefinitions({ pick, part }, syntax) {
  const isJinja = syntax === "jinja";
  const body = (depth, where = {}) => writeBody(part(), depth, { isJinja, ...where });
  const macro = (name, where = {}) => writeMacro(part(), name, { isJinja, ...where });
  const shared = { "tone/warm": body(0), "tone/cold": body(0), leaf: body(1), part: body(1, { files: ["leaf"] }) };
  if (!isJinja) {
    const lead = `${body(0)}${macro("m")}${macro("n", { macros: ["m"] })}`;
    return { ...shared, main: lead + body(2, { macros: ["m", "n"], files: ["part", "leaf"] }) };
  }
  const lib = `{% set ${pick("a", "c")} = ${pick('"lib"', '"other"')} %}{% set c = c ~ "!" %}\n${macro("k", { isModule: true })}\n${macro("j", { macros: ["k"], isModule: true })}`;
  const context = pick("", " with context");
  const [link, macros] = pick(
    [`{% import "lib" as lib${context} %}{{ lib.c }}`, ["lib.j", "lib.k"]],
    [`{% from "lib" import j, k as q, c${context} %}{{ c }}`, ["j", "q"]],
  );
  const wrap = `{% macro wrap(p) %}({{ caller(${pick("p", '"in"')}) }}{{ a }}){% endmacro %}`;
  const lead = `${body(0)}${link}${macro("m", { files: ["leaf"] })}${macro("n", { macros: ["m"] })}${wrap}`;
  const main = lead + body(2, { macros: ["m", "n", ...macros], files: ["part", "leaf"], hasWrap: true });
  return { ...shared, lib, main };
}
