import { formatPercent } from "./format.js";
import { calculate } from "./numbers.js";
import { cut } from "./strings.js";
import {
  as,
  isFloat,
  isIndexed,
  isSequence,
  lack,
  Markup,
  numberOf,
  raise,
  type Sequence,
  textOf,
  toFloat,
  typeOf,
  wantInteger,
  wantNumber,
} from "./types.js";
import type { Values } from "./values.js";

type Operator = (m: Values, ...args: unknown[]) => unknown;

const isList = (value: unknown): value is Sequence => isIndexed(value) && value.kind !== "range";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };

export function escapeHtml(m: Values, text: string): string {
  return m.substitute(text, /[&<>"']/g, (character) => ENTITIES[character] as string);
}

export function toMarkup(m: Values, value: unknown): Markup {
  return value instanceof Markup ? value : new Markup(m.text(escapeHtml(m, m.text(value))));
}

/** Text that is as escaped as what it was made from. */
export function like(original: unknown, text: string): string | Markup {
  return original instanceof Markup ? new Markup(text) : text;
}

function refuse(sign: string, a: unknown, b: unknown): never {
  return raise(`\`${sign}\` cannot take ${typeOf(a)} and ${typeOf(b)}`);
}

export function add(m: Values, a: unknown, b: unknown): unknown {
  if (typeof a === "string" && typeof b === "string") return m.join([a, b], "");
  if (textOf(a) !== undefined && textOf(b) !== undefined)
    return new Markup(m.join([toMarkup(m, a).text, toMarkup(m, b).text], ""));
  if (isList(a) && isList(b) && a.kind === b.kind) return as(a.kind, [...m.list(a), ...m.list(b)]);
  return calculate("+", a, b) ?? refuse("+", a, b);
}

function multiply(m: Values, a: unknown, b: unknown): unknown {
  const [whole, times] = numberOf(a) === undefined ? [a, b] : [b, a];
  if (numberOf(whole) !== undefined) return calculate("*", a, b);
  if (!isList(whole) && textOf(whole) === undefined) refuse("*", a, b);
  const copies = Math.max(wantInteger(times), 0);
  if (!isList(whole)) {
    m.reserve(m.text(whole).length * copies);
    return like(whole, m.text(whole).repeat(copies));
  }
  m.spend(whole.length * copies);
  return as(
    whole.kind,
    Array.from({ length: whole.length * copies }, (_, at) => whole[at % whole.length]),
  );
}

/** Where Python starts or stops. It counts a negative bound from the end. */
export function clampIndex(bound: unknown, length: number, fallback: number, step = 1): number {
  if (bound === null || bound === undefined) return fallback;
  const index = wantInteger(bound);
  const [least, most] = step > 0 ? [0, length] : [-1, length - 1];
  return Math.min(Math.max(index < 0 ? index + length : index, least), most);
}

function slice(m: Values, value: unknown, ...[start, stop, by]: unknown[]): unknown {
  const items = isIndexed(value) ? value : textOf(value) === undefined ? undefined : m.text(value);
  if (items === undefined || [start, stop, by].includes(undefined)) return raise(`${typeOf(value)} has no such slice`);
  const step = (by === null ? 1 : wantInteger(by)) || raise("a slice's step cannot be zero");
  const length = m.length(items);
  const from = clampIndex(start, length, step > 0 ? 0 : length - 1, step);
  const to = clampIndex(stop, length, step > 0 ? length : -1, step);
  if (typeof items === "string" && step === 1) return like(value, cut(items, from, to));
  const size = Math.max(Math.ceil((to - from) / step), 0);
  m.spend(size);
  const all = typeof items === "string" && length < items.length ? m.list(items) : items;
  const taken = Array.from({ length: size }, (_, at) => all[from + at * step]);
  return isSequence(value) ? as(value.kind, taken) : like(value, taken.join(""));
}

const arithmetic =
  (sign: string): Operator =>
  (m, a, b) => {
    if (sign === "**" || typeof a === "bigint") m.spend(100);
    return calculate(sign, a, b) ?? refuse(sign, a, b);
  };

/** `and` and `or` are not here, since they may skip their second side. */
export const OPERATORS: Record<string, Operator> = {
  not: (m, a) => !m.truthy(a),
  in: (m, a, b) => m.contains(b, a),
  "==": (m, a, b) => m.equal(a, b),
  "!=": (m, a, b) => !m.equal(a, b),
  "<": (m, a, b) => m.compare(a, b) < 0,
  "<=": (m, a, b) => m.compare(a, b) <= 0,
  ">": (m, a, b) => m.compare(a, b) > 0,
  ">=": (m, a, b) => m.compare(a, b) >= 0,
  "~": (m, a, b) => m.join([m.text(a), m.text(b)], ""),
  "+": add,
  "*": multiply,
  "%": (m, a, b) => {
    if (a instanceof Markup) lack("`%` on escaped text");
    return typeof a === "string" ? formatPercent(m, a, b) : arithmetic("%")(m, a, b);
  },
  ...Object.fromEntries(["-", "/", "//", "**"].map((sign) => [sign, arithmetic(sign)])),
  negative: (_m, a) => (isFloat(a) ? toFloat(-wantNumber(a)) : (calculate("-", 0, a) ?? wantNumber(a))),
  positive: (_m, a) => (isFloat(a) ? a : (calculate("+", 0, a) ?? wantNumber(a))),
  slice,
};
