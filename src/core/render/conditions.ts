import type { Condition } from "../model/book.js";
import { remember } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";

const BOOLEANS = new Map([
  ["True", "true"],
  ["TRUE", "true"],
  ["False", "false"],
  ["FALSE", "false"],
]);

/** Two values match if this is the same for both. YAML spells each boolean in three ways. */
export function toComparable(text: string): string {
  return BOOLEANS.get(text) ?? text;
}

export function isAmong(value: string | undefined, values: readonly string[]): boolean {
  if (value === undefined) return false;
  if (values.includes(value)) return true;
  const wanted = toComparable(value);
  return (wanted === "true" || wanted === "false") && values.some((each) => toComparable(each) === wanted);
}

export function matches(when: readonly Condition[], context: Context): boolean {
  return when.every(({ key, values }) => isAmong(lookUpText(context, key), values));
}

export function describeCondition({ key, values }: Condition): string {
  return `${key}=${values.join("|")}`;
}

/** Whether a `when` holds, with why it does or every reason why it does not. */
export function explainMatch(when: readonly Condition[], context: Context): { fired: boolean; reason: string } {
  let met = "";
  let unmet = "";
  for (const { key, values } of when) {
    const value = lookUpText(context, key);
    if (isAmong(value, values)) met += `${met && " and "}${key} is ${value}`;
    else {
      const wanted = values.length === 1 ? values[0] : values.join(" or ");
      unmet += `${unmet && "; "}${key} is ${value ?? "unset"}, not ${wanted}`;
    }
  }
  return { fired: unmet === "", reason: unmet || met || "no condition" };
}

/** For each key that the conditions test, the values that they name, in the order written. */
export function collectAxes(conditions: readonly Condition[]): Map<string, string[]> {
  const axes = new Map<string, string[]>();
  for (const { key, values } of conditions) {
    const known = remember(axes, key, (): string[] => []);
    for (const value of values) if (!isAmong(value, known)) known.push(value);
  }
  return axes;
}
