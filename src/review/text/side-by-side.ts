import { align } from "./align.js";
import { highlight, type Piece } from "./words.js";

/** A side is absent where it has no line to set against the other's. */
export interface PairedRow {
  same: boolean;
  left?: Piece[];
  right?: Piece[];
}

export function pairLines(left: string[], right: string[]): PairedRow[] {
  return align(left, right).flatMap((run): PairedRow[] => {
    if (run.same)
      return run.items.map((text) => ({
        same: true,
        left: [{ text, changed: false }],
        right: [{ text, changed: false }],
      }));
    const { removed, added } = highlight(run.removed, run.added);
    const length = Math.max(run.removed.length, run.added.length);
    return Array.from({ length }, (_, at) => ({ same: false, left: removed[at], right: added[at] }));
  });
}
