// Seeded Handlebars templates, with partials, over one context.
import { openRandom } from "./random.js";

export const CONTEXT = {
  name: "Ada & <b>",
  empty: "",
  zero: 0,
  n: 3,
  yes: true,
  no: false,
  nothing: null,
  lines: "one\n\ntwo\n",
  none: [],
  words: ["a", "b'", "c"],
  user: { name: "Bo", tags: ["x", "y"], zero: 0, "a.b": "dotted", boss: { name: "Cy" } },
  rows: [
    { name: "r1", tags: ["t"], yes: true },
    { name: "r2", tags: [], yes: false, n: 9 },
  ],
  loop: "a variable named loop",
  this2: "a variable named this2",
};

const NAMES = [
  ...Object.keys(CONTEXT),
  "tags",
  "boss",
  "missing",
  "user.name",
  "user.boss.name",
  "user.tags",
  "user.[a.b]",
];
const OTHERS = [
  "this",
  ".",
  "this.name",
  "./n",
  "words.[1]",
  "words.length",
  "rows.[0].name",
  "@root.name",
  "@root.user.name",
];
const DATA = ["@index", "@key", "@first", "@last", "@../index", "@../key", "it", "it.name", "place"];

/** With `compat`, it leaves out inline partials and `../`, on which we differ there in rare cases. */
export function writeHandlebars(seed, { dotprompt = false, compat = false } = {}) {
  const { pick, any, some, below } = openRandom(seed);
  const path = () =>
    any(
      () => pick(...NAMES),
      () => pick(...NAMES),
      () => pick(...OTHERS),
      () => pick(...DATA),
      () => (compat ? "" : pick("../", "../../")) + pick("name", "n", "this", "yes"),
    );
  const value = () =>
    below(8) > 0 ? path() : pick('"a"', "3", "true", "null", '(lookup user "name")', "(lookup @root.words @index)");
  const many = () =>
    pick("words", "rows", "user", "tags", "user.tags", "none", "missing", "@root.rows", "yes", "no", "boss");
  const tag = (inside) => `{{${below(9) ? "" : "~"}${inside}${below(9) ? "" : "~"}}}`;
  // Without escaping, the engine adds two numbers that start a block, so a text goes before each value.
  const print = (inside) => `:${pick("", " ")}${tag(inside)}`;
  const text = () => pick("a", "b ", " ", "\n", "\n  ", "c\n", "\n\n", "\\{{x}} ", "{ } ");

  function nodes(depth, partials) {
    const body = () => nodes(depth - 1, partials);
    const block = (name, args, sign = "#") =>
      tag(`${sign}${name}${args && ` ${args}`}`) + body() + (below(3) ? "" : tag("else") + body()) + tag(`/${name}`);
    const given = () => pick("", "", "", " @root.user", ` name=${value()}`, ` rows.[1] n=${value()}`);
    const leaves = [
      text,
      text,
      text,
      () => print(path()),
      () => print(path()),
      () => `:{{{${path()}}}} `,
      () => tag("! note "),
    ];
    if (partials.length > 0)
      leaves.push(() => pick("", "\n  ") + tag(`> ${pick(...partials)}${given()}`) + pick("", "\n"));
    if (dotprompt)
      leaves.push(
        () => tag(`role "${pick("system", "user", "model", "tool")}"`),
        () => tag(pick("history", 'section "s"', 'media url="u" contentType="image/png"', "media url=@root.user.name")),
        () => print(`json ${pick("this", "user", "words", "n", "missing")}${pick("", " indent=2")}`),
      );
    const blocks = [
      () => block(pick("if", "unless"), value() + (below(6) ? "" : " includeZero=true")),
      () => `${tag(`#if ${value()}`)}${body()}${tag(`else if ${value()}`)}${body()}${tag("/if")}`,
      () => block("each", many() + pick("", "", " as |it place|")),
      () => block("with", pick("user", "boss", "this", "missing", "zero", "rows.[0]", "@root") + pick("", " as |it|")),
      () => block(many(), "", pick("#", "#", "^")),
      () => `${tag(`#> ${pick("frame", "absent")}${given()}`)}${body()}{{/NAME}}`.replace(/^(\W+(\w+).*)NAME/s, "$1$2"),
      ...(!compat ? [() => `{{#*inline "own${depth}"}}${body()}{{/inline}}${tag(`> own${depth}${given()}`)}`] : []),
      ...(dotprompt ? [() => block(pick("ifEquals", "unlessEquals"), `${value()} ${value()}`)] : []),
    ];
    return some(4, () => any(...leaves, ...(depth > 0 ? blocks : []))).join("");
  }
  const partials = { inner: nodes(1, []), outer: nodes(1, ["inner"]), frame: `[${nodes(0, [])}{{> @partial-block}}]` };
  return { template: `${nodes(3, ["inner", "outer"])}.`, partials };
}
