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

/** How many characters two texts share at their starts, and how many more at their ends. */
export function measureSharedEnds(a: string, b: string): [head: number, tail: number] {
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a.charCodeAt(head) === b.charCodeAt(head)) head++;
  while (tail < shortest - head && a.charCodeAt(a.length - 1 - tail) === b.charCodeAt(b.length - 1 - tail)) tail++;
  return [head, tail];
}

/** The words of two texts. What they share at either end is left in one piece, since it may be megabytes long. */
function tokenizePair(before: string, after: string): [string[], string[]] {
  const [head, tail] = measureSharedEnds(before, after);
  const start = head === 0 ? 0 : before.lastIndexOf(" ", head - 1) + 1;
  const space = before.indexOf(" ", before.length - tail);
  const end = space < 0 ? 0 : before.length - space - 1;
  const cut = (text: string): string[] =>
    [text.slice(0, start)]
      .concat(tokenize(text.slice(start, text.length - end)), text.slice(text.length - end))
      .filter(Boolean);
  return [cut(before), cut(after)];
}

/** Word by word. A lone space between two changes joins them, so that a new phrase reads as one. */
export function alignWords(before: string, after: string): Run<string>[] {
  const runs: Run<string>[] = [];
  for (const run of align(...tokenizePair(before, after))) {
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

/** Words are marked if no more than `words` changed, or if `kept` of the text stays and the changes are `apart` characters apart on average. */
const FEW = { words: 4, kept: 0.55, apart: 30 };

function hasFewChanges(runs: readonly Run<string>[]): boolean {
  const changes = runs.filter((run) => !run.same);
  const kept = runs.flatMap((run) => (run.same ? run.items.join("") : [])).join("");
  const [old = "", fresh = ""] = (["removed", "added"] as const).map((side) =>
    changes.map((run) => run[side].join("")).join(" "),
  );
  const longer = old.length > fresh.length ? old : fresh;
  if (!/[\p{L}\p{N}]/u.test(kept)) return longer.trim() === "";
  if (changes.length === 1 && (old === "" || fresh === "")) return true;
  if (longer.split(/\s+/, FEW.words + 2).filter(Boolean).length <= FEW.words) return true;
  return kept.length >= FEW.kept * (kept.length + longer.length) && changes.length <= 2 + kept.length / FEW.apart;
}

type Marked = Record<"removed" | "added", Piece[][]>;

const unmarked = (text: string): Piece[] => [{ text, changed: false }];

/** Undefined if too much has changed for marks to help. */
function markTogether(removed: string[], added: string[]): Marked | undefined {
  const runs = alignWords(removed.join("\n"), added.join("\n"));
  if (!hasFewChanges(runs)) return undefined;
  const mark = (side: keyof Marked, lines: string[]): Piece[][] =>
    splitIntoLines(runs.map((run) => ({ text: (run.same ? run.items : run[side]).join(""), changed: !run.same }))).map(
      (pieces, at) => {
        // A line that is new or gone as a whole needs no marks.
        const isWhole = pieces.every(({ text, changed }) => changed || text.trim() === "");
        return isWhole && lines[at]?.trim() ? unmarked(lines[at]) : pieces;
      },
    );
  return { removed: mark("removed", removed), added: mark("added", added) };
}

/** How far ahead an old line's new form is looked for. */
const LOOK_AHEAD = 8;

/** Marks each old line against the next new one that is like it. `pairs` are the places of those lines. */
function markByLine(removed: string[], added: string[]): Marked & { pairs: [number, number][] } {
  const marked = { removed: removed.map(unmarked), added: added.map(unmarked), pairs: [] as [number, number][] };
  for (const [at, line] of removed.entries()) {
    const next = (marked.pairs.at(-1)?.[1] ?? -1) + 1;
    const found = added.slice(next, next + LOOK_AHEAD).findIndex((other) => measureOverlap(line, other) > FEW.kept);
    const pair = found < 0 ? undefined : markTogether([line], [added[next + found] as string]);
    if (!pair) continue;
    [marked.removed[at], marked.added[next + found]] = [pair.removed.flat(), pair.added.flat()];
    marked.pairs.push([at, next + found]);
  }
  return marked;
}

/** How many words the marks on these lines show to be unchanged. */
function countKept(lines: readonly Piece[][]): number {
  const kept = lines
    .filter((pieces) => pieces.length > 1)
    .flatMap((pieces) => pieces.filter(({ changed }) => !changed));
  return kept.reduce((sum, { text }) => sum + (text.match(/[\p{L}\p{N}]+/gu)?.length ?? 0), 0);
}

/** Marks the words that differ where a few do, and leaves a rewritten line plain. Re-wrapping a paragraph marks little. */
export function highlight(removed: string[], added: string[]): Marked {
  const together = removed.length > 0 && added.length > 0 ? markTogether(removed, added) : undefined;
  if (removed.length + added.length <= 2)
    return together ?? { removed: removed.map(unmarked), added: added.map(unmarked) };
  const { pairs, ...byLine } = markByLine(removed, added);
  return together && (pairs.length === 0 || countKept(together.added) > countKept(byLine.added)) ? together : byLine;
}
