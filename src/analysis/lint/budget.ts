import type { Condition, Prompt } from "../../core/model/book.js";
import type { CheckCode } from "../../core/model/checks.js";
import type { Context } from "../../core/model/context.js";
import type { Details } from "../../core/model/diagnostic.js";
import { type Rendered, SEPARATOR } from "../../core/model/rendered.js";
import { isSampled } from "../../core/model/traits.js";
import { count, spellNumber } from "../../core/model/wording.js";
import { casesOf, tryCase } from "../../core/render/cases.js";
import { matches } from "../../core/render/conditions.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { partsOf, placeholderFor } from "../../core/render/template.js";
import { type Axis, toContext, toRegion } from "../space/axes.js";
import { explore } from "../space/explore.js";
import { findSmallest } from "../space/search.js";
import { openVariants } from "../space/variants.js";
import { countMessages, countTokens, ENCODING, partsCounted } from "../tokens/count.js";
import { type Check, type Flaw, unproven } from "./finding.js";

interface Budget {
  code: CheckCode;
  limit: number;
  when: readonly Condition[];
  place: Details;
}

function measure(rendered: Rendered | undefined): number {
  return rendered ? countMessages(partsCounted(rendered)) : 0;
}

/** A token is at least a byte, so most prompts pass without the tokenizer being loaded. */
function exceeds(rendered: Rendered | undefined, limit: number): boolean {
  return (
    rendered !== undefined &&
    Buffer.byteLength(
      partsCounted(rendered)
        .map(({ content }) => content)
        .join(""),
    ) > limit &&
    measure(rendered) > limit
  );
}

/** A long variant, found by taking the longest choice on one axis after another. */
function climb(prompt: Prompt, axes: readonly Axis[], when: readonly Condition[]): Context {
  const region = toRegion(axes, when);
  const render = openVariants(prompt);
  const start = region.map(([choice = 0]) => choice);
  const top = region.reduce((point, choices, axis) => {
    const tries = choices.map((choice) => point.with(axis, choice));
    const sizes = tries.map((each) => measure(render(toContext(axes, each)).rendered));
    return tries[sizes.indexOf(Math.max(...sizes))] ?? point;
  }, start);
  return toContext(axes, top);
}

/** The tokens of all the fragments at once. Infinite where their counts might not add up. */
function findCeiling(prompt: Prompt, axes: readonly Axis[]): number {
  if (prompt.kind !== "composition" || prompt.params?.length || prompt.output || prompt.tags)
    return Number.POSITIVE_INFINITY;
  return Object.values(prompt.fragments).reduce((sum, fragment) => {
    const parts = partsOf(fragment);
    const text = parts.map(({ text, variable }) => (variable === undefined ? text : placeholderFor(variable))).join("");
    const varies = parts.some(({ variable }) => axes.some(({ key }) => key === variable));
    if (
      varies ||
      fragment.templates ||
      (fragment.title ?? fragment.summary ?? fragment.tools ?? fragment.examples) ||
      !/^[^\s/]/.test(text)
    )
      return Number.POSITIVE_INFINITY;
    return sum + Math.max(countTokens(text), countTokens(text + SEPARATOR));
  }, 0);
}

/** Variants are counted with placeholders for their variables, and fixtures with their values. */
export function checkBudget(prompt: Prompt, { code, limit, when, place }: Budget): Flaw[] {
  const report = (rendered: Rendered | undefined, shown: Pick<Flaw, "context" | "fixture">): Flaw[] => {
    const message = `\`${prompt.name}\` has ${count(measure(rendered), "token")} (${ENCODING}), over the limit of ${spellNumber(limit)}.`;
    return [
      { code, prompt: prompt.name, message, fix: "Add --explain to see the tokens by fragment.", ...place, ...shown },
    ];
  };
  const { axes, method, contexts } = explore([prompt], when);
  const render = openVariants(prompt);
  const holds = (context: Context): boolean => matches(when, bindLoosely(prompt, context));
  const tries = method === "all" ? contexts : [...contexts, climb(prompt, axes, when)];
  const isOver = (context: Context): boolean => holds(context) && exceeds(render(context).rendered, limit);
  const context = isSampled(prompt) ? undefined : findSmallest(tries, isOver);
  if (context) return report(render(context).rendered, { context });

  for (const item of casesOf(prompt).filter((each) => holds(each.context))) {
    const { rendered } = tryCase(prompt, item, { brief: true });
    if (exceeds(rendered, limit)) return report(rendered, { fixture: item.name, context: item.context });
  }
  if (method === "all" || findCeiling(prompt, axes) <= limit) return [];
  return [unproven(prompt, `no variant has more than ${count(limit, "token")}`, place)];
}

export const tokenBudget: Check = {
  codes: ["token-budget"],
  run({ book, prompts }) {
    const limit = book.settings.lint.maxTokens;
    if (limit === undefined) return [];
    return prompts.flatMap((prompt) =>
      checkBudget(prompt, { code: "token-budget", limit, when: [], place: { file: prompt.file, line: 1 } }),
    );
  },
};
