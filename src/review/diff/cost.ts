import { countMessages, countSharedPrefix, ENCODING } from "../../analysis/tokens/count.js";
import type { Part } from "../../core/model/rendered.js";
import { count, spellNumber } from "../../core/model/wording.js";

/** What a change does to the tokens of one prompt, over the cases and variants that it reaches. */
export interface Cost {
  encoding: string;
  delta: { min: number; max: number };
  /** Where the fewest leading tokens survive: how many do, and of how many. Absent if the prompt came or went. */
  prefix?: { kept: number; of: number };
}

export function addCost(cost: Cost | undefined, before: readonly Part[], after: readonly Part[]): Cost {
  const total = countMessages(after);
  const delta = total - countMessages(before);
  const prefix =
    before.length > 0 && after.length > 0 ? { kept: countSharedPrefix(before, after), of: total } : undefined;
  const { min = delta, max = delta } = cost?.delta ?? {};
  return {
    encoding: ENCODING,
    delta: { min: Math.min(min, delta), max: Math.max(max, delta) },
    prefix: cost?.prefix && (!prefix || cost.prefix.kept <= prefix.kept) ? cost.prefix : prefix,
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
