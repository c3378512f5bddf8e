// `format(value, spec)`, `str.format` and the `%` operator.
import type { Keywords } from "../machine.js";
import { type Part, parseFields } from "./fields.js";
import { isNegative, spellFixed, spellFloat, spellGeneral, spellScientific } from "./numbers.js";
import { cut, pad } from "./strings.js";
import { isFloat, isSequence, lack, numberOf, raise, textOf, toFloat, typeOf, wantNumber } from "./types.js";
import { escapeCodePoint, type Values } from "./values.js";

interface Spec {
  fill?: string;
  align?: string;
  sign?: string;
  alternate?: string;
  zero?: string;
  width?: string;
  group?: string;
  precision?: string;
  type?: string;
}

const SPEC =
  /^(?:(?<fill>.)?(?<align>[<>=^]))?(?<sign>[-+ ])?(?<alternate>#)?(?<zero>0)?(?<width>\d+)?(?<group>[,_])?(?:\.(?<precision>\d+))?(?<type>[b-gnosxEFGX%])?$/su;
const BASES: Record<string, number> = { b: 2, o: 8, x: 16, X: 16, d: 10, n: 10 };
/** A float has no digit beyond this. */
const MAX_PRECISION = 1100;

function spellSize(value: number, { type, precision, alternate }: Spec): string {
  const digits = Number(precision ?? 6);
  if (alternate || digits > MAX_PRECISION) lack("this format of a float");
  if (!Number.isFinite(value)) return spellFloat(Math.abs(value)) + (type === "%" ? "%" : "");
  if (type === "%") return `${spellFixed(value * 100, digits)}%`;
  if (type) {
    const spell = { e: spellScientific, f: spellFixed }[type.toLowerCase()];
    return spell ? spell(value, digits) : spellGeneral(value, digits || 1);
  }
  if (precision === undefined) return spellFloat(Math.abs(value));
  return spellGeneral(value, digits || 1, (digits || 1) - 1).replace(/^\d+$/, "$&.0");
}

function formatNumber(value: unknown, spec: Spec): string {
  const { zero, fill = zero ?? " ", align = zero ? "=" : ">", sign, group, type, width = 0 } = spec;
  const number = wantNumber(value);
  const base = isFloat(value) ? undefined : BASES[type ?? "d"];
  if (type === "c") lack("the format `c`");
  if (base === undefined ? /[bdosxX]/.test(type ?? "") : spec.precision !== undefined || (group === "," && base !== 10))
    raise(`this is no format for ${typeOf(value)}`);
  const whole =
    base &&
    BigInt(value as number)
      .toString(base)
      .replace("-", "");
  const digits = whole || spellSize(number, spec);
  const prefix = base && base !== 10 && spec.alternate ? `0${type}` : "";
  const head = (isNegative(number) ? "-" : sign && sign !== "-" ? sign : "") + prefix;
  if (group && align === "=" && fill === "0") lack("padding with zeros in groups");
  const thousands = new RegExp(`\\B(?=(?:\\w{${base && base !== 10 ? 4 : 3}})+$)`, "g");
  const body = group ? digits.replace(base ? /^\w+/ : /^\d+/, (all) => all.replace(thousands, group)) : digits;
  const cased = /[EFGX]/.test(type ?? "") ? body.toUpperCase() : body;
  return align === "="
    ? head + pad(cased, Number(width) - head.length, ">", fill)
    : pad(head + cased, Number(width), align, fill);
}

function formatWith(m: Values, value: unknown, spec: Spec): string {
  const { zero, fill = zero, align = "<", width = 0, precision, type = "s" } = spec;
  m.reserve(Number(width));
  m.spend(Math.min(Number(precision ?? 0), MAX_PRECISION));
  if (numberOf(value) !== undefined) return formatNumber(value, spec);
  if (textOf(value) === undefined || type !== "s" || align === "=" || spec.sign || spec.alternate || spec.group)
    raise(`this is no format for ${typeOf(value)}`);
  return pad(
    cut(m.text(value), 0, precision === undefined ? undefined : Number(precision)),
    Number(width),
    align,
    fill,
  );
}

function convert(m: Values, value: unknown, conversion: unknown): unknown {
  if (conversion === "a") return m.substitute(m.repr(value), /[^ -~]/gu, escapeCodePoint);
  return conversion === "r" ? m.repr(value) : conversion === "s" ? m.text(value) : value;
}

/** `conversion` is what follows `!` in a field. */
export function formatValue(m: Values, value: unknown, spec: string, conversion?: unknown): string {
  const converted = convert(m, value, conversion);
  if (spec === "") return m.text(converted);
  return formatWith(m, converted, SPEC.exec(spec)?.groups ?? raise(`\`${spec}\` is no format`));
}

export function formatFields(m: Values, text: string, args: readonly unknown[], keywords: Keywords): string {
  const fill = (parts: readonly Part[]): string =>
    m.join(
      parts.map((part) => {
        if ("start" in part) return text.slice(part.start, part.end);
        const { name, steps, conversion, spec } = part;
        const isPlace = /^\d+$/.test(name);
        if (isPlace ? Number(name) >= args.length : !keywords.has(name)) raise(`nothing is given for {${name}}`);
        const value = steps.reduce(
          (inner, { key }) => m.item(inner, key) ?? lack(`\`${key}\` in a field, which is None or unset`),
          isPlace ? args[Number(name)] : keywords.get(name),
        );
        return formatValue(m, value, fill(spec), conversion);
      }),
      "",
    );
  m.spend(text.length / 8);
  return fill(parseFields(text));
}

function formatOne(m: Values, value: unknown, flags: string, width?: string, precision?: string, type = ""): string {
  const align = flags.includes("-") ? "<" : undefined;
  if ("sra".includes(type)) return formatWith(m, convert(m, value, type), { align: align ?? ">", width, precision });
  const [sign, zero, alternate] = [/\+/.exec(flags) ?? / /.exec(flags), !align && /0/.exec(flags), /#/.exec(flags)].map(
    (match) => (match ? match[0] : undefined),
  );
  const spec = { align, sign, zero, alternate, width, precision, type };
  if (/[efgEFG]/.test(type)) return formatWith(m, toFloat(wantNumber(value)), spec);
  if (precision !== undefined || type === "c") lack("this format of an int");
  if (/[oxX]/.test(type)) return formatWith(m, value, spec);
  const whole = isFloat(value) ? Math.trunc(wantNumber(value)) + 0 || 0 : value;
  wantNumber(whole);
  return /[diu]/.test(type) ? formatWith(m, whole, { ...spec, type: "d" }) : raise(`\`%${type}\` is no format`);
}

export function formatPercent(m: Values, text: string, given: unknown): string {
  const args = isSequence(given) && given.kind === "tuple" ? given : [given];
  let next = 0;
  m.countMatches(m.text(text), /%/g);
  const parts = text.split(/(%(?:\([^()]*\))?[-#0 +]*\d*(?:\.\d*)?.?)/s).map((part, at) => {
    m.spend(1);
    if (at % 2 === 0 || part === "%%") return at % 2 ? "%" : part;
    const [, key, flags = "", width, precision, type] =
      /^%(?:\((.*)\))?([-#0 +]*)(\d+)?(?:\.(\d*))?([a-zA-Z])$/s.exec(part) ?? lack(`the format \`${part}\``);
    const isThere = key === undefined ? next < args.length : given instanceof Map && given.has(key);
    if (!isThere) raise(`nothing is given for \`${part}\``);
    const value = key === undefined ? args[next] : m.item(given, key);
    next++;
    return formatOne(m, value, flags, width, precision === "" ? "0" : precision, type);
  });
  const isIndexable = given === undefined || given instanceof Map || (isSequence(given) && !given.kind);
  if (next < args.length && !isIndexable) raise("the text has fewer places than it is given values");
  return m.join(parts, "");
}
