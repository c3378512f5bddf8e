import { own } from "../../model/collections.js";
import { type Context, isRecord, printValue } from "../../model/context.js";
import type { Item, Section, StateMap } from "../../model/registry.js";
import { Spelled } from "../../model/spelled.js";
import { toBoolean, toList } from "../params/convert.js";

function descend(start: unknown, keys: readonly string[]): unknown {
  return keys.reduce((value, key) => (isRecord(value) ? own(value, key) : undefined), start) ?? undefined;
}

/** The caller's state, under a flat key such as `selections.personas` or nested; else what the file has saved. */
export function readState(context: Context, map: StateMap, section: Section, ...keys: string[]): unknown {
  const path = [map, section.name, ...keys];
  const flat = own(context, path.join("."));
  // A flat key comes from the command line, where a list can only be text.
  if ((typeof flat === "string" || flat instanceof Spelled) && map === "selections" && !section.pickOne)
    return toList(String(flat));
  return flat ?? descend(context, path) ?? descend(section.saved[map], keys);
}

export function isOn(context: Context, map: StateMap, section: Section): boolean {
  return toBoolean(String(readState(context, map, section))) === true;
}

export function bareName(variable: string): string {
  return variable.replace(/^\{(.*)\}$/s, "$1");
}

/** Undefined if it is unset, or empty with no default. */
export function readVariable(context: Context, section: Section, variable: string): string | undefined {
  const key = `${section.name}::${variable}`;
  const given =
    own(context, `template_vars.${key}`) ??
    descend(context, ["template_vars", key]) ??
    own(context, bareName(variable)) ??
    "";
  const text = printValue(given);
  return text || own(section.defaults, variable) || undefined;
}

/** What a selection calls an item. */
export function keyOf({ id, name }: Item): string | undefined {
  return id ?? name;
}

/** What a token calls it. */
export function findNamed({ items }: Section, wanted: string): Item | undefined {
  return items.find(({ id, name }) => (name ?? id) === wanted);
}

const ALIASES: Record<string, string> = {
  persona: "personas",
  sentiments: "sentiment",
  injections: "static_injections",
  ending: "prompt_endings",
  endings: "prompt_endings",
};

export interface Token {
  section?: Section;
  field?: string;
  /** What stands between the brackets. */
  inner?: string;
}

export function parseToken(sections: readonly Section[], token: string): Token {
  const [, outer, inner] = /^([A-Za-z_]+)\[([^\]]+)\]$/.exec(token) ?? [];
  const [head = "", ...rest] = outer === undefined ? token.split(".") : [outer];
  const section =
    sections.find(({ name }) => name === head) ?? sections.find(({ name }) => name === own(ALIASES, head));
  return { section, inner, field: rest.length > 0 ? rest.join(".") : undefined };
}

export function primaryField({ name }: Section): string {
  return name === "personas" || name === "sentiment" ? "context" : "text";
}
