import { diffArrays } from "diff";
import { remember } from "../../core/model/collections.js";

/** A stretch that two sequences share, or one in which they differ. Shared items are the new side's, and `earlier` the old side's. */
export type Run<T> = { same: true; items: T[]; earlier: T[] } | { same: false; removed: T[]; added: T[] };

/** An item with its place in its sequence. Equal items have one `code`. */
interface Item {
  code: number;
  at: number;
}
type Match = [before: number, after: number];

/** The exact search takes time by the square of the difference, so it gives up after this many edits. */
const MAX_EDITS = 1000;

/** The items that each side has exactly once, as many of them as stand in the same order on both. */
function findAnchors(before: readonly Item[], after: readonly Item[]): Match[] {
  const placesIn = (items: readonly Item[]): Map<number, number> => {
    const places = new Map<number, number>();
    for (const [at, { code }] of items.entries()) places.set(code, places.has(code) ? -1 : at);
    return places;
  };
  const old = placesIn(before);
  // For each length, the run of that length that ends lowest.
  type Chain = { match: Match; previous?: Chain };
  const ends: Chain[] = [];
  for (const [code, to] of placesIn(after)) {
    const from = old.get(code) ?? -1;
    if (from < 0 || to < 0) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] as Chain).match[0] < from) low = middle + 1;
      else high = middle;
    }
    ends[low] = { match: [from, to], previous: ends[low - 1] };
  }
  const anchors: Match[] = [];
  for (let chain = ends.at(-1); chain; chain = chain.previous) anchors.push(chain.match);
  return anchors.reverse();
}

/** Adds the places of the items that stay. Where the exact search gives up, the sequences are first cut at their anchors. */
function findMatches(before: readonly Item[], after: readonly Item[], matches: Match[], mayCut = true): void {
  const keepShared = (items: readonly Item[], others: readonly Item[]): Item[] => {
    const codes = new Set(others.map(({ code }) => code));
    return items.filter(({ code }) => codes.has(code));
  };
  const [old, fresh] = [keepShared(before, after), keepShared(after, before)];
  const parts = diffArrays(old, fresh, { comparator: (a, b) => a.code === b.code, maxEditLength: MAX_EDITS });
  let [from, to] = [0, 0];
  const match = (): void => void matches.push([(old[from++] as Item).at, (fresh[to++] as Item).at]);
  for (const { added, removed, count } of parts ?? []) {
    if (added) to += count;
    else if (removed) from += count;
    else for (let left = count; left > 0; left--) match();
  }
  if (parts || !mayCut) return;
  for (const anchor of findAnchors(old, fresh)) {
    findMatches(old.slice(from, anchor[0]), fresh.slice(to, anchor[1]), matches, false);
    [from, to] = anchor;
    match();
  }
  if (from > 0) findMatches(old.slice(from), fresh.slice(to), matches, false);
}

/** Lines up two sequences. Items are equal if their keys are. */
export function align<T>(before: readonly T[], after: readonly T[], keyOf = (item: T): unknown => item): Run<T>[] {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && keyOf(before[head] as T) === keyOf(after[head] as T)) head++;
  while (tail < shortest - head && keyOf(before.at(-1 - tail) as T) === keyOf(after.at(-1 - tail) as T)) tail++;
  const codes = new Map<unknown, number>();
  const listMiddle = (items: readonly T[]): Item[] =>
    items
      .slice(head, items.length - tail)
      .map((item, at) => ({ code: remember(codes, keyOf(item), () => codes.size), at: head + at }));
  const matches: Match[] = [];
  if (head + tail < shortest) findMatches(listMiddle(before), listMiddle(after), matches);

  const runs: Run<T>[] = [];
  let [from, to] = [0, 0];
  const keep = ([old, fresh]: Match, length: number): void => {
    if (old > from || fresh > to)
      runs.push({ same: false, removed: before.slice(from, old), added: after.slice(to, fresh) });
    [from, to] = [old + length, fresh + length];
    const last = runs.at(-1);
    if (!last?.same && length > 0)
      runs.push({ same: true, items: after.slice(fresh, to), earlier: before.slice(old, from) });
    for (let at = 0; last?.same && at < length; at++) {
      last.items.push(after[fresh + at] as T);
      last.earlier.push(before[old + at] as T);
    }
  };
  keep([0, 0], head);
  for (const match of matches) keep(match, 1);
  keep([before.length - tail, after.length - tail], tail);
  return runs;
}
