import fc from "fast-check";
import { expect, test } from "vitest";
import { align } from "../../src/review/text/align.js";
import { markWords } from "../../src/review/text/display.js";
import { ChangeCollector } from "../../src/review/text/groups.js";
import { slide } from "../../src/review/text/slide.js";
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

test("lining up loses nothing, and keeps as much as can be kept", () => {
  const list = fc.array(fc.integer({ min: 0, max: 5 }), { maxLength: 12 });
  const longestShared = (a, b) => {
    let row = b.map(() => 0).concat(0);
    for (const item of a) {
      const next = [0];
      for (const [at, other] of b.entries()) next.push(item === other ? row[at] + 1 : Math.max(row[at + 1], next[at]));
      row = next;
    }
    return row.at(-1);
  };
  fc.assert(
    fc.property(list, list, (before, after) => {
      const runs = slide(align(before, after), Number, (item) => item === 0);
      expect(runs.flatMap((run) => (run.same ? run.earlier : run.removed))).toEqual(before);
      expect(runs.flatMap((run) => (run.same ? run.items : run.added))).toEqual(after);
      for (const run of runs) expect(run.items).toEqual(run.earlier);
      expect(runs.flatMap((run) => (run.same ? run.items : []))).toHaveLength(longestShared(before, after));
    }),
    { numRuns: 2000 },
  );
});

test("thousands of edits leave the lines between them alone", () => {
  const lines = Array.from({ length: 6000 }, (_, at) => `Line ${at}`);
  const countKept = (after) => align(lines, after).flatMap((run) => (run.same ? run.items : [])).length;
  expect(countKept(lines.map((line, at) => (at % 2 ? line : `${line}!`)))).toBe(3000);
  expect(countKept(lines.map((_, at) => lines[at ^ 1]))).toBe(3000);
});

test("a few changed words are marked, and a rewritten line is not", () => {
  const marked = (old, fresh) => highlight(old, fresh).added.map((pieces) => markWords({ kind: "added", pieces }));
  expect(marked(["Offer free shipping."], ["Offer free shipping and a call.", "Then close the ticket."])).toEqual([
    "+ Offer free shipping{+ and a call+}.",
    "+ Then close the ticket.",
  ]);
  const rewritten = "Ask the customer for a photo of the label before you answer.";
  expect(marked(["Answer the question, and cite a page of the manual."], [rewritten])).toEqual([`+ ${rewritten}`]);
});
