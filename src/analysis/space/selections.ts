import type { Composition } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { runCascade } from "../../core/render/cascade.js";
import { isAmong } from "../../core/render/conditions.js";
import type { Axis, Point } from "./axes.js";
import { listPoints } from "./points.js";

/** The points at which the rules select the same fragments, in the same order. */
export interface Selected {
  ids: string[];
  points: Point[];
}

/** Every distinct list of fragments that the rules can make, in the order of `listPoints`. No text is rendered. */
export function listSelections(prompt: Composition, axes: readonly Axis[]): Selected[] {
  const points = listPoints(axes);
  // For each axis and choice, the rules that it does not stop, as bits.
  const allowed = axes.map(({ key, choices }) =>
    choices.map(({ names }) =>
      prompt.rules.reduce((bits, { when }, at) => {
        const passes = when.every((test) => test.key !== key || names.some((name) => isAmong(name, test.values)));
        return passes ? bits | (1n << BigInt(at)) : bits;
      }, 0n),
    ),
  );
  const bits = prompt.rules.map((_, at) => 1n << BigInt(at));
  const [byRules, byIds] = [new Map<bigint, Selected>(), new Map<string, Selected>()];
  for (const point of points) {
    const fired = point.reduce((all, choice, axis) => all & (allowed[axis]?.[choice] as bigint), -1n);
    let selected = byRules.get(fired);
    if (!selected) {
      const ids = selectIds(
        prompt,
        bits.map((bit) => (fired & bit) !== 0n),
      );
      selected = remember(byIds, ids.join("\0"), () => ({ ids, points: [] }));
      byRules.set(fired, selected);
    }
    selected.points.push(point);
  }
  return [...byIds.values()];
}

/** Those of the final list that have a fragment. */
export function selectIds(prompt: Composition, fired: readonly boolean[]): string[] {
  const ids: string[] = [];
  for (const { id } of runCascade(prompt, fired).slots) if (Object.hasOwn(prompt.fragments, id)) ids.push(id);
  return ids;
}
