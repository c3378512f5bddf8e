// Reading part of a book of mixed formats must give what reading all of it does, whatever the caches hold.
import { tmpdir } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { matchPrompts } from "../../src/core/model/find-prompt.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { identifyBlob } from "../../src/repo/git/objects.js";
import { ParseCache } from "../../src/repo/load/parse-cache.js";
import { Project } from "../../src/repo/project.js";
import { checkChange } from "../../src/review/check/check.js";
import { findScope } from "../../src/review/check/scope.js";
import { compareBooks, findEditedFiles } from "../../src/review/diff/compare.js";
import { decide, toEdits } from "../../src/review/snapshot/apply.js";
import { planWhole } from "../../src/review/snapshot/incremental.js";
import { planSnapshots } from "../../src/review/snapshot/plan.js";
import "../support/arbitraries.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 300);
const IDS = ["a", "a-1", "café", "c d", "e", "f"];
const NAMES = ["p", "p-1", "q é", "r", "s"];
const id = fc.constantFrom(...IDS, "ghost");
const name = fc.constantFrom(...NAMES, "P", "doc");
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
const SOURCES =
  '{ "sources": [{ "files": "app/*.j2", "syntax": "jinja" }, { "files": "app/*.yaml", "keys": "*", "syntax": "text" }] }';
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
  fc.tuple(fill`${book}fragments/${id}.md`, fc.option(fragment)),
  fc.tuple(fill`${book}rules/${name}.yaml`, fc.option(rule)),
  fc.tuple(fill`${book}fixtures/${fc.nat(5)}.yaml`, fc.option(fill`prompt: ${spell(name)}\ncontext: { k: v }`)),
  fc.tuple(fill`overrides/${name}/t.yaml`, fc.constant("formatVersion: 1\noverrides: []")),
  fc.tuple(fc.constant("shared.txt"), fill`Shared ${fc.nat(3)}.`),
);
const START: any = [
  ...IDS.map((each) => [`fragments/${each}.md`, `Of ${each}.`]),
  ...NAMES.map((each, at) => [`rules/${each}.yaml`, `base: [${IDS[at]}]`]),
  ...NAMES.map((each, at) => [`fixtures/${at}.yaml`, `prompt: ${each}`]),
  ["fragments/inner.md", '---\ntemplate: nunjucks\n---\n{% include "../shared.txt" %}'],
  ["shared.txt", "Shared."],
  ["doc.prmd", "---\nid: doc\n---\nDoc."],
  ["c/step/prompt.yaml", "id: step\nuserMessageTemplate: On {{ topic }}."],
  ["app/t.j2", "Template."],
  ["app/keys.yaml", "one: One."],
  ["promptbook.json", SOURCES.replace("{", '{ "promptsDir": ".",')],
];
const history = fc.tuple(fc.array(edit, { maxLength: 4 }), fc.array(edit, { minLength: 1, maxLength: 2 }));

function open(edits): any {
  const files = new Map<string, string>(edits);
  const source = openOverlay({ list: async () => [], read: async () => new Map() }, files);
  const withOid = ({ path }) => ({ path, oid: identifyBlob(files.get(path), "0".repeat(40)) });
  return { ...source, list: async (path, skip) => (await source.list(path, skip)).map(withOid) };
}

const EMPTY = tmpdir();

/** Shared by all runs, so that what it has kept is mostly of other books. */
let stored: string | undefined;
const cacheState = fc.constantFrom("absent", "kept", "kept");

function openProject(state = "absent"): Project {
  const project = new Project(EMPTY);
  if (state === "kept")
    project.parseCache = new ParseCache(() => ({ read: () => stored, write: (text) => (stored = text) }), {
      read: 0,
      write: 0,
    });
  return project;
}

const outcome = ({ matched, changed, missing, obsolete, errors, warnings }) => {
  return { matched, files: [changed, missing, obsolete].map((list) => list.map(({ file }) => file)), errors, warnings };
};

const query = fc.oneof(
  name,
  fc.constantFrom("t", "app/t.j2", "one", "keys#one", "keys", "y", "step", "p-d", "rules/r.yaml", "doc.prmd"),
);

test("one prompt reads the same", async () => {
  let partial = 0;
  const property = fc.asyncProperty(history, query, cacheState, async ([first, second], wanted, state) => {
    const source = open([...START, ...first, ...second]);
    const [part, whole] = [
      await openProject(state).read(source, { queries: [wanted] }),
      await openProject().read(source),
    ];
    expect(matchPrompts(part, wanted)).toEqual(matchPrompts(whole, wanted));
    partial += Number(part.prompts.length < whole.prompts.length);
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(partial).toBeGreaterThan(RUNS / 3);
  expect(stored).toContain("mentions");
});

test("a diff and the hook's check come out the same", async () => {
  let partial = 0;
  const property = fc.asyncProperty(history, cacheState, async ([first, second], state) => {
    const [old, fresh] = [open([...START, ...first]), open([...START, ...first, ...second])];
    const wholes = [await openProject().loadState(old), await openProject().loadState(fresh)];
    const edited = findEditedFiles(wholes[0].book, wholes[1].book);
    const judge = async ([{ book }, after]: any, exhaustive) => {
      const plan = await checkChange(book, after, findScope(book, after.book, edited));
      return {
        diff: compareBooks(book, after.book, { exhaustive }),
        check: { ...outcome(plan), findings: plan.findings },
      };
    };
    const parts = await openProject(state).readChange(old, fresh);
    expect(await judge(parts, false)).toEqual(await judge(wholes, true));
    partial += Number(parts[1].book.prompts.length < wholes[1].book.prompts.length);
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(partial).toBeGreaterThan(RUNS / 3);
});

test("a check with the cache of an earlier state is the check without it", async () => {
  let cached = 0;
  const property = fc.asyncProperty(history, fc.nat(12), async ([first, second], spoilt) => {
    const project = openProject("kept");
    const bare = open([...START, ...first]);
    const goldens = [...toEdits(decide(await planSnapshots(bare, await project.read(bare)), "update"))];
    let kept: any;
    const cache = { read: () => kept, write: (value) => (kept = JSON.parse(JSON.stringify(value))) };
    await planWhole(project, open([...START, ...first, ...goldens]), {}, cache);
    cached += Number(kept !== undefined);

    const damage = goldens
      .slice(spoilt, spoilt + 1)
      .map(([file, text]) => (spoilt % 2 ? [file, null] : [`${file}.txt`, text]));
    const source = open([...START, ...first, ...goldens, ...second, ...damage]);
    const { plan } = await planWhole(project, source, {}, cache);
    expect(outcome(plan)).toEqual(outcome(await planSnapshots(source, await openProject().read(source))));
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(cached).toBeGreaterThan(RUNS / 10);
});
