import type { Condition, Prompt } from "../../core/model/book.js";
import { groupBy, remember, sortBy, unique } from "../../core/model/collections.js";
import { type Context, lookUpText } from "../../core/model/context.js";
import { conditionsOf } from "../../core/model/traits.js";
import { isAmong, toComparable } from "../../core/render/conditions.js";
import { spellValue } from "../../core/render/params/check.js";
import { placeholderFor } from "../../core/render/template.js";
import { usageOf } from "../../core/render/usage.js";
import { candidatesOf } from "../kinds/index.js";
import type { Candidates } from "./candidates.js";

/** Values of one key that no prompt can tell apart. */
interface Choice {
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

const knownChoices = new Map<string, Choice[]>();

/** The prompts of a book test a key in few different ways. */
function chooseByConditions(conditions: readonly Condition[], isPrinted: boolean): Choice[] {
  if (knownChoices.size > 10_000) knownChoices.clear();
  const key = JSON.stringify([isPrinted, conditions.map(({ values }) => values)]);
  return remember(knownChoices, key, () => listChoices(conditions, isPrinted));
}

/** For a key that only conditions know. Unless it is printed, values that pass the same conditions are one choice. */
function listChoices(conditions: readonly Condition[], isPrinted: boolean): Choice[] {
  const named = unique(conditions.flatMap(({ values }) => values));
  const booleans = named.filter((value) => /^(?:true|false)$/.test(toComparable(value)));
  const uses = conditions.flatMap(({ values }, index) =>
    unique([...values, ...booleans.filter((value) => isAmong(value, values))]).map((value) => ({ value, index })),
  );
  const byValue = sortBy(
    groupBy(uses, ({ value }) => value),
    ([value]) => value,
  );
  const alike = groupBy(byValue, ([value, tests]) => (isPrinted ? value : tests.map(({ index }) => index).join()));
  const choices = [...alike.values()].map((group) => ({ names: group.map(([value]) => value), value: group[0][0] }));
  return [{ names: [] }, ...choices];
}

/** `candidates` has one entry for each prompt. A default that they share is the first choice, and not a second one. */
function chooseAmong(
  key: string,
  candidates: readonly (Candidates | undefined)[],
  conditions: readonly Condition[],
): Choice[] {
  const named = conditions.flatMap(({ values }) => values);
  const placeholder = placeholderFor(key);
  const defaults = unique(candidates.map((each) => (each?.unset === undefined ? undefined : spellValue(each.unset))));
  const unset = defaults.length === 1 ? defaults[0] : undefined;
  const values = candidates.flatMap((each) => (each ? each.list(named) : named));
  const byName = new Map(values.map((value) => [spellValue(value), value]));
  if (unset !== undefined) byName.delete(unset);
  const first = unset === undefined || unset === placeholder ? [] : [unset];
  const rest = sortBy(byName, ([name]) => name);
  return [
    { names: first, value: candidates[0]?.unset },
    ...rest.map(([name, value]) => ({ names: name === placeholder && first.length > 0 ? [] : [name], value })),
  ];
}

const ownAxes = new WeakMap<Prompt, Axis[]>();

/** The axes that the prompts have between them: those of their rules, in the order named, and then the others. */
export function findAxes(prompts: readonly Prompt[], further: readonly Condition[] = []): Axis[] {
  const [only, other] = prompts;
  return only && !other && further.length === 0
    ? remember(ownAxes, only, () => listAxes(prompts, further))
    : listAxes(prompts, further);
}

function listAxes(prompts: readonly Prompt[], further: readonly Condition[]): Axis[] {
  const printed = new Set(prompts.flatMap((prompt) => usageOf(prompt).uses.map(({ path }) => path)));
  const byKey = groupBy([...prompts.flatMap(conditionsOf), ...further], ({ key }) => key);
  const byPrompt = prompts.map(candidatesOf);
  return unique([...byKey.keys(), ...byPrompt.flatMap((candidates) => [...candidates.keys()])]).flatMap((key) => {
    const [conditions = [], candidates] = [byKey.get(key), byPrompt.map((each) => each.get(key))];
    if (conditions.length === 0 && candidates.every((each) => !each?.isRead)) return [];
    const choices = candidates.some(Boolean)
      ? chooseAmong(key, candidates, conditions)
      : chooseByConditions(conditions, printed.has(key));
    return choices.length > 1 || conditions.length > 0 ? { key, choices } : [];
  });
}

/** The same, for a prompt that has no other axes than its rules', and prints none of those. */
export function findRuleAxes(prompt: Prompt): Axis[] {
  return [...groupBy(conditionsOf(prompt), ({ key }) => key)].map(([key, conditions]) => ({
    key,
    choices: chooseByConditions(conditions, false),
  }));
}

/** The part of the space in which `when` holds. */
export function toRegion(axes: readonly Axis[], when: readonly Condition[] = []): Region {
  return axes.map(({ key, choices }) => {
    const tests = when.filter((condition) => condition.key === key);
    const allowed: number[] = [];
    for (const [index, { names }] of choices.entries())
      if (tests.every(({ values }) => names.some((name) => isAmong(name, values)))) allowed.push(index);
    return allowed;
  });
}

export function toContext(axes: readonly Axis[], point: Point): Context {
  return Object.fromEntries(
    axes.flatMap(({ key, choices }, at) => (point[at] ? [[key, choices[point[at]]?.value]] : [])),
  );
}

/** The point that a context belongs to, whatever values it gives to the variables. */
export function toPoint(axes: readonly Axis[], context: Context): Point {
  return axes.map(({ key, choices }) => {
    const text = lookUpText(context, key);
    if (text === undefined) return 0;
    const named = choices.findIndex(({ names, value }) => isAmong(text, names) || JSON.stringify([value]) === text);
    return named >= 0
      ? named
      : Math.max(
          choices.findIndex(({ value }) => [value].flat()[0] === placeholderFor(key)),
          0,
        );
  });
}

/** `tier=gold`, or just `focus` for a variable that is set to its placeholder. */
function namePair(key: string, value: unknown): string {
  const text = Array.isArray(value) ? value.map(spellValue).join("+") : spellValue(value);
  return text === placeholderFor(key) ? key : `${key}=${text}`;
}

/** Such as `audience=child,tier=gold`. */
export function nameContext(context: Context): string {
  const pairs = sortBy(Object.entries(context), ([key]) => key).map(([key, value]) => namePair(key, value));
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

export function listValues(axes: readonly Axis[]): Record<string, string[]> {
  return Object.fromEntries(axes.map(({ key, choices }) => [key, choices.flatMap(({ names }) => names).sort()]));
}
