import type { Cut } from "../../analysis/tokens/count.js";
import { countBlocks, countGrowth, countSharedPrefix, ENCODING } from "../../analysis/tokens/count.js";
import { count, spellNumber } from "../../core/model/wording.js";

/** What a change does to the tokens of one prompt, over the cases and variants that it reaches. */
export interface Cost {
  encoding: string;
  delta: { min: number; max: number };
  /** Where the fewest leading tokens survive: how many do, and of how many. Absent if the prompt came or went. */
  prefix?: { kept: number; of: number };
}

export function addCost(cost: Cost | undefined, before: readonly Cut[], after: readonly Cut[]): Cost {
  const delta = countGrowth(before, after);
  const { min = delta, max = delta } = cost?.delta ?? {};
  const kept = before.length > 0 && after.length > 0 ? countSharedPrefix(before, after) : undefined;
  const isWorst = kept !== undefined && !(cost?.prefix && cost.prefix.kept <= kept);
  return {
    encoding: ENCODING,
    delta: { min: Math.min(min, delta), max: Math.max(max, delta) },
    prefix: isWorst ? { kept, of: countBlocks(after.flatMap(({ blocks }) => blocks)) } : cost?.prefix,
  };
}

export function describeDelta(cost: Cost | undefined): string {
  if (!cost) return "";
  const [min, max] = [cost.delta.min, cost.delta.max].map((delta) => (delta > 0 ? "+" : "") + spellNumber(delta));
  return min === max ? `${min}` : `${min} to ${max}`;
}

export function describePrefix(cost: Cost | undefined): string {
  return cost?.prefix ? `${spellNumber(cost.prefix.kept)} of ${count(cost.prefix.of, "token")}` : "";
}
