// Lines that only come, or only go, can often stand in several places. This picks the one that a reader expects.
import type { Run } from "./align.js";

type Same<T> = Extract<Run<T>, { same: true }>;

const NONE = { same: true, items: [], earlier: [] } as const;

/** How far a run may be moved. This bounds the work on a text of equal lines. */
const MOST = 100;

/** By how many items to move `own` down, or up if negative: so that it joins another change, or else so that it ends at a break. */
function findShift<T>(
  above: readonly T[],
  own: readonly T[],
  below: readonly T[],
  keyOf: (item: T) => unknown,
  isBreak: (item: T) => boolean,
  joins: [boolean, boolean],
): number {
  const itemAt = (at: number): T => (at < 0 ? above.at(at) : at < own.length ? own[at] : below[at - own.length]) as T;
  const repeats = (at: number): boolean => keyOf(itemAt(at)) === keyOf(itemAt(at + own.length));
  let [up, down] = [0, 0];
  while (up < Math.min(above.length, MOST) && repeats(-up - 1)) up++;
  while (down < Math.min(below.length, MOST) && repeats(down)) down++;
  if (joins[0] && up === above.length) return -up;
  if (joins[1] && down === below.length) return down;
  const shifts = Array.from({ length: up + down + 1 }, (_, at) => down - at);
  return (
    shifts.find((shift) => isBreak(itemAt(shift + own.length - 1))) ??
    shifts.find((shift) => isBreak(itemAt(shift))) ??
    0
  );
}

/** `isBreak` tells a blank line. */
export function slide<T>(
  given: readonly Run<T>[],
  keyOf: (item: T) => unknown,
  isBreak: (item: T) => boolean,
): Run<T>[] {
  const runs = [...given];
  for (let at = 0; at < runs.length; at++) {
    const run = runs[at] as Run<T>;
    if (run.same || (run.removed.length > 0 && run.added.length > 0)) continue;
    const [above, below] = [runs[at - 1] ?? NONE, runs[at + 1] ?? NONE] as [Same<T>, Same<T>];
    const [own, side, other] =
      run.added.length > 0 ? ([run.added, "items", "earlier"] as const) : ([run.removed, "earlier", "items"] as const);
    const shift = findShift(above[side], own, below[side], keyOf, isBreak, [at > 1, at < runs.length - 2]);
    if (shift === 0) continue;
    const [all, others, start] = [
      above[side].concat(own, below[side]),
      above[other].concat(below[other]),
      above[side].length + shift,
    ];
    const toSame = (mine: T[], theirs: T[]): Same<T> =>
      side === "items" ? { same: true, items: mine, earlier: theirs } : { same: true, items: theirs, earlier: mine };
    const moved = all.slice(start, start + own.length);
    const [first, count] = at > 0 ? [at - 1, 3] : [0, 2];
    runs.splice(
      first,
      count,
      toSame(all.slice(0, start), others.slice(0, start)),
      { ...run, [side === "items" ? "added" : "removed"]: moved },
      toSame(all.slice(start + own.length), others.slice(start)),
    );
    at = first + 1;
  }
  const joined: Run<T>[] = [];
  for (const run of runs.filter((each) => !each.same || each.items.length > 0)) {
    const last = joined.at(-1);
    if (run.same || !last || last.same) joined.push(run);
    else
      joined[joined.length - 1] = {
        same: false,
        removed: last.removed.concat(run.removed),
        added: last.added.concat(run.added),
      };
  }
  return joined;
}
