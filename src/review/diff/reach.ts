import { spellExample } from "../../analysis/search/command.js";
import { type Axis, namePair, type Point } from "../../analysis/space/axes.js";
import { describePoints } from "../../analysis/space/describe.js";
import type { Case, Prompt } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { count, listSome, spellNumber } from "../../core/model/wording.js";
import { tryCase } from "../../core/render/cases.js";
import { spellFlag, spellResolve } from "../../core/render/command.js";
import type { Group } from "../text/groups.js";
import { isSameResult, tryContext } from "./outline/change.js";
import type { CaseRef, ChangeGroup, Partly, Showing, Sides, VariantCount, VariantReach } from "./result.js";

/** Contexts for which both sides of a diff render alike. */
export interface Variant {
  /** The first of them, which has the fewest keys. */
  context: Context;
  points: Point[];
  /** Variants that an edit changes in the same way may be taken as one. */
  count: number;
  space: VariantCount & { axes: Axis[] };
}

/** A written case, a variant, or an example. */
export interface Subject extends CaseRef {
  variant?: Variant;
  /** What was rendered. `isCurrent` says that the prompt has this case. */
  shown: { prompts: Sides<Prompt>; item: Case; isCurrent?: boolean };
}

export function toShowing({ shown: { prompts, item, isCurrent } }: Subject, flags: readonly string[]): Showing {
  const { name, context } = item;
  const prompt = prompts.after;
  // Only a command that is shown is spelt.
  return {
    prompt: prompt.name,
    context,
    get command() {
      if (isCurrent) return spellResolve(prompt.name, {}, [...spellFlag("--fixture", name), ...flags]);
      const needsPlaceholders = [prompts.before, prompt].some(
        (side) => !isSameResult(tryCase(side, item, { brief: true }), tryContext(side, context)),
      );
      return spellExample(prompt, context, [...(needsPlaceholders ? ["--placeholders"] : []), ...flags]);
    },
  };
}

function locateVariants(variants: readonly Variant[]): Pick<VariantReach, "condition" | "example"> | undefined {
  const [first] = variants;
  if (!first) return undefined;
  const { axes, method, sampled } = first.space;
  const isExact = method === "all" && !sampled;
  return {
    condition: isExact
      ? describePoints(axes, ([] as Point[]).concat(...variants.map(({ points }) => points)))
      : undefined,
    example: first.context,
  };
}

export function toChangeGroup(
  { files, hunks, subjects, reversed }: Group<Subject>,
  flags: readonly string[],
): ChangeGroup {
  const byPrompt = groupBy(subjects, ({ prompt }) => prompt);
  const opposite = groupBy(reversed, ({ prompt }) => prompt);
  const variantsOf = (items: readonly Subject[] = []): Variant[] => items.flatMap(({ variant }) => variant ?? []);
  const variants = [...byPrompt].flatMap(([prompt, items]): VariantReach[] => {
    const [own, others] = [variantsOf(items), variantsOf(opposite.get(prompt))];
    const place = locateVariants(own);
    if (!place) return [];
    const { total, method, sampled } = (own[0] as Variant).space;
    return [
      {
        prompt,
        ...place,
        changed: [...own, ...others].reduce((sum, { count }) => sum + count, 0),
        total,
        method,
        sampled,
        reverse: locateVariants(others),
      },
    ];
  });
  const cases = [...byPrompt, ...opposite].flatMap(([prompt, items]): CaseRef[] => {
    const written = unique(items.flatMap((item) => (item.variant || item.context ? [] : item.case)));
    if (written.length > 0) return written.map((name) => ({ prompt, case: name }));
    return [{ prompt, case: items[0].case, context: items[0].shown.item.context }];
  });
  return {
    files,
    prompts: [...byPrompt.keys()],
    cases,
    variants,
    hunks,
    example: toShowing(subjects[0] as Subject, flags),
  };
}

export function describeCount({ changed, total, method }: VariantCount): string {
  const whole = count(total, "variant");
  if (method !== "all") return `${spellNumber(changed)} of the ${whole} compared`;
  if (changed < total) return `${spellNumber(changed)} of ${whole}`;
  return total === 1 ? "its one variant" : `all ${whole}`;
}

const describeExample = (name: string): string =>
  `for example ${name === "default" ? "with no key set" : `with ${name.replaceAll(",", ", ")}`}`;

/** Empty if the change shows in every context. */
function describeWhere(reach: Pick<VariantReach, "condition" | "example" | "reverse">): string {
  const { condition, example, reverse } = reach;
  if (reverse) return `${describeWhere({ condition, example })}; the reverse ${describeWhere(reverse)}`;
  if (condition !== undefined) return condition;
  const pairs = Object.entries(example)
    .map(([key, value]) => namePair(key, value).replace(/^[^=]*$/, "$& is set"))
    .sort();
  return pairs.length > 0 ? `for example when ${pairs.join(" and ")}` : "for example with no key set";
}

export function summarizeReach({ prompts, cases, variants }: ChangeGroup): string {
  if (
    variants.some(({ sampled }) => sampled) ||
    (variants.length < prompts.length && cases.some(({ context }) => context))
  )
    return count(prompts.length, "prompt");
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
  const examples = new Map(cases.filter(({ context }) => context).map((item) => [item.prompt, item.case]));
  const reaches = new Map(variants.map((reach) => [reach.prompt, reach]));
  return prompts.map((prompt) => {
    const reach = reaches.get(prompt);
    const example = examples.get(prompt);
    const where = reach
      ? [describeWhere(reach), !reach.sampled && describeCount(reach)].filter(Boolean).join(": ")
      : example === undefined
        ? ""
        : describeExample(example);
    return [prompt, where, listSome(unique(written.get(prompt)?.map((item) => item.case) ?? []), 4)];
  });
}

/** The prompts of a group by the condition under which they change, the commonest first. */
export function groupByCondition({ prompts, cases, variants }: ChangeGroup): [string, string[]][] {
  const conditions = new Map(variants.map((reach) => [reach.prompt, describeWhere(reach) || "in every context"]));
  const shown = new Map(
    cases.map(({ prompt, case: name, context }) => [
      prompt,
      context ? describeExample(name) : name === "default" ? "in the default case" : "in a fixture",
    ]),
  );
  const groups = groupBy(prompts, (prompt) => conditions.get(prompt) ?? shown.get(prompt) ?? "");
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** Holds no text of the user's. */
export function describePartly({ method, contexts, tried }: Partly): string {
  const size = contexts < 1e15 ? spellNumber(contexts) : "over 10^15";
  const cover = method === "pairs" ? "pair of values" : "value";
  return `has ${size} contexts, too many to compare them all. The ${spellNumber(tried)} compared cover every rule and every ${cover}.`;
}
