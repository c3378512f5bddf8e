import { own, sortBy } from "./collections.js";
import { Spelled, writeJson } from "./spelled.js";

/** The facts that a prompt is rendered for. Values are anything that JSON can hold, and from a file also `Spelled` ones. */
export type Context = Readonly<Record<string, unknown>>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Spelled);
}

/** The flat key first, then the dotted path. Only own properties count. */
export function lookUp(context: Context, name: string): unknown {
  const flat = own(context, name);
  if (flat !== undefined || !name.includes(".")) return flat;
  let value: unknown = context;
  for (const key of name.split(".")) {
    if (typeof value !== "object" || value === null) return undefined;
    value = own(value as Context, key);
  }
  return value;
}

/** A context value as it is printed and compared, or undefined if it is unset. */
export function lookUpText(context: Context, name: string): string | undefined {
  const value = lookUp(context, name);
  return value === undefined ? undefined : printValue(value);
}

export function printValue(value: unknown): string {
  return typeof value === "object" && !(value instanceof Spelled) ? writeJson(value) : String(value);
}

/** JSON with sorted keys, so that the order in which someone typed them does not matter. */
export function toSortedJson(value: unknown): string {
  if (typeof value !== "object") return JSON.stringify(value);
  return JSON.stringify(value, (_key, item: unknown) =>
    isRecord(item) ? Object.fromEntries(sortBy(Object.entries(item), ([key]) => key)) : item,
  );
}
