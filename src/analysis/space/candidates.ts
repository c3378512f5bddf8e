import type { Prompt } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import { traitsOf } from "../../core/model/traits.js";
import { ENGINES } from "../../core/render/engines.js";
import { findWants } from "../../core/render/params/check.js";
import { convert, standInFor } from "../../core/render/params/convert.js";
import { placeholderFor } from "../../core/render/template.js";
import { type Usage, usageOf } from "../../core/render/usage.js";

/** What one prompt has to say of a key, beyond its rules. */
export interface Candidates {
  /** The value that holds if the key is unset. */
  unset?: unknown;
  /** Whether anything but a rule depends on it. */
  isRead: boolean;
  /** The values worth trying, given those that conditions name. */
  list(named: readonly string[]): unknown[];
}

export function toCandidates(values: unknown[], unset?: unknown): Candidates {
  return { unset, isRead: true, list: (named) => [...values, ...named] };
}

function isValid(param: Param, value: unknown): boolean {
  try {
    return findWants(param, value, ENGINES).length === 0;
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return false;
    throw thrown;
  }
}

function candidatesForParam(param: Param, usage: Usage, isRead: boolean): Candidates {
  const { name, type, enum: allowed, required, fromRun } = param;
  const unset = param.default ?? (required || fromRun ? standInFor(param) : undefined);
  const list = (named: readonly string[]): unknown[] => {
    const compared = [...(allowed ?? usage.compared.get(name) ?? []), ...(allowed ? [] : named)];
    const isOpen = !allowed && type !== "boolean";
    const empty = { string: "", json: "", array: [], integer: 0, float: 0, object: {}, boolean: false }[type];
    const candidates = [
      ...compared.map((value) => (type === "array" ? [value] : convert(type, value))),
      ...(type === "boolean" ? [true, false] : []),
      ...(unset !== undefined && usage.tested.has(name) && compared.length === 0 ? [empty] : []),
    ];
    const differs = unset === undefined || usage.tested.has(name) || compared.length > 0;
    return [...candidates.filter((value) => isValid(param, value)), ...(isOpen && differs ? [standInFor(param)] : [])];
  };
  return { unset, isRead, list };
}

export function candidatesForVariables(prompt: Prompt): [string, Candidates][] {
  const usage = usageOf(prompt);
  const { params = [] } = prompt;
  const bag = traitsOf(prompt).bag?.name;
  const read = new Set(usage.uses.map(({ name, path }) => (name === bag ? (path.split(".")[1] ?? name) : name)));
  const undeclared = [...new Set([...usage.tested, ...usage.compared.keys()])].flatMap(
    (path): [string, Candidates][] => {
      const [root = "", ...members] = path.split(".");
      if (
        usage.locals.has(root) ||
        root === bag ||
        members.at(-1) === "length" ||
        params.some(({ name }) => name === path)
      )
        return [];
      const compared = usage.compared.get(path) ?? [];
      // The members of a placeholder are placeholders, and so true already.
      return [
        [
          path,
          toCandidates(compared.length > 0 ? compared : members.length > 0 ? [false, true] : [placeholderFor(path)]),
        ],
      ];
    },
  );
  const declared = params.map((param): [string, Candidates] => [
    param.name,
    candidatesForParam(param, usage, read.has(param.name) || read.has(bag ?? "")),
  ]);
  return [...declared, ...undeclared];
}
