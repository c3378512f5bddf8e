import { diffArrays } from "diff";

/** A stretch that two sequences share, or one in which they differ. */
export type Run<T> = { same: true; items: T[] } | { same: false; removed: T[]; added: T[] };

/** Diffing takes time by the square of the difference. Past this many edits, all of the middle counts as replaced. */
const MAX_EDITS = 1500;

/** Lines up two sequences. Shared items are taken from `after`. */
export function align<T>(
  before: readonly T[],
  after: readonly T[],
  equal: (a: T, b: T) => boolean = Object.is,
): Run<T>[] {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && equal(before[head] as T, after[head] as T)) head++;
  let tail = 0;
  while (tail < shortest - head && equal(before.at(-1 - tail) as T, after.at(-1 - tail) as T)) tail++;
  const removed = before.slice(head, before.length - tail);
  const added = after.slice(head, after.length - tail);

  const runs: Run<T>[] = [{ same: true, items: after.slice(0, head) }];
  const parts = diffArrays(removed, added, { comparator: equal, maxEditLength: MAX_EDITS });
  if (!parts) runs.push({ same: false, removed, added });
  for (const part of parts ?? []) {
    const last = runs.at(-1);
    if (!part.added && !part.removed) runs.push({ same: true, items: part.value });
    else if (last && !last.same) last[part.added ? "added" : "removed"] = part.value;
    else runs.push({ same: false, removed: part.removed ? part.value : [], added: part.added ? part.value : [] });
  }
  runs.push({ same: true, items: after.slice(after.length - tail) });
  return runs.filter((run) => !run.same || run.items.length > 0);
}
