import type { Syntax } from "nunjucks/src/parser.js";
import type { Range } from "../../../core/model/template.js";
import type { Scanned } from "./scan.js";

function findClosingQuote(source: string, start: number, limit: number): number {
  let at = start + 1;
  while (at < limit && source[at] !== source[start]) at += source[at] === "\\" ? 2 : 1;
  return Math.min(at + 1, limit);
}

/** Nunjucks says only where a node starts in the skeleton. So a string gets its own range, and all else gets that of its tag. */
export function openRanges(source: string, { skeleton, tags }: Scanned): (syntax: Syntax) => Range | undefined {
  const lines = [0, ...Array.from(skeleton.matchAll(/\n/g), ({ index }) => index + 1)];
  return ({ typename, lineno = 0, colno = 0 }) => {
    const offset = (lines[lineno] ?? 0) + colno;
    let [low, high] = [0, tags.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((tags[middle]?.at ?? 0) <= offset) low = middle;
      else high = middle;
    }
    const tag = tags[low];
    if (!tag) return undefined;
    const start = offset + tag.shift;
    const isString = typename === "Literal" && /["']/.test(source[start] ?? "");
    return isString ? [start, findClosingQuote(source, start, tag.range[1])] : tag.range;
  };
}
