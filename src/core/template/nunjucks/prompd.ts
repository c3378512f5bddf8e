import { own } from "../../model/collections.js";
import { isRecord } from "../../model/context.js";
import { unspell } from "../../model/spelled.js";
import type { Expression } from "../../model/template.js";
import { nameInPlaceholder } from "../../render/template.js";
import type { Values } from "./values.js";

// Prompd's templates are Jinja's. These are the forms that Nunjucks reads too, and gives another meaning.

/** Undefined where Nunjucks's result stands. */
type Form = (m: Values, args: unknown[], expression: Expression) => unknown;

const repeat: Form = (m, args, expression) => {
  // An untyped parameter holds its number as text.
  const isRepeated = (value: unknown, at: number): boolean =>
    Array.isArray(value) ||
    (typeof value === "string" &&
      nameInPlaceholder(value) === undefined &&
      (expression.args[at]?.op === "literal" || value.trim() === "" || Number.isNaN(Number(value))));
  const at = args.findIndex(isRepeated);
  const [whole, times] = at < 0 ? [] : [args[at] as string | unknown[], Math.max(m.number(args[1 - at]), 0)];
  if (whole === undefined || !Number.isInteger(times)) return undefined;
  const size = whole.length * (times as number);
  if (typeof whole === "string") {
    m.reserve(size);
    return whole.repeat(times as number);
  }
  m.spend(size);
  return Array.from({ length: size }, (_, index) => whole[index % whole.length]);
};

const remainder: Form = (m, [a, b]) => {
  const [rest, by] = [m.number(a) % m.number(b), m.number(b)];
  return rest !== 0 && rest < 0 !== by < 0 ? rest + by : rest;
};

const split: Form = (m, [value, by = null, most = -1]) => {
  const limit = m.number(most) < 0 ? Number.POSITIVE_INFINITY : m.number(most);
  if (by !== null) {
    const parts = m.split(value, m.text(by));
    return parts.length > limit ? [...parts.slice(0, limit), parts.slice(limit).join(m.text(by))] : parts;
  }
  const parts = m.split(m.text(value).trimStart(), /(\s+)/);
  return [...parts.slice(0, 2 * limit).filter((_, at) => at % 2 === 0), parts.slice(2 * limit).join("")].filter(
    Boolean,
  );
};

const strip: Form = (m, [value, characters = null]) => {
  if (characters === null) return undefined;
  const [all, unwanted] = [m.split(value, ""), new Set(m.split(characters, ""))];
  const isKept = (character: string): boolean => !unwanted.has(character);
  return all.slice(Math.max(all.findIndex(isKept), 0), all.findLastIndex(isKept) + 1).join("");
};

const withAny =
  (method: "startsWith" | "endsWith"): Form =>
  (m, [value, choices]) =>
    Array.isArray(choices) ? m.list(choices).some((each) => m.text(value)[method](m.text(each))) : undefined;

const fromEnd: Form = (m, [target, key]) => {
  const index = unspell(key);
  if (typeof index !== "number" || index >= 0 || !Number.isInteger(index)) return undefined;
  if (nameInPlaceholder(target) !== undefined || isRecord(target)) return undefined;
  return m.list(target).at(index);
};

const FORMS: Record<string, Form> = {
  "member ": fromEnd,
  "operator *": repeat,
  "operator %": remainder,
  "method split": split,
  "method strip": strip,
  "filter trim": strip,
  "method startswith": withAny("startsWith"),
  "method endswith": withAny("endsWith"),
};

export function applyAsJinja(m: Values, expression: Expression, args: unknown[]): unknown {
  return own(FORMS, `${expression.op} ${expression.name}`)?.(m, args, expression);
}
