import * as z from "zod/mini";
import { isRecord, toSortedJson } from "../../model/context.js";
import { PromptbookError } from "../../model/diagnostic.js";
import type { Param } from "../../model/params.js";
import { listSome } from "../../model/wording.js";
import { type Engines, need } from "../job.js";

const TYPES = {
  string: () => z.string("text"),
  integer: () => z.number("a whole number").check(z.refine(Number.isInteger, "a whole number")),
  float: () => z.number("a number"),
  boolean: () => z.boolean("true or false"),
  array: () => z.custom(Array.isArray, "a list, as JSON or with commas"),
  object: () => z.custom(isRecord, "a JSON object"),
  json: () => z.custom(() => true),
};

export function spellValue(value: unknown): string {
  return typeof value === "string" ? value : toSortedJson(value);
}

/** Each failing check says what it wants, in words that fit after "must be" and inside a command's `<…>`. */
function toSchema(param: Param, engines: Engines): z.ZodMiniType {
  const { type, enum: values, pattern, min, max, minLength, maxLength } = param;
  const unit = type === "array" ? "items" : "characters";
  const lengthOf = (value: unknown): number | undefined =>
    typeof value === "string" || Array.isArray(value) ? [...value].length : undefined;
  const allowed = values?.map(spellValue) ?? [];
  const isAllowed = (value: unknown): boolean => allowed.includes(spellValue(value));
  const checks: [unknown, (value: unknown) => boolean, string][] = [
    [
      values,
      (value) => (type === "array" ? (value as unknown[]).every(isAllowed) : isAllowed(value)),
      `${type === "array" ? "a list of" : "one of"} ${listSome(allowed, 12)}`,
    ],
    [min, (value) => typeof value !== "number" || value >= Number(min), `at least ${min}`],
    [max, (value) => typeof value !== "number" || value <= Number(max), `at most ${max}`],
    [
      minLength,
      (value) => (lengthOf(value) ?? Number(minLength)) >= Number(minLength),
      `at least ${minLength} ${unit}`,
    ],
    [maxLength, (value) => (lengthOf(value) ?? 0) <= Number(maxLength), `at most ${maxLength} ${unit}`],
    [
      pattern,
      (value) => typeof value !== "string" || need(engines, "pattern")(String(pattern), value),
      `text that matches ${pattern}`,
    ],
  ];
  const wanted = checks.filter(([setting]) => setting !== undefined);
  return (TYPES[type]() as z.ZodMiniType).check(...wanted.map(([, test, words]) => z.refine(test, words)));
}

/** A hint at what to give a parameter that has no value. */
export function describeWanted(param: Param): string[] {
  if (param.enum) return [param.enum.map(spellValue).join("|")];
  return param.type === "string" ? [] : findWants(param, undefined, {});
}

const schemas = new WeakMap<Param, z.ZodMiniType>();

/** What a converted value should be, and is not. Empty if it is fine. */
export function findWants(param: Param, value: unknown, engines: Engines): string[] {
  const schema = schemas.get(param) ?? toSchema(param, engines);
  schemas.set(param, schema);
  try {
    return schema.safeParse(value).error?.issues.map(({ message }) => message) ?? [];
  } catch (thrown) {
    // A pattern does not know where it was written.
    if (!(thrown instanceof PromptbookError)) throw thrown;
    throw new PromptbookError(thrown.diagnostics.map((fault) => ({ ...fault, file: param.file, line: param.line })));
  }
}
