import type { Keywords } from "../machine.js";
import { listItems } from "./methods.js";
import {
  calculate,
  divideEvenly,
  parseFloatText,
  parseIntegerText,
  roundFloat,
  spellFixed,
  toInteger,
} from "./numbers.js";
import { add, like, OPERATORS } from "./operators.js";
import { strip } from "./strings.js";
import { TEXT_FILTERS } from "./text-filters.js";
import {
  as,
  type Dict,
  isFloat,
  isSequence,
  lack,
  numberOf,
  raise,
  textOf,
  toFloat,
  typeOf,
  wantInteger,
  wantNumber,
  wantText,
} from "./types.js";
import { type Builtin, define, refuseAttribute, type Values } from "./values.js";

const fold = (m: Values, key: unknown, isCased: unknown): unknown =>
  textOf(key) === undefined || m.truthy(isCased) ? key : m.text(key).toLowerCase();

const wantDict = (value: unknown): Dict => (value instanceof Map ? value : raise(`${typeOf(value)} has no items`));

function orElse(m: Values, item: unknown, path: unknown, fallback: unknown): unknown {
  const value = m.at(item, path);
  return value === undefined && fallback !== null ? fallback : value;
}

function parseNumber(m: Values, value: unknown): number | undefined {
  if (value === undefined) raise("a number is needed here, not an unset value");
  const text = textOf(value);
  m.spend(text?.length ?? 0);
  if (text !== undefined && /(?!\d)\p{Nd}/u.test(text)) lack("reading digits of other scripts");
  return text === undefined ? numberOf(value) : parseFloatText(strip(text));
}

function toInt(m: Values, value: unknown, fallback: unknown = 0, base: unknown = 10): unknown {
  if (typeof value === "bigint") return value;
  if (wantInteger(base) < 2) lack("guessing a number's base");
  m.spend(textOf(value)?.length ?? 0);
  const whole = textOf(value) === undefined ? undefined : parseIntegerText(strip(m.text(value)), wantInteger(base));
  const number = whole ?? parseNumber(m, value) ?? Number.NaN;
  if (typeof number === "bigint" || Number.isNaN(number)) return whole ?? fallback;
  return Number.isFinite(number) ? toInteger(BigInt(Math.trunc(number))) : raise("infinity is no int");
}

function round(m: Values, value: unknown, precision: unknown = 0, method: unknown = "common"): unknown {
  const [number, digits] = [wantNumber(value), wantInteger(precision)];
  m.spend(20);
  if (method === "ceil" || method === "floor") {
    const factor = wantNumber(calculate("**", 10, digits));
    return toFloat((Math[method](number * factor) + 0 || 0) / factor);
  }
  if (method !== "common") raise("the method must be common, ceil or floor");
  if (isFloat(value)) return toFloat(roundFloat(number, digits));
  const [whole, unit] = [BigInt(value as number), 10n ** BigInt(Math.min(Math.max(-digits, 0), 400))];
  return toInteger(whole < 0 ? -divideEvenly(-whole, unit) * unit : divideEvenly(whole, unit) * unit);
}

function formatSize(m: Values, value: unknown, isBinary: unknown): string {
  const [bytes, base] = [parseNumber(m, value) ?? raise("this is no size"), m.truthy(isBinary) ? 1024 : 1000];
  if (!Number.isFinite(bytes)) lack("the size of infinity");
  if (bytes < base) return bytes === 1 ? "1 Byte" : `${Math.trunc(bytes)} Bytes`;
  let power = 1;
  while (power < 8 && bytes >= base ** (power + 1)) power++;
  const letter = "KMGTPEZY"[power - 1] as string;
  const unit = base === 1024 ? `${letter}iB` : `${letter.replace("K", "k")}B`;
  return `${spellFixed((base * bytes) / base ** (power + 1), 1)} ${unit}`;
}

const choose = (isWanted: boolean, byAttribute: boolean): Builtin =>
  define("*", (m, value, args: unknown[], keywords: Keywords) => {
    if (!m.truthy(value)) return as("generator", []);
    const [path, test, ...rest] = byAttribute ? args : [null, ...args];
    if (path === undefined) raise("an attribute must be named");
    const passes = (item: unknown): unknown =>
      test === undefined ? item : m.invoke("test", wantText(test), [item, ...rest], keywords);
    return as(
      "generator",
      m.list(value).filter((item) => m.truthy(passes(m.at(item, path))) === isWanted),
    );
  });

function map(m: Values, value: unknown, [name, ...rest]: unknown[], keywords: Keywords): unknown {
  const change = (item: unknown): unknown =>
    name === undefined && keywords.has("attribute")
      ? orElse(m, item, keywords.get("attribute"), keywords.get("default"))
      : m.invoke("filter", wantText(name), [item, ...rest], keywords);
  return as("generator", m.truthy(value) ? m.list(value).map(change) : []);
}

const extreme = (direction: number): Builtin =>
  define("case_sensitive attribute", (m, value, isCased, path) => {
    const [first, ...rest] = m.list(value);
    const keyOf = (item: unknown): unknown => fold(m, m.at(item, path), isCased);
    return rest.reduce((best, item) => (direction * m.compare(keyOf(item), keyOf(best)) > 0 ? item : best), first);
  });

