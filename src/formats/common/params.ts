import * as z from "zod";
import { isRecord } from "../../core/model/context.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { PARAM_TYPES, type Param } from "../../core/model/params.js";
import { convert } from "../../core/render/params/convert.js";
import { valuesAt } from "./context.js";
import type { DataFile } from "./data-file.js";
import { checkKeys, name, optional, text } from "./validate.js";

const ALIASES = { number: "float", file: "string", date: "string" } as const;

export const number = optional(z.preprocess((value) => convert("float", value), z.number("must be a number")));
export const flag = optional(z.preprocess((value) => convert("boolean", value), z.boolean("must be true or false")));
const limits = { pattern: optional(text), minLength: number, maxLength: number };

/** The spellings of every format, so that one schema reads them all. */
const fields = z.object({
  name,
  type: optional(z.enum([...PARAM_TYPES, "number", "file", "date"])),
  required: flag,
  default: z.unknown().optional(),
  defaultValue: z.unknown().optional(),
  description: optional(text),
  enum: optional(z.array(z.unknown()).min(1, "must not be empty")),
  error_message: optional(text),
  ...(Object.fromEntries(
    ["min", "min_value", "minimum", "max", "max_value", "maximum"].map((key) => [key, number]),
  ) as Record<`m${"in" | "ax"}${"" | "_value" | "imum"}`, typeof number>),
  ...limits,
  validation: optional(z.object(limits)),
});

/** A list, or a mapping from names. */
export const paramsSchema = optional(
  z
    .preprocess(
      (value) =>
        isRecord(value)
          ? Object.entries(value).map(([key, each]) => ({ name: key, ...(isRecord(each) ? each : { type: each }) }))
          : value,
      z.array(fields),
    )
    .meta({ "x-or": { type: "object" } }),
);

function listPaths({ data }: DataFile, key: string): PropertyKey[][] {
  const written = isRecord(data) ? data[key] : undefined;
  return typeof written === "object" && written !== null ? Object.keys(written).map((each) => [key, each]) : [];
}

/** `requried: true` would leave a parameter optional. */
export function checkParamKeys(source: DataFile, key: string): Diagnostic[] {
  const known = Object.keys(fields.shape);
  const guarded = [
    "type",
    "required",
    "default",
    "defaultValue",
    "enum",
    "pattern",
    "validation",
    "minLength",
    "maxLength",
  ];
  return listPaths(source, key).flatMap((path) => checkKeys(source, path, { known, guarded }));
}

export function toParams(parsed: z.output<typeof paramsSchema>, source: DataFile, key: string): Param[] {
  const paths = listPaths(source, key);
  return (parsed ?? []).map((each, at): Param => {
    const written = each.type ?? "string";
    const type = written === "number" || written === "file" || written === "date" ? ALIASES[written] : written;
    const { pattern, minLength, maxLength } = { ...each, ...each.validation };
    const given = (field: string): unknown => valuesAt(source, [...(paths[at] ?? []), field]) ?? undefined;
    return {
      name: each.name,
      type,
      required: each.required || undefined,
      default: convert(type, given("default") ?? given("defaultValue")),
      enum: type === "array" ? each.enum : each.enum?.map((value) => convert(type, value)),
      pattern,
      format: written === "date" ? written : undefined,
      min: each.min_value ?? each.min ?? each.minimum,
      max: each.max_value ?? each.max ?? each.maximum,
      minLength,
      maxLength,
      message: each.error_message,
      description: each.description,
      file: source.file,
      line: source.lineOf(paths[at] ?? [key]),
    };
  });
}
