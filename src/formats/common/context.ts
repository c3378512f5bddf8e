import * as z from "zod";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { Spelled } from "../../core/model/spelled.js";
import type { DataFile, Path } from "./data-file.js";
import { parseDataFile } from "./json.js";
import { validate, valueAt } from "./validate.js";

export const contextSchema = z
  .custom<Context>(isRecord, "must be a mapping of keys to values")
  .meta({ type: "object" });

/** Joins the two readings of a file's value into one, which has both the type and the spelling. */
function joinReadings(data: unknown, written: unknown, isInner: (depth: number) => boolean, depth = 0): unknown {
  if (typeof written === "string")
    return typeof data === "number" || typeof data === "boolean" ? new Spelled(written, isInner(depth)) : written;
  if (data === written || typeof written !== "object" || written === null) return written;
  const join = (item: unknown, key: string | number): unknown =>
    joinReadings(own(Object(data), String(key)), item, isInner, depth + 1);
  if (Array.isArray(written)) return written.map(join);
  if (Object.getPrototypeOf(written) !== Object.prototype) return written;
  return Object.fromEntries(Object.entries(written).map(([key, item]) => [key, join(item, key)]));
}

/** The value at a path, with a `Spelled` wherever one is due. */
export function valuesAt({ data, written }: DataFile, path: Path, { isInner = false } = {}): unknown {
  return joinReadings(valueAt(data, path), valueAt(written, path), () => isInner);
}

function listInner(value: unknown, path: string): [string, Spelled][] {
  if (value instanceof Spelled) return value.isInner ? [[path, new Spelled(value.text)]] : [];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => listInner(item, `${path}.${key}`));
}

/**
 * The context at a path. A spelled value inside a list or a mapping is also put under its flat dotted key, which wins, so that
 * `${order.total}` prints as it was written.
 */
export function contextAt({ data, written }: DataFile, path: Path): Context {
  const context = joinReadings(valueAt(data, path), valueAt(written, path), (depth) => depth > 1);
  if (!isRecord(context) || data === written) return isRecord(context) ? context : {};
  const inner = Object.entries(context).flatMap(([key, item]) => listInner(item, key));
  return { ...context, ...Object.fromEntries(inner) };
}

/** Reads a file that holds nothing but a context. */
export function readContext(text: string, file: string): Context {
  const source = parseDataFile(text, file);
  validate(contextSchema, source, '{ "tier": "vip" }');
  return contextAt(source, []);
}