function groupBy(m: Values, value: unknown, path: unknown, fallback: unknown, isCased: unknown): unknown[] {
  const keyOf = (item: unknown): unknown => fold(m, orElse(m, item, path, fallback), isCased);
  const groups: unknown[][] = [];
  for (const item of m.sort(m.list(value), keyOf, false)) {
    const last = groups.at(-1);
    if (last && m.equal(keyOf(last[0]), keyOf(item))) last.push(item);
    else groups.push([item]);
  }
  const names = ["grouper", "list"];
  return groups.map((items) => Object.assign(as("tuple", [orElse(m, items[0], path, fallback), items]), { names }));
}

function batch(m: Values, value: unknown, count: unknown, filler: unknown = null): unknown {
  const [items, size] = [m.list(value), wantInteger(count) > 0 ? wantInteger(count) : lack("a batch of no items")];
  if (filler !== null) m.spend(size);
  while (filler !== null && items.length % size > 0) items.push(filler);
  return as(
    "generator",
    Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size)),
  );
}

function slice(m: Values, value: unknown, count: unknown, filler: unknown = null): unknown {
  const [items, length] = [
    m.list(value),
    wantInteger(count) > 0 ? wantInteger(count) : lack("slicing into no columns"),
  ];
  const [size, longer] = [Math.floor(items.length / length), items.length % length];
  const startOf = (at: number): number => at * size + Math.min(at, longer);
  m.spend(length);
  const column = (at: number): unknown[] => [
    ...items.slice(startOf(at), startOf(at + 1)),
    ...(filler !== null && at >= longer ? [filler] : []),
  ];
  return as(
    "generator",
    Array.from({ length }, (_, at) => column(at)),
  );
}

/** Other names of filters. The parser puts these away. */
export const ALIASES: Readonly<Record<string, string>> = { d: "default", e: "escape", count: "length" };

export const FILTERS: Record<string, Builtin> = {
  ...TEXT_FILTERS,
  default: define("default_value? boolean?", (m, value, ...args) =>
    value === undefined || (m.truthy(args[1]) && !m.truthy(value)) ? (0 in args ? args[0] : "") : value,
  ),
  abs: define("", (m, value) => OPERATORS[1 / wantNumber(value) < 0 ? "negative" : "positive"]?.(m, value)),
  int: define("default base", toInt),
  float: define("default", (m, value, fallback = toFloat(0)) => {
    const number = parseNumber(m, value);
    return number === undefined ? fallback : toFloat(number);
  }),
  round: define("precision method", round),
  filesizeformat: define("binary", formatSize),
  length: define("", (m, value) => m.length(value)),
  list: define("", (m, value) => m.list(value)),
  items: define("", (m, value) => as("generator", value === undefined ? [] : listItems(m, wantDict(value)))),
  first: define("", (m, value) => (isSequence(value) && value.kind === "generator" ? value.shift() : m.list(value)[0])),
  last: define("", (m, value) => {
    const last =
      isSequence(value) && value.kind === "generator"
        ? raise("a generator has no last item; add `| list`")
        : m.list(value).at(-1);
    return textOf(value) && typeof last === "string" ? like(value, last) : last;
  }),
  random: define("", (m, value) => m.item(value, m.random(m.length(value)))),
  reverse: define("", (m, value) => {
    const items = m.list(value).reverse();
    if (textOf(value) !== undefined) return like(value, items.join(""));
    return isSequence(value) && value.kind === "generator" ? items : as("generator", items);
  }),
  join: define("d? attribute", (m, value, separator, path) =>
    m.join(
      m.list(value).map((item) => m.text(m.at(item, path))),
      m.text(separator),
    ),
  ),
  sum: define("attribute start", (m, value, path, start = 0) =>
    m
      .list(value)
      .reduce(
        (sum, item) => add(m, sum, m.at(item, path)),
        textOf(start) === undefined ? start : raise("`sum` cannot add text"),
      ),
  ),
  min: extreme(-1),
  max: extreme(1),
  sort: define("reverse case_sensitive attribute", (m, value, reverse, isCased, paths) => {
    const each = typeof paths === "string" ? paths.split(",") : [paths];
    return m.sort(m.list(value), (item) => each.map((path) => fold(m, m.at(item, path), isCased)), reverse);
  }),
  dictsort: define("case_sensitive by reverse", (m, value, isCased, by = "key", reverse) => {
    const place = by === "key" ? 0 : by === "value" ? 1 : raise("`by` must be key or value");
    return m.sort(listItems(m, wantDict(value)), (pair) => fold(m, m.item(pair, place), isCased), reverse);
  }),
  unique: define("case_sensitive attribute", (m, value, isCased, path) => {
    const seen: Dict = new Map();
    const isNew = (key: unknown): boolean => !m.contains(seen, key) && m.toDict([[key, true]], seen) === seen;
    return as(
      "generator",
      m.list(value).filter((item) => isNew(fold(m, m.at(item, path), isCased))),
    );
  }),
  groupby: define("attribute! default case_sensitive", groupBy),
  batch: define("linecount! fill_with", batch),
  slice: define("slices! fill_with", slice),
  map: define("*", map),
  select: choose(true, false),
  reject: choose(false, false),
  selectattr: choose(true, true),
  rejectattr: choose(false, true),
  // A fixture's mapping stands for the application's object.
  attr: define("name!", (m, value, name) => {
    if (value instanceof Map) lack("`attr` of a dict");
    refuseAttribute(value, name);
    return m.item(value, name);
  }),
};
