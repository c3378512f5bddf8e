import type { Keywords } from "../machine.js";
import { formatPercent, formatValue } from "./format.js";
import { toJson } from "./json.js";
import { listItems } from "./methods.js";
import { add, escapeHtml, like, toMarkup } from "./operators.js";
import { BLANK, BLANK_RUN, capitalize, center, cut, lengthOf, strip } from "./strings.js";
import { replace, splitLines } from "./text-methods.js";
import { as, isSequence, lack, Markup, raise, textOf, typeOf, wantInteger, wantNumber, wantText } from "./types.js";
import { type Builtin, define, type Values } from "./values.js";
import { wrapLine } from "./wrap.js";

/** As `title` sees one. */
const WORD = new RegExp(`[^${BLANK.source.slice(1, -1)}\\-({[<]+`, "g");

const recase = (change: (text: string) => string): Builtin =>
  define("", (m, value) => like(value, change(m.text(value))));

function toMargin(m: Values, width: unknown): string {
  if (textOf(width) !== undefined) return m.text(width);
  m.reserve(wantInteger(width));
  return " ".repeat(Math.max(wantInteger(width), 0));
}

function indent(m: Values, value: unknown, width: unknown = 4, first?: unknown, blank?: unknown): unknown {
  const margin = toMargin(m, width);
  const lines = splitLines(m, `${wantText(value)}\n`);
  m.reserve(lines.length * margin.length);
  const isIndented = (line: string, at: number): boolean =>
    at === 0 ? m.truthy(first) : line !== "" || m.truthy(blank);
  return like(
    value,
    m.join(
      lines.map((line, at) => (isIndented(line, at) ? margin + line : line)),
      "\n",
    ),
  );
}

function truncate(m: Values, value: unknown, ...[size = 255, midWord, end = "...", leeway = null]: unknown[]): unknown {
  const room = wantNumber(size) - m.length(end);
  if (room < 0 || wantNumber(leeway ?? 5) < 0) raise("the length is less than that of the ending");
  if (m.length(value) <= wantNumber(size) + wantNumber(leeway ?? 5)) return value;
  const text = cut(wantText(value), 0, wantInteger(size) - m.length(end));
  const space = m.truthy(midWord) ? -1 : text.lastIndexOf(" ");
  return add(m, like(value, space < 0 ? text : text.slice(0, space)), end);
}

function wordwrap(
  m: Values,
  value: unknown,
  ...[width = 79, breaks = true, glue = null, hyphens = true]: unknown[]
): string {
  const wrap = (line: string): string =>
    m.join(wrapLine(m, line, wantInteger(width), m.truthy(breaks), m.truthy(hyphens)), wantText(glue ?? "\n"));
  return m.join(splitLines(m, wantText(value)).map(wrap), wantText(glue ?? "\n"));
}

function urlencode(m: Values, value: unknown): string {
  const encode = (character: string): string => {
    if (/\p{Cs}/u.test(character)) raise("the text is not valid Unicode");
    return /[!'()*]/.test(character)
      ? `%${character.charCodeAt(0).toString(16).toUpperCase()}`
      : encodeURIComponent(character);
  };
  const quote = (part: unknown): string => m.substitute(m.text(part), /[^\w.~-]/gu, encode);
  if (!isSequence(value) && !(value instanceof Map)) return m.text(quote(value).replaceAll("%2F", "/"));
  const pairs = value instanceof Map ? listItems(m, value) : m.list(value).map((pair) => m.unpack(pair, 2));
  return m.join(
    pairs.map((pair) => pair.map(quote).join("=").replaceAll("%20", "+")),
    "&",
  );
}

const ENTITIES: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  "#34": '"',
  "#39": "'",
  nbsp: "\xa0",
};

function removeBetween(m: Values, text: string, open: string, close: string): string {
  const kept: string[] = [];
  let from = 0;
  for (let start = text.indexOf(open); start >= 0; start = text.indexOf(open, from)) {
    const end = text.indexOf(close, start + 1);
    if (end < 0) break;
    m.spend(1);
    kept.push(text.slice(from, start));
    from = end + close.length;
  }
  return kept.join("") + text.slice(from);
}

