// A small project with every format in it, and random edits to it.
import fc from "fast-check";
import "./arbitraries.js";

const IDS = ["a", "a-1", "café", "c d", "e", "f"];
const NAMES = ["p", "p-1", "q é", "r", "s"];
const id = fc.constantFrom(...IDS, "ghost");
export const name = fc.constantFrom(...NAMES, "P", "doc");
const book = fc.constantFrom("", "", "", "other/");
/** As it is, decomposed, or with an escape. */
const spell = (names) =>
  fc.tuple(names, fc.nat(5)).map(([text, how]: any) => {
    if (how === 0) return `"\\x${text.charCodeAt(0).toString(16)}${text.slice(1)}"`;
    return how === 1 ? text.normalize("NFD") : text;
  });
const fill = (parts, ...values) => fc.tuple(...values).map((drawn) => String.raw({ raw: parts }, ...drawn));

const fragment = fc.oneof(
  fill`Text ${fc.nat(3)}.`,
  fill`---\nid: ${spell(id)}\n---\nNamed ${fc.nat(3)}.`,
  fill`---\nchildren: [${spell(id)}]\n---\nParent.`,
  fc.constantFrom('---\ntemplate: nunjucks\n---\n{% include "../shared.txt" %}', "---\nid: [\n---\n"),
);
const rule = fc.oneof(
  fill`base: [${spell(id)}]\nrules: [{ when: { k: v }, add: ${spell(id)} }]`,
  fill`name: ${spell(name)}\nbase: [${spell(id)}]`,
  fill`base: [x]\nuse: { x: ${spell(id)} }`,
  fill`steps: [{ promptId: ${spell(name)}, stepName: One }]`,
  fc.constant("base: [e]\ngates: { include: [g] }"),
  fill`base: [e]\nexpect: [{ never: [${spell(id)}] }]`,
);
const SOURCES = JSON.stringify({
  sources: [
    { files: "app/*.{j2,txt}", syntax: "jinja", root: ["app", "lib"] },
    { files: "app/*.yaml", keys: "*", syntax: "text" },
    { files: "app/*.json", keys: "*", syntax: "jinja", root: "lib" },
    { files: "bars/*.hbs", syntax: "handlebars" },
    { files: "kit/menu.prompt", syntax: "dotprompt" },
    { files: "ty/*.prompty", syntax: "prompty" },
  ],
});
const text = fill`Text ${fc.nat(3)}.`;
const file = (paths, ...contents) => fc.tuple(fc.constantFrom(...paths), fc.option(fc.oneof(...contents)));
const part = fc.constantFrom("top.inc", "mid.inc", "Leaf é.inc", "t.j2", "alias.inc", "dir/top.inc", "late.inc");
/** Files that prompts include, most of which no setting names. */
const included = fc.oneof(
  file(
    [
      "lib/top.inc",
      "lib/mid.inc",
      "lib/Leaf é.inc",
      "app/mid.inc",
      "lib/late.inc",
      "far/top.inc",
      "app/v.j2",
      "app/t.txt",
    ],
    text,
    text,
    fill`{% include "${part}" ignore missing %}`,
    fill`{%- include '${part}' if x else "late.inc" %}`,
  ),
  file(["lib/alias.inc"], fc.constantFrom({ link: "Leaf é.inc" }, { link: "../far/top.inc" })),
  file(["lib/dir"], fc.constantFrom({ link: "../far" }, { link: "." })),
  file(["fragments/f.md"], fc.constant({ link: "../shared.txt" })),
  file(
    ["app/list.json"],
    fill`{ "one": "{% include \\"${part}\\" %}" }`,
    fill`{ "one": "\\u007b% include '${part}' %}" }`,
  ),
  file(["bars/partials/head.hbs", "bars/partials/foot.hbs", "bars/_head.mustache"], text, fc.constant("{{> foot}}")),
  file(["kit/_tone.prompt", "kit/deep/_tone.prompt", "kit/deep/_sign.prompt"], text, fc.constant("{{>sign}}")),
  file(["ty/data.json", "prompty.json"], fill`{ "q": ${fc.nat(3)}, "default": { "name": "m${fc.nat(3)}" } }`),
  file(["_base/root.md", "_base/parent.prmd"], fill`---\nid: root\n---\nBase ${fc.nat(3)}.`),
  file(
    ["gates/g/guide.md", "z/body.md", "z/tools/count/run.py", "z/tools/count/schema.json", "_samples/one.txt"],
    text,
  ),
  file(["gates/g/gate.yaml"], fc.constant("id: g\nname: G\ntype: validation\nguidanceFile: guide.md")),
  file(["tools/count/tool.yaml", "z/tools/count/tool.yaml"], fill`script: run.py\ntimeout: ${fc.nat(3)}`),
  file(["w/prompt.yaml"], fill`id: w\nuserMessageTemplate: "{{ref:${fc.constantFrom("z", "y", "../shared.txt")}}}"`),
  file(["table.prmd"], fc.constant('---\nid: table\n---\n{% include "fixtures/rows.csv" %}'), text),
  file(
    ["y/prompt.yaml"],
    fc.constant(
      "id: y\nuserMessageTemplate: Go.\nchainSteps: [{ promptId: c/step, stepName: One, inputMapping: { topic: t } }]",
    ),
  ),
  file(["fragments/note.txt"], text),
  file(["1.prmd"], fc.constant('---\nid: noted\n---\n{% include "fragments/note.txt" %}')),
);
const other = fc.oneof(
  fc.tuple(
    fill`${fc.nat(1)}.prmd`,
    fc.option(fill`---\nid: ${spell(name)}-d\n---\nSay ${fc.nat(3)}. {% include "./shared.txt" %}`),
  ),
  fc.tuple(fc.constant("doc.prmd"), fc.option(fill`---\nid: doc\n---\nDoc ${fc.nat(3)}.`)),
  fc.tuple(
    fc.constant("y/prompt.yaml"),
    fc.option(fill`id: y\nuserMessageTemplate: Go.\nchainSteps: [{ promptId: ${spell(name)}, stepName: One }]`),
  ),
  // A step takes its variables from the chain that it is in.
  fc.tuple(
    fc.constant("c/prompt.yaml"),
    fc.option(
      fill`id: c\nuserMessageTemplate: Go.\narguments: [{ name: topic, defaultValue: T${fc.nat(3)} }]\nchainSteps: [{ promptId: c/step, stepName: One }]`,
    ),
  ),
  fc.tuple(
    fc.constant("gates/g/gate.yaml"),
    fc.option(fill`id: g\nname: G\ntype: validation\nguidance: Be ${fc.nat(3)}.`),
  ),
  fc.tuple(
    fill`app/${fc.constantFrom("t", "u")}.j2`,
    fc.option(fc.oneof(fill`Template ${fc.nat(3)}.`, fc.constantFrom('{% include "t.j2" %}', "{% if"))),
  ),
  fc.tuple(fc.constant("app/keys.yaml"), fc.option(fill`one: One ${fc.nat(3)}.\n${spell(name)}: Two.`)),
  fc.tuple(
    fc.constant("__snapshots__/@fixtures/t.yaml"),
    fc.option(fill`prompt: ${fc.constantFrom("t", "app/u", "keys#one")}`),
  ),
  fc.tuple(fc.constant("fixtures/rows.csv"), fc.option(fill`prompt,k\n${name},v\n${name},${fc.nat(2)}`)),
  fc.tuple(fc.constant("fragments/stray.txt"), fc.option(fc.constant("Unread."))),
  fc.tuple(fc.constant("promptbook.json"), fc.constantFrom(SOURCES, '{ "formatVersion": 2, "promptsDir": "." }')),
);
const edit = fc.oneof(
  { arbitrary: other, weight: 3 },
  { arbitrary: included, weight: 6 },
  fc.tuple(fill`${book}fragments/${id}.md`, fc.option(fragment)),
  fc.tuple(fill`${book}rules/${name}.yaml`, fc.option(rule)),
  fc.tuple(fill`${book}fixtures/${fc.nat(5)}.yaml`, fc.option(fill`prompt: ${spell(name)}\ncontext: { k: v }`)),
  fc.tuple(fill`overrides/${name}/t.yaml`, fc.constant("formatVersion: 1\noverrides: []")),
  fc.tuple(fc.constant("shared.txt"), fill`Shared ${fc.nat(3)}.`),
);
export const START: any = [
  ...IDS.map((each) => [`fragments/${each}.md`, `Of ${each}.`]),
  ...NAMES.map((each, at) => [`rules/${each}.yaml`, `base: [${IDS[at]}]`]),
  ...NAMES.map((each, at) => [`fixtures/${at}.yaml`, `prompt: ${each}`]),
  ["fragments/inner.md", '---\ntemplate: nunjucks\n---\n{% include "../shared.txt" %}'],
  ["shared.txt", "Shared."],
  ["doc.prmd", "---\nid: doc\n---\nDoc."],
  ["c/step/prompt.yaml", "id: step\nuserMessageTemplate: On {{ topic }}."],
  ["app/t.j2", "Template."],
  ["app/chain.j2", '{% include "top.inc" %}'],
  ["app/linked.j2", '{% include "alias.inc" ignore missing %}{% include "dir/late.inc" ignore missing %}'],
  ["lib/top.inc", '{% include "mid.inc" %}'],
  ["lib/mid.inc", '{% include "Leaf é.inc" %}'],
  ["lib/Leaf é.inc", "Leaf."],
  ["lib/alias.inc", { link: "../far/top.inc" }],
  ["far/top.inc", "Far."],
  ["app/list.json", '{ "one": "One." }'],
  ["bars/page.hbs", "{{> head}}"],
  ["bars/partials/head.hbs", "{{> foot}}"],
  ["bars/partials/foot.hbs", "Foot."],
  ["kit/menu.prompt", "{{>tone}}"],
  ["kit/deep/_tone.prompt", "Tone."],
  ["ty/ask.prompty", "---\nname: ask\nmodel: { api: chat }\nsample: data.json\n---\nuser:\n{{ q }}"],
  ["ty/data.json", '{ "q": "Why?" }'],
  ["child.prmd", "---\nid: child\ninherits: ./_base/parent.prmd\n---\nChild."],
  ["_base/parent.prmd", "---\nid: parent\ninherits: root.md\n---\nParent."],
  ["_base/root.md", "---\nid: root\n---\nRoot."],
  ["z/prompt.yaml", "id: z\nuserMessageTemplateFile: body.md\ntools: [count]"],
  ["z/body.md", "Body."],
  ["d/prompt.yaml", "id: d\nuserMessageTemplate: Go.\nchainSteps: [{ promptId: c/step, stepName: One }]"],
  ["z/tools/count/tool.yaml", "script: run.py"],
  ["z/tools/count/run.py", "print(1)"],
  ["gates/g/guide.md", "Guide."],
  ["code-prompts/made.yaml", "samples: [{ label: one, file: ../_samples/one.txt }]"],
  ["_samples/one.txt", "One."],
  ["app/keys.yaml", "one: One."],
  ["promptbook.json", SOURCES.replace("{", '{ "promptsDir": ".",')],
];
export const history = fc.tuple(fc.array(edit, { maxLength: 4 }), fc.array(edit, { minLength: 1, maxLength: 2 }));
