import * as z from "zod";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { parseDataFile } from "./json.js";
import { validate } from "./validate.js";

export const contextSchema = z
  .custom<Context>(isRecord, "must be a mapping of keys to values")
  .meta({ type: "object" });

function findSpellings(data: unknown, written: unknown, path: string): [string, unknown][] {
  if (data === written) return [];
  if (typeof data !== "object" || data === null) return [[path, written]];
  return Object.entries(data).flatMap(([key, item]) =>
    findSpellings(item, own(written as Context, key), `${path}.${key}`),
  );
}

/**
 * A context whose scalars print and compare as they were written, so that `4.10` is not `4.1`. A nested one keeps its
 * type, for when its list or object is printed as JSON. Its spelling goes under the flat dotted key, which wins.
 */
export function keepSpellings(data: unknown, written: Context): Context {
  if (!isRecord(data) || data === written) return written;
  const spellings = Object.entries(data).flatMap(([key, item]) => findSpellings(item, own(written, key), key));
  return { ...data, ...Object.fromEntries(spellings) };
}

/** Reads a file that holds nothing but a context. */
export function readContext(text: string, file: string): Context {
  const source = parseDataFile(text, file);
  return keepSpellings(source.data, validate(contextSchema, source, '{ "tier": "vip" }'));
}
