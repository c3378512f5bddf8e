import { own } from "../../model/collections.js";
import { toNumber, unspell } from "../../model/spelled.js";
import { shuffle } from "../../render/random.js";
import { TESTS } from "./builtins.js";
import { TEXT_FILTERS } from "./text-filters.js";
import type { Builtin, Values } from "./values.js";
import { asText } from "./values.js";

function sortBy(m: Values, items: unknown[], keyOf: (item: unknown) => unknown, caseSensitive: unknown): unknown[] {
  const fold = (key: unknown): unknown =>
    typeof key === "string" && !m.truthy(caseSensitive) ? m.text(key).toLowerCase() : key;
  const keyed = items.map((item) => ({ item, key: fold(keyOf(item)) }));
  m.spend(items.length * Math.log2(items.length + 1));
  return keyed.sort((a, b) => m.compare(a.key, b.key) || 0).map(({ item }) => item);
}

function passes(m: Values, value: unknown, test: unknown = "truthy", argument?: unknown): boolean {
  const run = own(TESTS, m.text(test));
  return Boolean(
    run
      ? run(m, value, argument)
      : m.fail("bad-template", "This names no test.", `The tests are: ${Object.keys(TESTS).join(", ")}.`),
  );
}

const toItems = (m: Values, value: unknown): unknown[] =>
  typeof value === "string" ? m.split(value, "\n").filter((line) => line.trim()) : m.list(value);
const orElse: Builtin = (m, value, fallback = "", ifEmpty) =>
  (m.truthy(ifEmpty) ? m.truthy(value) : value !== undefined) ? value : fallback;
const orNumber = (number: number, fallback: unknown): unknown => (Number.isNaN(number) ? fallback : number);

const toInteger: Builtin = (m, value, fallback) => {
  const [digits] = /^\s*[+-]?\d+/.exec(m.text(unspell(value))) ?? [];
  return digits === undefined ? fallback : toNumber(digits.trim());
};

export const FILTERS: Record<string, Builtin> = {
  ...TEXT_FILTERS,
  default: orElse,
  d: orElse,
  abs: (m, value) => Math.abs(m.number(value)),
  int: toInteger,
  float: (m, value, fallback) => orNumber(Number.parseFloat(m.text(unspell(value))), fallback),
  round: (m, value, precision = 0, method) => {
    const factor = 10 ** m.number(precision);
    return Math[method === "ceil" || method === "floor" ? method : "round"](m.number(value) * factor) / factor;
  },
  length: (m, value) => (typeof value === "string" || Array.isArray(value) ? value : m.list(value)).length,
  list: (m, value) => m.list(value),
  first: (m, value) => m.list(value)[0],
  last: (m, value) => m.list(value).at(-1),
  reverse: (m, value) =>
    typeof asText(value) === "string" ? m.list(value).reverse().join("") : m.list(value).reverse(),
  join: (m, value, separator, attribute) =>
    m.join(
      m.list(value).map((item) => m.at(item, attribute)),
      m.text(separator),
    ),
  sum: (m, value, attribute, start = 0) =>
    m.list(value).reduce<number>((sum, item) => sum + m.number(m.at(item, attribute)), m.number(start)),
  sort: (m, value, reversed, caseSensitive, attribute) => {
    const sorted = sortBy(m, m.list(value), (item) => m.at(item, attribute), caseSensitive);
    return m.truthy(reversed) ? sorted.reverse() : sorted;
  },
  dictsort: (m, value, caseSensitive, by) =>
    sortBy(m, m.entries(value), (pair) => m.member(pair, by === "value" ? 1 : 0), caseSensitive),
  batch: (m, value, size) => {
    const [items, each] = [m.list(value), Math.max(Math.floor(m.number(size)) || 1, 1)];
    return Array.from({ length: Math.ceil(items.length / each) }, (_, at) => items.slice(at * each, (at + 1) * each));
  },
  groupby: (m, value, attribute) => {
    const groups: Record<string, unknown[]> = Object.create(null);
    for (const item of m.list(value)) {
      const key = m.text(m.at(item, attribute));
      groups[key] ??= [];
      groups[key].push(item);
    }
    return groups;
  },
  select: (m, value, test, argument) => m.list(value).filter((item) => passes(m, item, test, argument)),
  reject: (m, value, test, argument) => m.list(value).filter((item) => !passes(m, item, test, argument)),
  selectattr: (m, value, key, test, argument) =>
    m.list(value).filter((item) => passes(m, m.at(item, key), test, argument)),
  rejectattr: (m, value, key, test, argument) =>
    m.list(value).filter((item) => !passes(m, m.at(item, key), test, argument)),
  where: (m, value, key, wanted) => m.list(value).filter((item) => m.equal(m.at(item, key), wanted, true)),
  pluck: (m, value, key) => m.list(value).map((item) => m.at(item, key)),
  unique: (m, value) => [...new Map(m.list(value).map((item) => [m.json(item), item])).values()],
  bulletlist: (m, value) =>
    m.join(
      toItems(m, value).map((item) => `- ${m.text(item)}`),
      "\n",
    ),
  numberedlist: (m, value) =>
    m.join(
      toItems(m, value).map((item, at) => `${at + 1}. ${m.text(item)}`),
      "\n",
    ),
  shuffle: (m, value) => shuffle(m.list(value), m.random),
  sample: (m, value, size = 1) => shuffle(m.list(value), m.random).slice(0, m.number(size)),
  random: (m, value) => shuffle(m.list(value), m.random)[0],
};

/** The names by which filters take their arguments, in order. */
export const KEYWORDS: Record<string, string[]> = {
  default: ["default_value", "boolean"],
  tojson: ["indent"],
  dump: ["indent"],
  indent: ["width", "first"],
  truncate: ["length", "killwords", "end"],
  wordwrap: ["width"],
  round: ["precision", "method"],
  int: ["default"],
  float: ["default"],
  join: ["d", "attribute"],
  sum: ["attribute", "start"],
  sort: ["reverse", "case_sensitive", "attribute"],
};
