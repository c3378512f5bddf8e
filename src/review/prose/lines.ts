// The lines that differ between two texts.
import { align } from "../text/align.js";

export interface Line {
  text: string;
  line: number;
}

/** Lines that were replaced by others. One side may be empty. */
export interface Replacement {
  before: Line[];
  after: Line[];
}

export const toLines = (text = ""): Line[] =>
  text === "" ? [] : text.split("\n").map((each, at) => ({ text: each, line: at + 1 }));

export function findReplacements(before: readonly Line[], after: readonly Line[]): Replacement[] {
  // Lines that only one side has cannot be matched. Leaving them out first keeps a long rewrite within the aligner's limit.
  const shared = (lines: readonly Line[], others: readonly Line[]): Line[] => {
    const known = new Set(others.map(({ text }) => text));
    return lines.filter(({ text }) => known.has(text));
  };
  const [old, fresh] = [shared(before, after), shared(after, before)];
  const pairs: [Line, Line][] = [];
  let next = 0;
  for (const run of align(old, fresh, ({ text }) => text)) {
    if (run.same) for (const line of run.items) pairs.push([old[next++] as Line, line]);
    else next += run.removed.length;
  }
  const replacements: Replacement[] = [];
  let [from, to] = [0, 0];
  for (const [a, b] of [...pairs, []]) {
    const [end, stop] = [a ? before.indexOf(a, from) : before.length, b ? after.indexOf(b, to) : after.length];
    if (end > from || stop > to) replacements.push({ before: before.slice(from, end), after: after.slice(to, stop) });
    [from, to] = [end + 1, stop + 1];
  }
  return replacements;
}

/** Counts what one side of a change has more often than the other. What only moved, even to another file, counts for nothing. */
export class Surplus {
  readonly #counts = new Map<string, number>();

  constructor(before: Iterable<string>, after: Iterable<string>) {
    for (const text of before) this.#counts.set(text, (this.#counts.get(text) ?? 0) - 1);
    for (const text of after) this.#counts.set(text, (this.#counts.get(text) ?? 0) + 1);
  }

  isGone(text: string): boolean {
    return (this.#counts.get(text) ?? 0) < 0;
  }

  isNew(text: string): boolean {
    return (this.#counts.get(text) ?? 0) > 0;
  }
}