function striptags(m: Values, value: unknown): string {
  const bare = removeBetween(m, removeBetween(m, m.text(value), "<!--", "-->"), "<", ">");
  m.countMatches(bare, BLANK_RUN);
  m.countMatches(bare, /&/g);
  return strip(bare)
    .replace(BLANK_RUN, " ")
    .replace(/&(#?\w+);?/g, (whole, name: string) =>
      whole.endsWith(";") && Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : lack(`the entity ${whole}`),
    );
}

function sortKeys(m: Values, value: unknown, depth = 0): unknown {
  const inner = (item: unknown): unknown => sortKeys(m, item, m.descend(depth));
  if (isSequence(value)) return as(value.kind, value.map(inner));
  if (!(value instanceof Map)) return value;
  return new Map(m.sort(m.list(value), (key) => key, false).map((key) => [key, inner(value.get(key))]));
}

/** `margin` is the column that it starts in, and `tail` what must fit after it. */
function prettyPrint(m: Values, value: unknown, margin: number, tail: number): string {
  const text = m.repr(value);
  if (margin + lengthOf(text) + tail <= 80) return text;
  if (textOf(value) !== undefined || (isSequence(value) && value.kind)) lack("`pprint` of a long str or tuple");
  if (!isSequence(value) && !(value instanceof Map)) return text;
  const lines = m.list(value).map((item, at, { length }) => {
    const key = value instanceof Map ? `${m.repr(item)}: ` : "";
    const inner = value instanceof Map ? value.get(item) : item;
    return key + prettyPrint(m, inner, margin + 1 + lengthOf(key), at === length - 1 ? tail + 1 : 1);
  });
  return text[0] + m.join(lines, `,\n${" ".repeat(margin + 1)}`) + text.at(-1);
}

export const TEXT_FILTERS: Record<string, Builtin> = {
  lower: recase((text) => text.toLowerCase()),
  upper: recase((text) => text.toUpperCase()),
  capitalize: recase(capitalize),
  title: define("", (m, value) =>
    m.substitute(m.text(value), WORD, (word) => cut(word, 0, 1).toUpperCase() + cut(word, 1).toLowerCase()),
  ),
  trim: define("chars", (m, value, characters = null) =>
    like(value, strip(m.text(value), { characters: characters === null ? undefined : wantText(characters) })),
  ),
  center: define("width", (m, value, width = 80) => {
    m.reserve(wantInteger(width));
    return like(value, center(m.text(value), wantInteger(width)));
  }),
  string: define("", (m, value) => like(value, m.text(value))),
  safe: define("", (m, value) => new Markup(m.text(value))),
  escape: define("", toMarkup),
  forceescape: define("", (m, value) => toMarkup(m, m.text(value))),
  replace: define("old?! new?! count", (m, value, old, fresh, count = null) =>
    replace(m, m.text(value), m.text(old), m.text(fresh), count ?? -1),
  ),
  format: define("*", (m, value, args: unknown[], keywords: Keywords) => {
    if (value instanceof Markup) lack("`format` on escaped text");
    if (args.length > 0 && keywords.size > 0) raise("`format` takes values by place or by name, and not both");
    return formatPercent(m, m.text(value), keywords.size > 0 ? new Map(keywords) : as("tuple", args));
  }),
  // What a field of a format string becomes. No template can spell this name.
  "format-spec": define("spec! conversion", (m, value, spec, conversion) =>
    value === undefined ? "" : formatValue(m, value, m.text(spec), conversion),
  ),
  indent: define("width first blank", indent),
  truncate: define("length killwords end leeway", truncate),
  wordwrap: define("width break_long_words wrapstring break_on_hyphens", wordwrap),
  wordcount: define("", (m, value) => m.countMatches(m.text(value), /[\p{L}\p{N}_]+/gu)),
  tojson: define(
    "indent",
    (m, value, width = null) => new Markup(toJson(m, value, width === null ? undefined : toMargin(m, width))),
  ),
  pprint: define("", (m, value) => prettyPrint(m, sortKeys(m, value), 0, 0)),
  urlencode: define("", urlencode),
  striptags: define("", striptags),
  xmlattr: define("autospace", (m, dict, isSpaced = true) => {
    const pairs = dict instanceof Map ? listItems(m, dict) : raise(`${typeOf(dict)} has no items`);
    const given = pairs
      .filter(([, value]) => value !== null && value !== undefined)
      .map(([key, value]) => {
        if (/[\s/>=]/.test(wantText(key))) raise("this is no name of an attribute");
        return `${escapeHtml(m, wantText(key))}="${toMarkup(m, value).text}"`;
      });
    return (given.length > 0 && m.truthy(isSpaced) ? " " : "") + m.join(given, " ");
  }),
};
