import fc from "fast-check";
import { expect, test } from "vitest";
import { markWords } from "../../src/review/text/display.js";
import { ChangeCollector } from "../../src/review/text/groups.js";
import { highlight } from "../../src/review/text/words.js";
import { awkwardText, messages } from "../support/arbitraries.js";

const toOutput = (list) => ({
  messages: list,
  text: list.map(({ content }) => content).join("\n\n"),
  spans: [],
  context: {},
});

test("two outputs show a change exactly when they differ, and nothing in it can drive a terminal", () => {
  const nearby = messages.chain((list) => fc.tuple(fc.constant(list), fc.oneof(messages, fc.shuffledSubarray(list))));
  fc.assert(
    fc.property(nearby, ([before, after]) => {
      const collector = new ChangeCollector();
      collector.add("case", toOutput(before), toOutput(after), () => []);
      const rows = collector.toGroups().flatMap((group) => group.hunks.flatMap((hunk) => hunk.rows));
      const shown = rows.some(({ kind }) => ["added", "removed", "moved"].includes(kind));
      expect(shown).toBe(JSON.stringify(before) !== JSON.stringify(after));
      expect(rows.map(markWords).join("")).not.toMatch(/(?!\t)\p{Cc}/u);
    }),
    { numRuns: 3000 },
  );
});

test("marking words loses none of the text", () => {
  const lines = fc.array(
    awkwardText.map((text) => text.replaceAll("\n", " word ")),
    { maxLength: 3 },
  );
  fc.assert(
    fc.property(lines, lines, (removed, added) => {
      const marked = highlight(removed, added);
      const join = (side) => side.map((pieces) => pieces.map(({ text }) => text).join(""));
      expect([join(marked.removed), join(marked.added)]).toEqual([removed, added]);
    }),
    { numRuns: 2000 },
  );
});
