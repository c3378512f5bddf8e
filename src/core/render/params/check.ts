import { remember } from "../../model/collections.js";
import { isRecord, toSortedJson } from "../../model/context.js";
import { PromptbookError } from "../../model/diagnostic.js";
import type { Param } from "../../model/params.js";
import { Spelled, unspell } from "../../model/spelled.js";
import { listSome } from "../../model/wording.js";
import { type Engines, need } from "../job.js";

const isLong = (value: unknown): boolean => typeof unspell(value) === "bigint";
const isNumber = (value: unknown): boolean => typeof value === "number" || isLong(value);

/** Of ISO 8601, and in the calendar. */
function isDate(value: unknown): boolean {
  const time = String.raw`[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?`;
  const day = typeof value === "string" && new RegExp(String.raw`^(\d{4}-\d\d-\d\d)(?:${time})?$`).exec(value)?.[1];
  return typeof day === "string" && new Date(day).toJSON()?.startsWith(day) === true;
}

/** With what it wants, in words that fit after "must be" and inside a command's `<…>`. */
type Check = [test: (value: unknown) => boolean, words: string];

const TYPES: Record<Param["type"], Check> = {
  string: [(value) => typeof value === "string", "text"],
  integer: [(value) => Number.isInteger(value) || isLong(value), "a whole number"],
  float: [(value) => Number.isFinite(value) || isLong(value), "a number"],
  boolean: [(value) => typeof value === "boolean", "true or false"],
  array: [Array.isArray, "a list, as JSON or with commas"],
  object: [isRecord, "a JSON object"],
  json: [() => true, "JSON"],
};

export function spellValue(value: unknown): string {
  return typeof value === "string" || value instanceof Spelled ? String(value) : toSortedJson(value);
}

/** For a value of the right type. */
function listChecks(param: Param, engines: Engines): Check[] {
  const { type, enum: values, pattern, min, max, minLength, maxLength } = param;
  const unit = type === "array" ? "items" : "characters";
  const lengthOf = (value: unknown): number | undefined =>
    typeof value === "string" || Array.isArray(value) ? [...value].length : undefined;
  const allowed = values?.map(spellValue) ?? [];
  const isAllowed = (value: unknown): boolean =>
    allowed.includes(spellValue(value)) || (value instanceof Spelled && allowed.includes(value.text));
  const checks: [setting: unknown, ...Check][] = [
    [
      values,
      (value) => (type === "array" ? (value as unknown[]).every(isAllowed) : isAllowed(value)),
      `${type === "array" ? "a list of" : "one of"} ${listSome(allowed, 12)}`,
    ],
    [param.format, isDate, "a date, as in 2025-01-31 or 2025-01-31T09:30:00Z"],
    [min, (value) => !isNumber(value) || Number(unspell(value)) >= Number(min), `at least ${min}`],
    [max, (value) => !isNumber(value) || Number(unspell(value)) <= Number(max), `at most ${max}`],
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
  return checks.filter(([setting]) => setting !== undefined).map(([, ...check]) => check);
}

/** A hint at what to give a parameter that has no value. */
export function describeWanted(param: Param): string[] {
  if (param.enum) return [param.enum.map(spellValue).join("|")];
  if (param.format) return ["YYYY-MM-DD"];
  return param.type === "string" ? [] : findWants(param, undefined, {});
}

const known = new WeakMap<Param, Check[]>();

/** What a converted value should be, and is not. Empty if it is fine. */
export function findWants(param: Param, value: unknown, engines: Engines): string[] {
  if (param.asGiven) return [];
  const [isOfType, type] = TYPES[param.type];
  if (!isOfType(value)) return [type];
  const checks = remember(known, param, () => listChecks(param, engines));
  try {
    return checks.filter(([test]) => !test(value)).map(([, words]) => words);
  } catch (thrown) {
    // A pattern does not know where it was written.
    if (!(thrown instanceof PromptbookError)) throw thrown;
    throw new PromptbookError(thrown.diagnostics.map((fault) => ({ ...fault, file: param.file, line: param.line })));
  }
}
