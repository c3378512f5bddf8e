// From the values that an application gives to the context of a render.
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { error } from "../../core/model/diagnostic.js";
import { sectionPath } from "../../core/model/sections.js";
import { SCOPES } from "../../core/render/sections.js";
import { PromptRenderError } from "./errors.js";
import type { AnySection } from "./section.js";

/** The values that are bound to one section and its children, by its path. */
export type Scoped = ReadonlyMap<string, Context>;

export const enabledKey = (path: string): string => `@enabled.${path}`;

/** What JSON would quote or lose. `holders` are the values that this one is inside. */
function toPlain(value: unknown, holders: readonly unknown[] = []): unknown {
  if (typeof value !== "object" || value === null || holders.includes(value)) return value;
  const inner = (item: unknown): unknown => toPlain(item, [...holders, value]);
  // `new Date("2025-03-01")` is how JavaScript writes a day.
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? String(value);
  if (Array.isArray(value) || value instanceof Set) return [...value].map(inner);
  if ("toJSON" in value && typeof value.toJSON === "function") return inner(value.toJSON());
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  const entries = value instanceof Map ? [...value] : isPlain && Object.entries(value);
  return entries ? Object.fromEntries(entries.map(([key, item]) => [key, inner(item)])) : value;
}

/** Parses the values with each section's schema, and asks each whether it is enabled. Throws all the failures together. */
export function toContext(sections: readonly AnySection[], values: Context, scoped?: Scoped): Context {
  const [context, scopes] = [new Map<string, unknown>(), new Map<string, Context>()];
  const faults: string[] = [];

  function visit({ definition }: AnySection, outer: Context, parent?: string): void {
    const { key, params, enabled, children = [] } = definition;
    const path = sectionPath(parent, key);
    const given = { ...outer, ...scoped?.get(path) };
    const names = Object.keys(params?.shape ?? {});
    const taken = Object.fromEntries(Object.entries(given).filter(([name]) => names.includes(name)));
    const { data, error: failure } = params?.safeParse(taken) ?? { data: {} as Context, error: undefined };
    for (const issue of failure?.issues ?? [])
      faults.push(`${issue.path.join(".")} (of \`${path}\`): ${issue.message}`);
    if (!data) return;
    const isEnabled: unknown = enabled ? enabled(data) : true;
    if (isRecord(isEnabled) && "then" in isEnabled) faults.push(`enabled (of \`${path}\`): it cannot be async`);
    if (!isEnabled) return;
    if (enabled) context.set(enabledKey(path), true);
    const own = names.map((name) => [name, toPlain(data[name] ?? "")] as const);
    scopes.set(path, Object.fromEntries(own));
    // An override may use the parameter of another section, and gets the first.
    for (const [name, value] of own) if (!context.has(name)) context.set(name, value);
    for (const child of children) visit(child, given, path);
  }

  for (const section of sections) visit(section, values);
  if (faults.length > 0) throw new PromptRenderError(faults.map((fault) => error("bad-parameter", fault)));
  return { ...Object.fromEntries(context), [SCOPES]: scopes };
}
