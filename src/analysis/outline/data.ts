import type { Composition, Fragment, Prompt } from "../../core/model/book.js";
import { sortBy, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import type { Param } from "../../core/model/params.js";
import { writeJson } from "../../core/model/spelled.js";
import { traitsOf } from "../../core/model/traits.js";
import { usageOf } from "../../core/render/usage.js";

// All of a prompt that is neither text nor rules. Fields are left out by name, so that a new one counts without being asked for.

/** They do not bear on a render, or the outline has them in another form. */
const NOT_DATA = new Set([
  ...["name", "book", "file", "key", "kind", "description", "version", "files", "references", "hash", "notes"],
  ...["fixtures", "errors", "expect", "mentions", "gateChoice", "gateHoles", "category", "listed", "origin"],
  ...["params", "tags", "stepPrompts", "parts", "replaced", "fragments", "base", "rules", "childIds", "use"],
]);
const NOT_FRAGMENT_DATA = new Set([
  ...["id", "book", "kind", "tags", "overridable", "file", "line", "lines", "flat", "key", "keys"],
  ...["body", "templates", "summary", "override", "when", "requires", "role", "continues", "media"],
]);
/** Below these keys, all is the user's, and a `line` is no place in a file. */
const USERS =
  /^(?:parameters|schema|default|enum|input|inputs|outcome|generation|policy|extras|saved|defaults|base|context|sent|asWritten)$/;
/** The order of their keys is never sent. */
const UNORDERED = /^(?:generation|policy|settings|saved|defaults|routes|fields|inputs|asWritten)$/;

function withoutPlaces(value: unknown, key: string, isUsers: boolean): unknown {
  if (Array.isArray(value)) return value.map((item) => withoutPlaces(item, "", isUsers));
  if (!isRecord(value)) return value;
  const isPlaced = !isUsers && typeof value.line === "number";
  const entries = Object.entries(value).flatMap(([name, item]): [string, unknown][] => {
    if (item === undefined || (isPlaced && (name === "line" || name === "file"))) return [];
    // A prompt's `output` is ours, and an example's is the user's.
    return [[name, withoutPlaces(item, name, isUsers || USERS.test(name) || (name === "output" && key !== "@prompt"))]];
  });
  return Object.fromEntries(
    UNORDERED.test(key) && !(isUsers && !/^(?:generation|policy|asWritten)$/.test(key))
      ? sortBy(entries, ([name]) => name)
      : entries,
  );
}

function pick(whole: object, skipped: ReadonlySet<string>, key: string): Context {
  const entries = Object.entries(whole).filter(
    ([name, value]) => !skipped.has(name) && !(Array.isArray(value) && value.length === 0 && key === "@prompt"),
  );
  return withoutPlaces(Object.fromEntries(sortBy(entries, ([name]) => name)), key, false) as Context;
}

/** It has the same paths as the prompt. */
export function dataOf(prompt: Prompt): Context {
  const { order: _order, ...rest } = prompt as Composition;
  const scriptFiles = prompt.scriptFiles?.map(({ file, ...script }) => script);
  // In a trap the application may send something else than we render, so to fall into one is a change.
  const traps = unique((prompt.notes ?? []).flatMap(({ code, message }) => (code === "engine-trap" ? message : [])));
  return pick({ ...(prompt.kind === "composition" ? rest : prompt), scriptFiles, traps }, NOT_DATA, "@prompt");
}

export function dataOfFragment(fragment: Fragment): Context {
  // The tools that open a summary are called with its id.
  return pick({ ...fragment, name: fragment.visibility && fragment.id }, NOT_FRAGMENT_DATA, "");
}

const spellKey = (key: string): string => (/^[\w$@.-]+$/.test(key) ? key : JSON.stringify(key));
const spellJson = (value: unknown): string =>
  (value === undefined ? "unset" : writeJson(value)).replaceAll("«", "\\u00ab");
const WIDTH = 100;

/** Like YAML, with JSON for what fits on a line. */
export function spellData(label: string, value: unknown): string[] {
  const short = `${label} ${spellJson(value)}`;
  const isNested = Array.isArray(value) || isRecord(value);
  if (short.length <= WIDTH || !isNested) return [short];
  const inner = Object.entries(value).flatMap(([key, item]) =>
    spellData(Array.isArray(value) ? "-" : `${spellKey(key)}:`, item),
  );
  return [label, ...inner.map((line) => `  ${line}`)];
}

export function spellFields(data: Context): string[] {
  return Object.entries(data).flatMap(([key, value]) => spellData(`${key}:`, value));
}

export function spellParam({
  name,
  type,
  file,
  line,
  description,
  message,
  default: fallback,
  ...rest
}: Param): string {
  const bounds = sortBy(Object.entries(rest), ([key]) => key).flatMap(([key, value]) =>
    value === undefined || value === false ? [] : value === true ? key : `${key} ${spellJson(value)}`,
  );
  return [
    `param ${spellKey(name)}: ${type}${fallback === undefined ? "" : ` = ${spellJson(fallback)}`}`,
    ...bounds,
  ].join(", ");
}

export function spellParams(prompt: Prompt): string[] {
  const lines = (prompt.params ?? []).map(spellParam);
  // A variable that holds them all has them in order.
  return traitsOf(prompt).bag || usageOf(prompt).readsAll ? lines : lines.sort();
}
