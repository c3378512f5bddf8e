// An application's engine has helpers, partials and objects that promptbook never sees. Equal outlines must render alike there too.
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { listEqualEdits } from "../support/definitions.js";
import { askPython, PYTHON } from "../support/python.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 150);

function writeBody({ pick, part }, depth, partials) {
  const node = ({ pick, part }) => {
    const body = () => writeBody(part(), depth - 1, partials);
    const path = () => pick("", "this.", "@root.", "../", "../../") + pick("name", "n", "keep");
    const given = () => pick("", "", " user", " @root", ` name=${path()}`);
    const leaves = [
      () => pick("Yes.", "Yes{{! a note }}."),
      () =>
        `{{${pick(
          path,
          path,
          () => "@index",
          () => "@key",
        )()}}}`,
      () => pick("{{tag name}}", "{{{tag name}}}"),
      () => `{{> ${pick("own", "(choose kind)", ...partials)}${given()}}}`,
    ];
    const blocks = [
      () => `{{#if n${pick("", " includeZero=true", ` includeZero=${path()}`)}}}${body()}{{/if}}`,
      () => `{{#each @root.users${pick("", " as |u|")}}}${body()}{{/each}}`,
      () => `{{#with @root.user}}${body()}{{/with}}`,
      () => `{{#pick @root.user${pick("", " as |name n|", " as |n name|")}}}${body()}{{/pick}}`,
      () => `{{#> frame${given()}}}{{#*inline "inner"}}${pick("A", "B")}{{/inline}}{{/frame}}`,
    ];
    return pick(...leaves, ...(depth > 0 ? [...blocks, ...blocks] : []))();
  };
  return Array.from({ length: pick(1, 2) }, () => node(part())).join("");
}

const PEOPLE = { user: { name: "<Ann>", n: 0, keep: false }, users: [{ name: "Bo", n: 0, keep: true }, { n: 2 }] };
const CONTEXTS = [
  { name: "<Top>", n: 0, keep: true, kind: "own", ...PEOPLE },
  { name: "", n: 0, keep: false, kind: "part", ...PEOPLE },
];

function renderInApplication({ main, part }) {
  const engine = Handlebars.create();
  engine.registerPartial({ part, own: "({{name}} {{n}})", frame: "[{{name}}{{> inner}}]" });
  engine.registerHelper({
    tag: (name) => `<${name}>`,
    choose: (kind) => kind ?? "own",
    pick: (value, { fn, data }) =>
      fn(value, { data: { ...data, index: 7, key: "k" }, blockParams: ["first", "second"] }),
  });
  return CONTEXTS.map((context) => {
    try {
      return engine.compile(main)(context);
    } catch {
      return null;
    }
  });
}

test("Handlebars, with an application's helpers and partials", async () => {
  const write = ({ part }) => ({ main: writeBody(part(), 2, ["part"]), part: writeBody(part(), 0, []) });
  const same = await listEqualEdits("handlebars", write, RUNS);
  for (const [before, after] of same)
    expect(renderInApplication(after), JSON.stringify([before, after])).toEqual(renderInApplication(before));
  expect(same.length).toBeGreaterThan(RUNS / 4);
});

test.skipIf(!PYTHON)("str.format, where a key is no attribute", async () => {
  const field = ({ pick }) =>
    `{${pick("u[name]", "u.name", "u[0]", "n", "n.real", "n[real]")}${pick("", "!s", "!r")}${pick("", ":", ":>{u[0]}", ":>{n}")}}`;
  const write = ({ part }) => ({ main: [part(), part()].map(field).join(" ") });
  const same = await listEqualEdits("python-format", write, RUNS);
  const texts = askPython(
    same.flat().map((files) => ({ syntax: "python-format", files, context: { n: 6, u: { name: "Ann" } } })),
  );
  for (const [at, pair] of same.entries()) expect(texts[2 * at + 1], JSON.stringify(pair)).toEqual(texts[2 * at]);
  expect(same.length).toBeGreaterThan(RUNS / 20);
});
