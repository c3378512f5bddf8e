import { Float, isFloat, isSequence, numberOf, raise, textOf, typeOf } from "./types.js";
import type { Values } from "./values.js";

/** In ASCII, and safe inside HTML. */
function quote(m: Values, text: string): string {
  m.countMatches(text, /\p{Cc}/gu);
  return m.substitute(
    JSON.stringify(text),
    /[^ -~]|[<>&']/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** As Jinja's `tojson`, which sorts the keys. With a `margin`, each item has a line. */
export function toJson(m: Values, value: unknown, margin: string | undefined, depth = 0): string {
  const inner = m.descend(depth);
  if (textOf(value) !== undefined) return m.text(quote(m, m.text(value)));
  if (value === null || typeof value === "boolean") return String(value);
  const number = numberOf(value);
  if (number !== undefined) return isFloat(value) && !Number.isFinite(number) ? String(number) : m.repr(value);
  const enclose = (marks: string, items: string[]): string => {
    if (margin === undefined || items.length === 0) return marks[0] + m.join(items, ", ") + marks[1];
    m.reserve(margin.length * inner);
    const gap = `\n${margin.repeat(inner)}`;
    return `${marks[0]}${gap}${m.join(items, `,${gap}`)}\n${margin.repeat(depth)}${marks[1]}`;
  };
  if (isSequence(value) && (!value.kind || value.kind === "tuple"))
    return enclose(
      "[]",
      value.map((item) => toJson(m, item, margin, inner)),
    );
  if (!(value instanceof Map)) return raise(`${typeOf(value)} has no JSON`);
  const members = m
    .sort(m.list(value), (key) => key, false)
    .map((key) => {
      if (typeof key === "object" && key !== null && !(key instanceof Float) && textOf(key) === undefined)
        raise(`${typeOf(key)} cannot be a key of JSON`);
      return `${quote(m, textOf(key) ?? toJson(m, key, undefined))}: ${toJson(m, value.get(key), margin, inner)}`;
    });
  return enclose("{}", members);
}
