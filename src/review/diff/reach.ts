// Where in one prompt a change appears, and the command that shows it.
import { spellExample } from "../../analysis/search/command.js";
import type { Point } from "../../analysis/space/axes.js";
import { describePoints } from "../../analysis/space/describe.js";
import { remember, unique } from "../../core/model/collections.js";
import { tryCase } from "../../core/render/cases.js";
import { spellFlag, spellResolve } from "../../core/render/command.js";
import type { Example, Variant } from "./evidence/judge.js";
import { isSameResult, tryContext } from "./evidence/results.js";
import type { CaseRef, Showing, VariantReach } from "./result.js";

type Shown = Example & { variant: Variant };

function locate(examples: readonly Shown[]): Pick<VariantReach, "condition" | "example"> | undefined {
  const [first] = examples;
  if (!first) return undefined;
  const { axes, method, sampled } = first.variant.space;
  const points = ([] as Point[]).concat(...examples.map(({ variant }) => variant.points));
  return {
    condition: method === "all" && !sampled ? describePoints(axes, points) : undefined,
    example: first.item.context,
  };
}

/** `isLost` tells the examples that have the opposite change. */
export function describeVariants(
  prompt: string,
  examples: readonly Example[],
  isLost?: (example: Example) => boolean,
): VariantReach | undefined {
  const all = examples.filter((example): example is Shown => example.variant !== undefined);
  if (!all[0]) return undefined;
  const lost = isLost ? all.filter(isLost) : [];
  const gained = lost.length > 0 ? all.filter((example) => !lost.includes(example)) : all;
  const { total, method, sampled } = all[0].variant.space;
  return {
    prompt,
    ...(locate(gained.length > 0 ? gained : lost) as Pick<VariantReach, "condition" | "example">),
    changed: all.reduce((sum, { variant }) => sum + variant.count, 0),
    total,
    method,
    sampled,
    reverse: gained.length > 0 ? locate(lost) : undefined,
  };
}

/** The written cases among some examples, or else the first example. */
export function listCases(prompt: string, examples: readonly Example[]): CaseRef[] {
  const written = unique(examples.flatMap(({ written, item }) => (written ? item.name : [])));
  const first = examples[0]?.item;
  if (written.length > 0 || !first) return written.map((name) => ({ prompt, case: name }));
  return [{ prompt, case: first.name, context: first.context }];
}

const showings = new WeakMap<Example, Showing>();

/** `flags` name the revision of the new side. */
export function toShowing(example: Example, flags: readonly string[]): Showing {
  return remember(showings, example, () => {
    const { prompts, item, written, refusedBy } = example;
    const { name: prompt } = prompts.after;
    const sides = [prompts.before, prompts.after].map((side) => ({
      side,
      outcome: tryCase(side, item, { brief: true }),
    }));
    const [old, fresh] = sides.map(({ outcome }) => outcome.rendered?.text);
    // The text of a prompt shows neither its roles, nor its tools, nor its settings.
    const further = [...(old !== undefined && old === fresh ? ["--json"] : []), ...flags];
    const needsPlaceholders = (): boolean =>
      sides.some(({ side, outcome }) => !isSameResult(outcome, tryContext(side, item.context)));
    const command = written?.isCurrent
      ? spellResolve(prompt, {}, [...spellFlag("--fixture", item.name), ...further])
      : spellExample(prompts.after, item.context, [...(needsPlaceholders() ? ["--placeholders"] : []), ...further]);
    return { prompt, context: item.context, command, refusedBy };
  });
}
