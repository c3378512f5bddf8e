import type { Condition } from "../model/book.js";
import { remember } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";

function holds({ key, values }: Condition, context: Context): boolean {
  const value = lookUpText(context, key);
  return value !== undefined && values.includes(value);
}

export function matches(when: readonly Condition[], context: Context): boolean {
  return when.every((condition) => holds(condition, context));
}

export function describeCondition({ key, values }: Condition): string {
  return `${key}=${values.join("|")}`;
}

function explainOne({ key, values }: Condition, context: Context): string {
  const value = lookUpText(context, key);
  if (value !== undefined && values.includes(value)) return `${key} is ${value}`;
  return `${key} is ${value ?? "unset"}, not ${values.length === 1 ? values[0] : values.join(" or ")}`;
}

/** Why a `when` holds, or every reason why it does not. */
export function explainMatch(when: readonly Condition[], context: Context): string {
  if (when.length === 0) return "no condition";
  if (when.length === 1) return explainOne(when[0] as Condition, context);
  const failed = when.filter((condition) => !holds(condition, context));
  let reason = "";
  for (const condition of failed.length > 0 ? failed : when)
    reason += (reason && (failed.length > 0 ? "; " : " and ")) + explainOne(condition, context);
  return reason;
}

/** For each key that the conditions test, the values that they name, in the order written. */
export function collectAxes(conditions: readonly Condition[]): Map<string, string[]> {
  const axes = new Map<string, string[]>();
  for (const { key, values } of conditions) {
    const known = remember(axes, key, (): string[] => []);
    for (const value of values) if (!known.includes(value)) known.push(value);
  }
  return axes;
}
