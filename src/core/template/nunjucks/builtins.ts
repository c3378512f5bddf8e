import { isRecord } from "../../model/context.js";
import { unspell } from "../../model/spelled.js";
import { sliceText } from "./characters.js";
import type { Builtin, Values } from "./values.js";

const arithmetic =
  (apply: (a: number, b: number) => number): Builtin =>
  (m, a, b) =>
    apply(m.number(a), m.number(b));

/** `and` and `or` are not here, since they may skip their second side. */
export const OPERATORS: Record<string, Builtin> = {
  not: (m, a) => !m.truthy(a),
  in: (m, a, b) => m.contains(b, a),
  "==": (m, a, b) => m.equal(a, b),
  "!=": (m, a, b) => !m.equal(a, b),
  "===": (m, a, b) => m.equal(a, b, true),
  "!==": (m, a, b) => !m.equal(a, b, true),
  "<": (m, a, b) => m.compare(a, b) < 0,
  "<=": (m, a, b) => m.compare(a, b) <= 0,
  ">": (m, a, b) => m.compare(a, b) > 0,
  ">=": (m, a, b) => m.compare(a, b) >= 0,
  "~": (m, a, b) => m.join([a, b], ""),
  "+": (m, a, b) => {
    if (Array.isArray(a) && Array.isArray(b)) return [...m.list(a), ...m.list(b)];
    return typeof a === "string" || typeof b === "string" ? m.join([a, b], "") : m.number(a) + m.number(b);
  },
  "-": arithmetic((a, b) => a - b),
  "*": arithmetic((a, b) => a * b),
  "/": arithmetic((a, b) => a / b),
  "//": arithmetic((a, b) => Math.floor(a / b)),
  "%": arithmetic((a, b) => a % b),
  "**": arithmetic((a, b) => a ** b),
  negative: arithmetic((a) => -a),
  positive: arithmetic((a) => a),
};

export const TESTS: Record<string, Builtin> = {
  defined: (_m, value) => value !== undefined,
  undefined: (_m, value) => value === undefined,
  none: (_m, value) => value === null,
  null: (_m, value) => value === null,
  string: (_m, value) => typeof value === "string",
  number: (_m, value) => /^(?:number|bigint)$/.test(typeof unspell(value)),
  mapping: (_m, value) => isRecord(value),
  iterable: (_m, value) => typeof value === "string" || Array.isArray(value),
  truthy: (m, value) => m.truthy(value),
  falsy: (m, value) => !m.truthy(value),
  odd: (m, value) => Math.abs(m.number(value) % 2) === 1,
  even: (m, value) => m.number(value) % 2 === 0,
  divisibleby: (m, value, by) => m.number(value) % m.number(by) === 0,
  equalto: (m, value, other) => m.equal(value, other, true),
};

export function replace(m: Values, value: unknown, old: unknown, fresh: unknown, limit?: unknown): string {
  const [from, to] = [m.text(old), m.text(fresh)];
  const parts = from === "" ? ["", ...m.split(value, ""), ""] : m.split(value, from);
  const kept = typeof unspell(limit) === "number" && m.number(limit) >= 0 ? m.number(limit) + 1 : parts.length;
  return m.join([m.join(parts.slice(0, kept), to), ...parts.slice(kept)], from);
}

const onText =
  (apply: (text: string, other: string) => unknown): Builtin =>
  (m, value, other) =>
    apply(m.text(value), m.text(other));
const [trim, upper, lower] = [
  onText((text) => text.trim()),
  onText((text) => text.toUpperCase()),
  onText((text) => text.toLowerCase()),
];
const [starts, ends] = [onText((text, other) => text.startsWith(other)), onText((text, other) => text.endsWith(other))];
export const CASING = { trim, upper, lower };

/** Under JavaScript's names and Python's. None changes the value that it is called on. */
export const METHODS: Record<string, Builtin> = {
  ...CASING,
  strip: trim,
  toUpperCase: upper,
  toLowerCase: lower,
  startsWith: starts,
  startswith: starts,
  endsWith: ends,
  endswith: ends,
  split: (m, value, by) => (by === undefined ? m.split(value, /\s+/).filter(Boolean) : m.split(value, m.text(by))),
  replace: (m, value, old, fresh, limit) => replace(m, value, old, fresh, limit ?? (m.template.dialect.jinja ? -1 : 1)),
  includes: (m, value, part) => m.contains(value, part),
  slice: (m, value, from = 0, to = Number.POSITIVE_INFINITY) =>
    Array.isArray(value)
      ? m.list(value).slice(m.number(from), m.number(to))
      : sliceText(m.text(value), m.number(from), m.number(to)),
  join: (m, value, other = ",") =>
    Array.isArray(value) ? m.join(m.list(value), m.text(other)) : m.join(m.list(other), m.text(value)),
  keys: (m, value) => m.entries(value).map(([key]) => key),
  values: (m, value) => m.entries(value).map(([, item]) => item),
  items: (m, value) => m.entries(value),
  get: (m, value, key, fallback) => m.member(value, key) ?? fallback,
};

export function range(m: Values, ...args: unknown[]): number[] {
  const [start = 0, stop = 0, by = 1] = (args.length === 1 ? [0, ...args] : args).map((each) => m.number(each));
  const length = Math.max(Math.ceil((stop - start) / (by || 1)), 0) || 0;
  m.spend(length);
  return Array.from({ length }, (_, at) => start + at * (by || 1));
}
