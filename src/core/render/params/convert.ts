import type { Param } from "../../model/params.js";
import { readJson, Spelled, toNumber } from "../../model/spelled.js";
import { placeholderFor } from "../template.js";

export function parseJsonOr(text: string, fallback: unknown): unknown {
  try {
    return readJson(text);
  } catch {
    return fallback;
  }
}

export function toList(text: string): unknown {
  if (text.trim().startsWith("[")) return parseJsonOr(text, text);
  return text.trim() === "" ? [] : text.split(",").map((item) => item.trim());
}

export function toBoolean(text: string): unknown {
  return /^(?:true|yes|1|on)$/i.test(text) || (/^(?:false|no|0|off)$/i.test(text) ? false : text);
}

function convertSpelled(type: Param["type"], spelled: Spelled): unknown {
  const { text, value } = spelled;
  if (type === "json") return parseJsonOr(text, spelled);
  return (type === "integer" || type === "float") && typeof value === "number" && Number.isFinite(value)
    ? value
    : convert(type, text);
}

/** A value as the type wants it. What does not convert is left as it is, to fail the check. */
export function convert(type: Param["type"], value: unknown): unknown {
  if (typeof value === "bigint") return convert(type, String(value));
  if (type === "string" && value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? value;
  if (value instanceof Spelled) return convertSpelled(type, value);
  if (typeof value === "number" || typeof value === "boolean") {
    return type === "string" ? String(value) : type === "boolean" ? toBoolean(String(value)) : value;
  }
  if (typeof value !== "string" || type === "string") return value;
  if (type === "boolean") return toBoolean(value.trim());
  if (type === "array") return toList(value);
  if (type === "object" || type === "json") return parseJsonOr(value, value);
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(value.trim()) ? toNumber(value.trim()) : value;
}

/** What stands for a parameter in a case that nobody wrote a context for. Any member of `«user»` is a placeholder too. */
export function standInFor({ name, type, enum: values, min, max }: Param): unknown {
  const item = values?.[0] ?? placeholderFor(name);
  if (type === "array") return [item];
  if (values) return item;
  if (type === "integer" || type === "float") return min ?? Math.min(1, max ?? 1);
  return type === "boolean" || item;
}
