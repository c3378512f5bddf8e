import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.PROMPTBOOK_SEED ?? 20261221), numRuns: 300 });

export const IDS = ["a", "b", "c", "d", "e", "constructor"];
const KEYS = ["x", "y", "z"];
const VALUES = ["1", "2", "3"];

const id = fc.constantFrom(...IDS);
const ids = fc.array(id, { minLength: 1, maxLength: 3 });

export const when = fc.uniqueArray(
  fc.record({
    key: fc.constantFrom(...KEYS),
    values: fc.uniqueArray(fc.constantFrom(...VALUES), { minLength: 1, maxLength: 2 }),
  }),
  { maxLength: 2, selector: ({ key }) => key },
);

const action = fc.oneof(
  fc.record({ action: fc.constant("add"), ids, after: fc.option(id, { nil: undefined }) }),
  fc.record({
    action: fc.constant("replace"),
    swaps: fc.uniqueArray(fc.record({ from: id, to: id }), {
      minLength: 1,
      maxLength: 2,
      selector: ({ from }) => from,
    }),
  }),
  fc.record({ action: fc.constantFrom("forbid", "order"), ids }),
);

export function toFragment(name, body = `Text of ${name}.`) {
  return { id: name, book: "", file: `fragments/${name}.md`, line: 1, role: "system", body, tags: [] };
}

/** A small composition, in the loaded form, whose rules collide often. */
export const composition: fc.Arbitrary<any> = fc
  .record({ base: fc.array(id, { maxLength: 4 }), rules: fc.array(fc.tuple(when, action), { maxLength: 7 }) })
  .map(({ base, rules }) => ({
    kind: "composition",
    name: "p",
    book: "",
    file: "rules/p.yaml",
    base,
    rules: rules.map(([conditions, rule], index) => ({ ...rule, when: conditions, line: index + 3 })),
    fragments: Object.fromEntries(IDS.map((name) => [name, toFragment(name)])),
    mentions: {},
    expect: [],
    files: [],
    fixtures: [],
    errors: [],
  }));

export const context = fc.dictionary(fc.constantFrom(...KEYS), fc.constantFrom(...VALUES, "other"));

/** Text made of the pieces that an encoding or a diff is most likely to get wrong. */
export const awkwardText = fc
  .array(
    fc.constantFrom(
      "\n",
      "\n\n",
      "\r",
      "\r\n",
      " ",
      "\t",
      "\\",
      "\\u003d",
      "=== user ===",
      "=== system (escaped) ===",
      "=",
      "---",
      "a",
      "word",
      "é",
      "\0",
      "\ud800",
      "\udc00",
      "\ufeff",
      "\u2028",
      '"',
      ": ",
    ),
    { maxLength: 7 },
  )
  .map((pieces) => pieces.join(""));

export const messages = fc.array(
  fc.record({ role: fc.constantFrom("system", "user", "assistant"), content: awkwardText }),
  { maxLength: 3 },
);
