import type { Condition, Prompt } from "../model/book.js";
import { groupBy, sortBy, unique } from "../model/collections.js";
import type { Context } from "../model/context.js";
import { fragmentsOf } from "../render/inventory.js";
import { variablesOf } from "../render/template.js";

/** Values of one key that no prompt can tell apart. */
export interface Choice {
  /** As a `when` spells them. Empty for "anything else". */
  names: string[];
  /** What a context holds to make this choice. */
  value?: unknown;
}

/** One way in which contexts differ. Its first choice is the one made by leaving the key unset. */
export interface Axis {
  key: string;
  choices: Choice[];
}

/** The index of a choice on each axis. */
export type Point = readonly number[];

/** For each axis, the choices that are allowed. */
export type Region = readonly (readonly number[])[];

/** The axes that the prompts have between them, in the order in which their rules name them. */
export function findAxes(prompts: readonly Prompt[], further: readonly Condition[] = []): Axis[] {
  const rules = prompts.flatMap((prompt) => (prompt.kind === "composition" ? prompt.rules : []));
  const printed = new Set(prompts.flatMap(fragmentsOf).flatMap(variablesOf));
  const byKey = groupBy([...rules.flatMap(({ when }) => when), ...further], ({ key }) => key);
  return [...byKey].map(([key, conditions]) => {
    const uses = conditions.flatMap(({ values }, index) => unique(values).map((value) => ({ value, index })));
    const byValue = sortBy(
      groupBy(uses, ({ value }) => value),
      ([value]) => value,
    );
    const alike = groupBy(byValue, ([value, tests]) =>
      printed.has(key) ? value : tests.map(({ index }) => index).join(),
    );
    const named = [...alike.values()].map((group) => ({ names: group.map(([value]) => value), value: group[0][0] }));
    return { key, choices: [{ names: [] }, ...named] };
  });
}

/** The part of the space in which `when` holds. */
export function toRegion(axes: readonly Axis[], when: readonly Condition[] = []): Region {
  return axes.map(({ key, choices }) => {
    const tests = when.filter((condition) => condition.key === key);
    return choices.flatMap(({ names }, index) =>
      tests.every(({ values }) => names.some((name) => values.includes(name))) ? index : [],
    );
  });
}

export function toContext(axes: readonly Axis[], point: Point): Context {
  return Object.fromEntries(
    axes.flatMap(({ key, choices }, at) => (point[at] ? [[key, choices[point[at]]?.value]] : [])),
  );
}

/** Such as `audience=child,tier=gold`. */
export function nameContext(context: Context): string {
  const pairs = sortBy(Object.entries(context), ([key]) => key).map(
    ([key, value]) => `${key}=${typeof value === "object" ? JSON.stringify(value) : value}`,
  );
  return pairs.join(",") || "default";
}

/** Fewer keys first, then by name: an order that does not depend on how the rules are ordered. */
export function pickSmallest(contexts: readonly Context[]): Context | undefined {
  const rank = (context: Context): string =>
    `${String(Object.keys(context).length).padStart(9)}${nameContext(context)}`;
  return contexts.reduce<Context | undefined>(
    (best, next) => (best && rank(best) <= rank(next) ? best : next),
    undefined,
  );
}
