import type { Prompt } from "../../model/book.js";
import { own } from "../../model/collections.js";
import { type Context, isRecord, toSortedJson } from "../../model/context.js";
import { error, PromptbookError } from "../../model/diagnostic.js";
import type { Param } from "../../model/params.js";
import { spellResolve } from "../command.js";
import type { Engines, RenderOptions } from "../job.js";
import { describeWanted, findWants } from "./check.js";
import { convert, standInFor } from "./convert.js";

interface Failure {
  param: Param;
  missing: boolean;
  wants: string[];
}

/** `--ctx user.name=x` gives a member of the object `user`. */
export function gatherMembers({ name, type }: Pick<Param, "name" | "type">, given: Context): unknown {
  const value = own(given, name) ?? undefined;
  if (type !== "object" || value !== undefined) return value;
  const root: Record<string, unknown> = Object.create(null);
  for (const [key, item] of Object.entries(given).filter(([each]) => each.startsWith(`${name}.`))) {
    const path = key.slice(name.length + 1).split(".");
    const parent = path.slice(0, -1).reduce((record, step) => {
      record[step] = Object.assign(Object.create(null), isRecord(record[step]) ? record[step] : {});
      return record[step] as Record<string, unknown>;
    }, root);
    parent[path.at(-1) as string] = item;
  }
  return Object.keys(root).length > 0 ? root : undefined;
}

function toError(prompt: Prompt, given: Context, failures: readonly Failure[]): PromptbookError {
  const hints = failures.map(({ param, wants }) => [param.name, `<${wants.join(", ") || `your ${param.name}`}>`]);
  const retry = { ...given, ...Object.fromEntries(hints) };
  const diagnostics = failures.map(({ param: { name, message, file, line }, missing, wants }, at) => {
    const reason = missing ? "a value is required." : (message ?? `must be ${wants.join(", and ")}.`);
    const fix = at === failures.length - 1 ? `Try: ${spellResolve(prompt.name, retry)}` : undefined;
    return error(missing ? "missing-parameter" : "bad-parameter", `${name}: ${reason}`, { file, line, fix });
  });
  return Object.assign(new PromptbookError(diagnostics), { details: { retry } });
}

/** The caller's value wins, then the parameter's default, then the host's. Throws all the failures together. */
export function bindParams(prompt: Prompt, given: Context, options: RenderOptions, engines: Engines = {}): Context {
  const failures: Failure[] = [];
  const bound = (prompt.params ?? []).map((param): [string, unknown] => {
    if (param.asGiven && own(given, param.name) !== undefined) return [param.name, own(given, param.name)];
    const supplied =
      gatherMembers(param, given) ??
      (param.default === undefined ? own(options.defaults ?? {}, param.name) : undefined);
    if (supplied === undefined) {
      if (param.default !== undefined) return [param.name, param.default];
      if (param.fromRun || (param.required && options.placeholders)) return [param.name, standInFor(param)];
      if (param.required) failures.push({ param, missing: true, wants: describeWanted(param) });
      return [param.name, undefined];
    }
    const value = param.fromRun ? supplied : convert(param.type, supplied);
    const isExempt =
      options.lenient || (options.placeholders && toSortedJson(value) === toSortedJson(standInFor(param)));
    const wants = isExempt ? [] : findWants(param, value, engines);
    if (wants.length > 0) failures.push({ param, missing: false, wants });
    return [param.name, value];
  });
  if (failures.length > 0) throw toError(prompt, given, failures);
  return { ...given, ...Object.fromEntries(bound) };
}

/** The context as conditions see it: with the parameters' defaults, and their values converted. */
export function bindLoosely(prompt: Prompt, context: Context): Context {
  return prompt.params?.length ? bindParams(prompt, context, { lenient: true, placeholders: true }) : context;
}
