// Comparing a reworded fragment once must give what rendering every case and variant does, down to the tokens.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { compareBooks } from "../../src/review/diff/compare.js";
import { Reworded } from "../../src/review/diff/evidence/reworded.js";
import "../support/arbitraries.js";
import { decide, toEdits } from "../../src/review/snapshot/apply.js";
import { groupSnapshotChanges } from "../../src/review/snapshot/changes.js";
import { planSnapshots } from "../../src/review/snapshot/plan.js";
import { openInMemory, readInMemory } from "../support/memory.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 250);
const IDS = ["a", "b", "c", "d", "e"];
const id = fc.constantFrom(...IDS, ...IDS, "ghost");
const ids = fc.array(id, { minLength: 1, maxLength: 4 });

/** Now and then, one that another fragment has too, or that the tokenizer joins to the one before. */
const paragraph = (owner) =>
  fc.oneof(
    {
      weight: 20,
      arbitrary: fc.constantFrom(`Of ${owner}.`, `Of ${owner}, too.`, `More ${owner}\nlines`, `Dear \${name} ${owner}`),
    },
    { weight: 1, arbitrary: fc.constantFrom("Shared.", "/path", "${name}", "${k}", "", "\nOdd", "${other}") },
  );
const body = (owner) => fc.array(paragraph(owner), { minLength: 1, maxLength: 3 }).map((each) => each.join("\n\n"));
const when = fc.dictionary(fc.constantFrom("k", "l", "m"), fc.subarray(["x", "y", "z"], { minLength: 1 }), {
  maxKeys: 2,
});
const action = fc.oneof(
  fc.record({ add: ids }),
  fc.record({ add: ids, after: id }),
  fc.record({ forbid: id }),
  fc.record({ order: ids }),
  fc.record({ replace: fc.dictionary(id, id, { maxKeys: 2 }) }),
);
const prompt = fc.record({
  base: ids,
  rules: fc.array(
    fc.tuple(when, action).map(([condition, rest]) => ({ when: condition, ...rest })),
    { maxLength: 5 },
  ),
});
const context = fc.record(
  {
    k: fc.constantFrom("x", "y"),
    l: fc.constantFrom("x", "z"),
    name: fc.constantFrom("Ada", "Bo", "", " ", "Of a.", "1\n\n2"),
  },
  { requiredKeys: [] },
);
const edit = fc.record({
  fragments: fc.tuple(
    ...IDS.map((each) =>
      fc.tuple(fc.constantFrom("system", "system", "user"), body(each), fc.option(body(each), { freq: 2 })),
    ),
  ),
  prompts: fc.array(fc.tuple(prompt, fc.array(context, { maxLength: 4 })), { minLength: 1, maxLength: 3 }),
});

function toFiles({ fragments, prompts }, isNew) {
  return Object.fromEntries([
    ...fragments.map(([role, old, fresh], at) => [
      `fragments/${IDS[at]}.md`,
      `---\nrole: ${role}\n---\n${(isNew ? fresh : old) ?? old}`,
    ]),
    ...prompts.flatMap(([rules, contexts], at) => [
      [`rules/p${at}.yaml`, JSON.stringify(rules)],
      ...contexts.map((each, n) => [`fixtures/${at}-${n}.json`, JSON.stringify({ prompt: `p${at}`, context: each })]),
    ]),
  ]);
}

test("changed snapshots are grouped as if each were taken apart", async () => {
  let repeats = 0;
  const property = fc.asyncProperty(edit, async (drawn) => {
    const [before, after] = [await readInMemory(toFiles(drawn, false)), await readInMemory(toFiles(drawn, true))];
    const goldens = toEdits(decide(await planSnapshots(openInMemory({}), before), "update"));
    const { changed } = await planSnapshots(openInMemory(Object.fromEntries(goldens)), after);
    const [quick, slow] = [false, true].map((exhaustive) =>
      groupSnapshotChanges(changed, exhaustive).map(({ subjects, ...rest }) => [
        rest,
        subjects.map(({ file }) => file),
      ]),
    );
    expect(quick).toEqual(slow);
    const fresh = toEdits(decide(await planSnapshots(openInMemory({}), after), "update"));
    for (const { file, previous, text } of changed)
      expect([previous, text]).toEqual([goldens.get(file), fresh.get(file)]);
    const keys = changed.flatMap(({ repeat }) => repeat ?? []);
    repeats += keys.length - new Set(keys).size;
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(repeats).toBeGreaterThan(RUNS / 5);
});

test("the shortcut changes nothing in a diff", async () => {
  const spies = [vi.spyOn(Reworded.prototype, "compareCase"), vi.spyOn(Reworded.prototype, "compareVariants")];
  const property = fc.asyncProperty(edit, async (drawn) => {
    const [before, after] = [await readInMemory(toFiles(drawn, false)), await readInMemory(toFiles(drawn, true))];
    const [quick, slow] = [false, true].map((exhaustive) =>
      JSON.parse(JSON.stringify({ ...compareBooks(before, after, { tokens: true, exhaustive }), compared: undefined })),
    );
    expect(quick).toEqual(slow);
  });
  await fc.assert(property, { numRuns: RUNS });
  for (const { mock } of spies) {
    const taken = mock.results.filter(({ value }) => value !== undefined).length;
    expect(taken).toBeGreaterThan(RUNS / 2);
    expect(taken).toBeLessThan(mock.results.length);
  }
});
