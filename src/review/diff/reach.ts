import { type Axis, nameContext, namePair, type Point } from "../../analysis/space/axes.js";
import { describePoints } from "../../analysis/space/describe.js";
import { groupBy, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { count, listSome, spellNumber } from "../../core/model/wording.js";
import type { Group } from "./groups.js";
import type { CaseRef, ChangeGroup, Partly, VariantCount, VariantReach } from "./result.js";

/** Contexts for which both sides of a diff render alike. */
export interface Variant {
  /** The first of them, which has the fewest keys. */
  context: Context;
  points: Point[];
  space: VariantCount & { axes: Axis[] };
}

/** A written case, or a variant. */
export interface Subject extends CaseRef {
  variant?: Variant;
}

function toReach(prompt: string, variants: [Variant, ...Variant[]]): VariantReach {
  const [{ context, space }] = variants;
  const { axes, total, method } = space;
  const condition =
    method === "all"
      ? describePoints(
          axes,
          variants.flatMap(({ points }) => points),
        )
      : undefined;
  return { prompt, condition, example: context, changed: variants.length, total, method };
}

export function toChangeGroup({ files, hunks, subjects }: Group<Subject>): ChangeGroup {
  const byPrompt = [...groupBy(subjects, ({ prompt }) => prompt)];
  const variants = byPrompt.flatMap(([prompt, items]) => {
    const [first, ...rest] = items.flatMap(({ variant }) => variant ?? []);
    return first ? toReach(prompt, [first, ...rest]) : [];
  });
  const cases = byPrompt.flatMap(([prompt, items]): CaseRef[] => {
    const written = items.filter(({ variant }) => !variant);
    const context = items[0].variant?.context ?? {};
    return written.length > 0 ? written : [{ prompt, case: nameContext(context), context }];
  });
  return { files, prompts: byPrompt.map(([prompt]) => prompt), cases, variants, hunks };
}

export function describeCount({ changed, total, method }: VariantCount): string {
  const whole = count(total, "variant");
  if (method !== "all") return `${spellNumber(changed)} of the ${whole} compared`;
  if (changed < total) return `${spellNumber(changed)} of ${whole}`;
  return total === 1 ? "its one variant" : `all ${whole}`;
}

/** Empty if the change shows in every context. */
function describeWhere({ condition, example }: VariantReach): string {
  if (condition !== undefined) return condition;
  const pairs = Object.entries(example)
    .map(([key, value]) => namePair(key, value).replace(/^[^=]*$/, "$& is set"))
    .sort();
  return pairs.length > 0 ? `for example when ${pairs.join(" and ")}` : "for example with no key set";
}

export function summarizeReach({ prompts, cases, variants }: ChangeGroup): string {
  const changed = variants.reduce((sum, reach) => sum + reach.changed, 0);
  const bound = variants.some(({ method }) => method !== "all") ? "at least " : "";
  const what = changed > 0 ? bound + count(changed, "variant") : count(cases.length, "case");
  return `${what} of ${count(prompts.length, "prompt")}`;
}

/** For each prompt: its name, the variants that the change reaches, and the written cases among them. */
export function tabulateReach({ prompts, cases, variants }: ChangeGroup): [string, string, string][] {
  const written = groupBy(
    cases.filter(({ context }) => !context),
    ({ prompt }) => prompt,
  );
  const reaches = new Map(variants.map((reach) => [reach.prompt, reach]));
  return prompts.map((prompt) => {
    const reach = reaches.get(prompt);
    const where = reach ? [describeWhere(reach), describeCount(reach)].filter(Boolean).join(": ") : "";
    return [prompt, where, listSome(unique(written.get(prompt)?.map((item) => item.case) ?? []), 4)];
  });
}

/** The prompts of a group by the condition under which they change, the commonest first. */
export function groupByCondition({ prompts, variants }: ChangeGroup): [string, string[]][] {
  const conditions = new Map(variants.map((reach) => [reach.prompt, describeWhere(reach) || "in every context"]));
  const groups = groupBy(prompts, (prompt) => conditions.get(prompt) ?? "in a fixture");
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** Holds no text of the user's. */
export function describePartly({ method, contexts, tried }: Partly): string {
  const size = contexts < 1e15 ? spellNumber(contexts) : "over 10^15";
  const cover = method === "pairs" ? "pair of values" : "value";
  return `has ${size} contexts, too many to compare them all. The ${spellNumber(tried)} compared cover every rule and every ${cover}.`;
}
