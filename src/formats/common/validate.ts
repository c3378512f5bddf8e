import * as z from "zod";
import { isRecord } from "../../core/model/context.js";
import { type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import { didYouMean, findNearMiss } from "../../core/model/wording.js";
import type { DataFile, Path } from "./data-file.js";

/** Any scalar, as the text that the author wrote. */
export const text = z.union([z.string(), z.number(), z.boolean()], "must be text").transform(String);

export const name = text
  .pipe(z.string().trim().min(1, "must not be empty"))
  .transform((value) => value.normalize("NFC"));

/** Whether `name` would take it as it is. */
export function isPlainName(value: unknown): value is string {
  return typeof value === "string" && /^[!-~]+$/.test(value);
}

/** A list, or one bare item. */
export function listOf<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item)).meta({ "x-or-one": true });
}

/** A mapping with keys of the user's choosing. `z.record` would silently drop one named `__proto__`. */
export function entriesOf<T extends z.ZodType>(value: T, problem: string): z.ZodType<[string, z.output<T>][]> {
  return z
    .preprocess(
      (input) => (isRecord(input) ? new Map(Object.entries(input)) : input),
      z.map(z.string(), value, problem),
    )
    .transform((map) => [...map])
    .meta({ type: "object" });
}

/** A key that is left out, or written with nothing after it. */
export function optional<T extends z.ZodType>(schema: T): z.ZodType<z.output<T> | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}

function describePath(path: Path): string {
  const keys = path.filter((key) => typeof key === "string");
  if (keys.length === 0) return "The file";
  return `${typeof path.at(-1) === "number" ? "An entry of " : ""}\`${keys.slice(-2).join(".")}\``;
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_value") return `must be one of: ${issue.values.join(", ")}`;
  if (issue.code === "unrecognized_keys") return `has the unknown key \`${issue.keys.join("`, `")}\``;
  if (issue.code !== "invalid_type") return undefined;
  const kinds: Record<string, string> = { object: "a mapping of keys to values", array: "a list", string: "text" };
  return `must be ${kinds[issue.expected] ?? `a ${issue.expected}`}`;
}

function toDiagnostic(issue: z.core.$ZodIssue, source: DataFile, example: string): Diagnostic {
  const value = valueAt(source.written, issue.path);
  const missing = value === undefined && typeof issue.path.at(-1) === "string";
  const guess = issue.code === "invalid_value" ? didYouMean(String(value), issue.values.map(String)) : undefined;
  const message = `${describePath(issue.path)} ${missing ? "is missing" : issue.message}.`;
  const fix = guess ?? (issue.code === "custom" ? issue.params?.fix : undefined) ?? `For example: ${example}`;
  return error(missing ? "missing-key" : "bad-value", message, {
    file: source.file,
    line: source.lineOf(issue.path),
    fix,
  });
}

/** Checks a file against its schema. Throws all that is wrong at once, `earlier` included. */
export function validate<T extends z.ZodType>(
  schema: T,
  source: DataFile,
  example: string,
  earlier: Diagnostic[] = [],
): z.output<T> {
  const result = schema.safeParse(source.written ?? {}, { error: describeIssue });
  const issues = result.error?.issues ?? [];
  // A misspelt key explains why the right one is missing, so that need not be said as well.
  const found = issues
    .map((issue) => toDiagnostic(issue, source, example))
    .filter(({ code }) => earlier.length === 0 || code !== "missing-key");
  if (!result.success || earlier.length > 0) throw new PromptbookError([...earlier, ...found]);
  return result.data;
}

export interface KeyPolicy {
  known: readonly string[];
  /** Keys that decide the output, so that a near miss of one is an error. Without this, every unknown key is. */
  guarded?: readonly string[];
}

/** Finds keys that would otherwise be ignored while the author believes that they work. `x-…` keys are always free. */
export function checkKeys(source: DataFile, path: Path, { known, guarded }: KeyPolicy): Diagnostic[] {
  const mapping = valueAt(source.written, path);
  if (!isRecord(mapping)) return [];
  return Object.keys(mapping).flatMap((key) => {
    if (known.includes(key) || key.startsWith("x-")) return [];
    const meant = findNearMiss(key, guarded?.filter((right) => !Object.hasOwn(mapping, right)) ?? known);
    if (meant === undefined && guarded) return [];
    const fix = meant === undefined ? `The keys here are: ${known.join(", ")}.` : `Did you mean \`${meant}\`?`;
    return error("unknown-key", `Unknown key \`${key}\`.`, {
      file: source.file,
      line: source.lineOf([...path, key]),
      fix,
    });
  });
}
