// Reading part of a book must give what reading all of it does.
import fc from "fast-check";
import { expect, test } from "vitest";
import { matchPrompts } from "../../src/core/model/find-prompt.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { identifyBlob } from "../../src/repo/git/objects.js";
import { narrowBoth, readAround } from "../../src/repo/load/partial.js";
import { Project } from "../../src/repo/project.js";
import { checkChange } from "../../src/review/check/check.js";
import { findScope } from "../../src/review/check/scope.js";
import { compareBooks, findEditedFiles } from "../../src/review/diff/compare.js";
import { decide, toEdits } from "../../src/review/snapshot/apply.js";
import { planWhole } from "../../src/review/snapshot/incremental.js";
import { planSnapshots } from "../../src/review/snapshot/plan.js";
import "../support/arbitraries.js";

const IDS = ["a", "a-1", "café", "c d", "e", "f"];
const NAMES = ["p", "p-1", "q é", "r", "s"];
const id = fc.constantFrom(...IDS, "ghost");
const name = fc.constantFrom(...NAMES, "P");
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
  fill`base: [e]\nexpect: [{ never: [${spell(id)}] }]`,
);
const edit = fc.oneof(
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
  ["shared.txt", "Shared."],
];
const history = fc.tuple(fc.array(edit, { maxLength: 4 }), fc.array(edit, { minLength: 1, maxLength: 2 }));

function open(edits): any {
  const files = new Map<string, string>(edits);
  const source = openOverlay({ list: async () => [], read: async () => new Map() }, files);
  const withOid = ({ path }) => ({ path, oid: identifyBlob(files.get(path), "0".repeat(40)) });
  return { ...source, list: async (path, skip) => (await source.list(path, skip)).map(withOid) };
}

const project = new Project(".");
const outcome = ({ matched, changed, missing, obsolete, errors, warnings }) => {
  return { matched, files: [changed, missing, obsolete].map((list) => list.map(({ file }) => file)), errors, warnings };
};

test("one prompt reads the same", async () => {
  let partial = 0;
  const property = fc.asyncProperty(history, name, async ([first, second], query) => {
    const source = open([...START, ...first, ...second]);
    const [part, whole] = [await readAround(project, source, [query], true), await project.read(source)];
    expect(matchPrompts(part, query)).toEqual(matchPrompts(whole, query));
    partial += Number(part.prompts.length < whole.prompts.length);
  });
  await fc.assert(property);
  expect(partial).toBeGreaterThan(100);
});

test("a diff and the hook's check come out the same", async () => {
  let partial = 0;
  const property = fc.asyncProperty(history, async ([first, second]) => {
    const sources = [open([...START, ...first]), open([...START, ...first, ...second])];
    const wholes = [await project.read(sources[0]), await project.read(sources[1])];
    const judge = async ([old, fresh]: any) => {
      const [before, after] = [await project.read(old), await project.loadState(fresh)];
      const plan = await checkChange(
        before,
        after,
        findScope(before, after.book, findEditedFiles(wholes[0], wholes[1])),
      );
      return { diff: compareBooks(before, after.book), check: { ...outcome(plan), findings: plan.findings } };
    };
    const parts = await narrowBoth(project, sources[0], sources[1]);
    if (!parts) return;
    const [part, whole] = [await judge(parts), await judge(sources)];
    if (part.diff.errors.length === 0) expect(part.diff).toEqual(whole.diff);
    if (part.check.errors.length + part.check.findings.length > 0) return;
    expect(part.check).toEqual(whole.check);
    partial++;
  });
  await fc.assert(property, { numRuns: 500 });
  expect(partial).toBeGreaterThan(100);
});

test("a check with the cache of an earlier state is the check without it", async () => {
  let cached = 0;
  const property = fc.asyncProperty(history, fc.nat(12), async ([first, second], spoilt) => {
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
    expect(outcome(plan)).toEqual(outcome(await planSnapshots(source, await project.read(source))));
  });
  await fc.assert(property, { numRuns: 500 });
  expect(cached).toBeGreaterThan(100);
});
