import { align, type Run } from "./align.js";

export interface Piece {
  text: string;
  /** Whether these words are what changed in their line. */
  changed: boolean;
}

// Scripts that are written without spaces are compared by character.
const TOKEN = /(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}\p{N}_'’])+|./gsu;

/** Below this share of words in common, two texts are different texts, and marking what they share is noise. */
export const RELATED = 0.4;

function tokenize(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** Word by word. A lone space between two changes joins them, so that a new phrase reads as one. */
export function alignWords(before: string, after: string): Run<string>[] {
  const runs: Run<string>[] = [];
  for (const run of align(tokenize(before), tokenize(after))) {
    const [previous, gap] = [runs.at(-2), runs.at(-1)];
    if (!run.same && previous && !previous.same && gap?.same && gap.items.join("") === " ") {
      runs.pop();
      previous.removed = previous.removed.concat(" ", run.removed);
      previous.added = previous.added.concat(" ", run.added);
    } else runs.push(run);
  }
  return runs;
}

/** The share of the shorter text's words that the other has too, from 0 to 1. */
export function measureOverlap(a: string, b: string): number {
  const wordsOf = (text: string): Set<string> => new Set(tokenize(text).filter((token) => /[\p{L}\p{N}]/u.test(token)));
  const [first, second] = [wordsOf(a), wordsOf(b)];
  const shared = [...first].filter((word) => second.has(word)).length;
  return shared / Math.max(Math.min(first.size, second.size), 1);
}

function splitIntoLines(pieces: Piece[]): Piece[][] {
  const lines: Piece[][] = [[]];
  for (const { text, changed } of pieces) {
    text.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      // An empty piece keeps the place of words that only the other side has.
      if (part !== "" || (changed && text === "")) lines.at(-1)?.push({ text: part, changed });
    });
  }
  return lines;
}

/** Marks the words that differ between some lines and those that replace them. Works across lines, so that re-wrapping marks little. */
export function highlight(removed: string[], added: string[]): { removed: Piece[][]; added: Piece[][] } {
  const [before, after] = [removed.join("\n"), added.join("\n")];
  const related = measureOverlap(before, after) >= RELATED;
  const runs = related ? alignWords(before, after) : [];
  const mark = (side: "removed" | "added", lines: string[]): Piece[][] =>
    related
      ? splitIntoLines(runs.map((run) => ({ text: (run.same ? run.items : run[side]).join(""), changed: !run.same })))
      : lines.map((text) => [{ text, changed: false }]);
  return { removed: mark("removed", removed), added: mark("added", added) };
}
