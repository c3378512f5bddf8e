import fc from "fast-check";
import { expect, test } from "vitest";
import { hashText, normalize } from "../../src/analysis/targets/target.js";
import { editOverrides, readOverrides } from "../../src/formats/overrides.js";
import { mergeTexts } from "../../src/versions/overrides/merge.js";
import { awkwardText } from "../support/arbitraries.js";

const gaps = fc.array(fc.constantFrom(" ", " ", ". ", "\n", "\n\n"), { minLength: 12, maxLength: 12 });
const write = (spaces, edits) =>
  spaces
    .map((space, at) => (edits[at] ?? `w${at}`) + space)
    .join("")
    .trim();

test("edits to words that are apart both survive a merge, and edits to one word conflict", () => {
  fc.assert(
    fc.property(gaps, fc.nat(11), fc.nat(11), (spaces, ours, theirs) => {
      const merged = mergeTexts(
        write(spaces, { [ours]: "ours" }),
        write(spaces, {}),
        write(spaces, { [theirs]: "their own" }),
      );
      if (ours === theirs) expect(merged).toBeUndefined();
      else if (Math.abs(ours - theirs) > 1 || merged !== undefined)
        expect(merged).toBe(write(spaces, { [ours]: "ours", [theirs]: "their own" }));
    }),
  );
});

test("any text comes back from an override file, also after another entry is added", () => {
  fc.assert(
    fc.property(
      fc.oneof(awkwardText, fc.constantFrom("007", "null", "true", "~", "a: b", "#")),
      fc.constantFrom("t.yaml", "t.json"),
      (raw, file) => {
        const entry = { kind: "body" as const, target: "007", hash: hashText(raw), text: normalize(raw) };
        const once = editOverrides(undefined, file, [{ entry }]);
        const content = editOverrides(once, file, [{ entry: { ...entry, target: "null" } }]);
        expect(readOverrides({ file, stem: "t", content: Buffer.from(content).toString() }).value).toMatchObject([
          entry,
          { target: "null" },
        ]);
      },
    ),
  );
});
