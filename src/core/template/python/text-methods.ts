import { formatFields } from "./format.js";
import { clampIndex } from "./operators.js";
import { BLANK_RUN, capitalize, center, cut, LINE_END, lengthOf, pad, strip } from "./strings.js";
import { isLower, isUpper } from "./tests.js";
import { as, isSequence, raise, wantInteger, wantText } from "./types.js";
import { type Builtin, define, type Values } from "./values.js";

function splitAll(m: Values, text: string, separator: string): string[] {
  m.spend(separator === "" ? text.length : 0);
  const parts = separator === "" ? ["", ...text, ""] : text.split(m.reserveSearch(text, separator), 2 ** 22);
  m.spend(parts.length);
  return parts;
}

export function splitLines(m: Values, text: string, keepEnds = false): string[] {
  m.spend(m.countMatches(m.text(text), LINE_END));
  const parts = text.split(LINE_END);
  const lines = parts.flatMap((part, at) => (at % 2 ? [] : part + (keepEnds ? (parts[at + 1] ?? "") : "")));
  return parts.at(-1) === "" ? lines.slice(0, -1) : lines;
}

export function replace(m: Values, text: string, old: string, fresh: string, count: unknown): string {
  const parts = splitAll(m, text, old);
  const kept = wantInteger(count) < 0 ? parts.length : wantInteger(count) + 1;
  return m.join([m.join(parts.slice(0, kept), fresh), ...parts.slice(kept)], old);
}

function split(m: Values, text: string, separator: unknown = null, most: unknown = -1): string[] {
  const limit = wantInteger(most) < 0 ? Number.POSITIVE_INFINITY : wantInteger(most);
  if (separator !== null) {
    const parts = splitAll(m, text, wantText(separator) || raise("the separator is empty"));
    return parts.length > limit ? [...parts.slice(0, limit), parts.slice(limit).join(wantText(separator))] : parts;
  }
  const rest = strip(text, { right: false });
  const words: string[] = [];
  let from = 0;
  for (const { 0: gap, index } of rest.matchAll(BLANK_RUN)) {
    m.spend(1);
    if (words.length >= limit) break;
    words.push(rest.slice(from, index));
    from = index + gap.length;
  }
  return from < rest.length ? [...words, rest.slice(from)] : words;
}

const reverse = (m: Values, text: string): string => splitAll(m, text, "").reverse().join("");

/** The part between two bounds, and where it starts. Undefined if the start is past the end. */
function within(text: string, start: unknown, end: unknown): [part: string, from: number] | undefined {
  const length = lengthOf(text);
  const [from, to] = [clampIndex(start, length, 0), clampIndex(end, length, length)];
  return from > to || Number(start) > length ? undefined : [cut(text, from, to), from];
}

const edge = (test: "startsWith" | "endsWith"): Builtin =>
  define("prefix! start end", (m, text: string, wanted, start, end) =>
    (isSequence(wanted) && wanted.kind === "tuple" ? wanted : [wanted]).some((each) =>
      within(m.text(text), start, end)?.[0][test](wantText(each)),
    ),
  );

const finder = (search: "indexOf" | "lastIndexOf", isNeeded: boolean): Builtin =>
  define("sub! start end", (m, text: string, wanted, start, end) => {
    const [part, from = 0] = within(text, start, end) ?? [];
    const at = part?.[search](m.reserveSearch(part, wantText(wanted))) ?? -1;
    return at >= 0 ? from + lengthOf((part as string).slice(0, at)) : isNeeded ? raise("the text is not there") : -1;
  });

const stripper = (left: boolean, right: boolean): Builtin =>
  define("chars", (_m, text: string, characters = null) =>
    strip(text, { left, right, characters: characters === null ? undefined : wantText(characters) }),
  );

const padder = (fit: (text: string, width: number, fill: string) => string): Builtin =>
  define("width! fillchar", (m, text: string, width, fill = " ") => {
    m.reserve(wantInteger(width));
    return lengthOf(wantText(fill)) === 1
      ? fit(text, wantInteger(width), wantText(fill))
      : raise("the fill is not one character");
  });

const parter = (search: "indexOf" | "lastIndexOf"): Builtin =>
  define("sep!", (m, text: string, given) => {
    const separator = wantText(given) || raise("the separator is empty");
    const at = text[search](m.reserveSearch(text, separator));
    if (at < 0) return as("tuple", search === "indexOf" ? [text, "", ""] : ["", "", text]);
    return as("tuple", [text.slice(0, at), separator, text.slice(at + separator.length)]);
  });

const plain = (run: (text: string) => unknown): Builtin => define("", (_m, text: string) => run(text));

export const TEXT_METHODS: Record<string, Builtin> = {
  lower: plain((text) => text.toLowerCase()),
  upper: plain((text) => text.toUpperCase()),
  casefold: plain((text) => text.toUpperCase().toLowerCase().replaceAll("ς", "σ")),
  capitalize: plain(capitalize),
  title: define("", (m, text: string) => m.substitute(text, /\p{Cased}+/gu, capitalize)),
  swapcase: define("", (m, text: string) =>
    m.substitute(text, /./gsu, (each) => (isUpper(each) ? each.toLowerCase() : each.toUpperCase())),
  ),
  islower: plain(isLower),
  isupper: plain(isUpper),
  isalpha: plain((text) => /^\p{L}+$/u.test(text)),
  isalnum: plain((text) => /^[\p{L}\p{N}]+$/u.test(text)),
  isdecimal: plain((text) => /^\p{Nd}+$/u.test(text)),
  isdigit: plain((text) => /^[\p{Nd}²³¹⁰⁴-⁹₀-₉]+$/u.test(text)),
  isnumeric: plain((text) => /^\p{N}+$/u.test(text)),
  isspace: plain((text) => text !== "" && strip(text) === ""),
  strip: stripper(true, true),
  lstrip: stripper(true, false),
  rstrip: stripper(false, true),
  startswith: edge("startsWith"),
  endswith: edge("endsWith"),
  find: finder("indexOf", false),
  rfind: finder("lastIndexOf", false),
  index: finder("indexOf", true),
  rindex: finder("lastIndexOf", true),
  partition: parter("indexOf"),
  rpartition: parter("lastIndexOf"),
  center: padder(center),
  ljust: padder((text, width, fill) => pad(text, width, "<", fill)),
  rjust: padder((text, width, fill) => pad(text, width, ">", fill)),
  zfill: padder((text, width) => {
    const sign = /^[+-]/.exec(text)?.[0] ?? "";
    return sign + pad(text.slice(sign.length), width - sign.length, ">", "0");
  }),
  removeprefix: define("prefix!", (_m, text: string, part) =>
    text.startsWith(wantText(part)) ? text.slice(wantText(part).length) : text,
  ),
  removesuffix: define("suffix!", (_m, text: string, part) =>
    text.endsWith(wantText(part)) ? text.slice(0, text.length - wantText(part).length) : text,
  ),
  count: define("sub! start end", (m, text: string, wanted, start, end) => {
    const [part] = within(text, start, end) ?? [];
    return part === undefined ? 0 : splitAll(m, part, wantText(wanted)).length - 1;
  }),
  replace: define("old! new! count", (m, text: string, old, fresh, count = -1) =>
    replace(m, text, wantText(old), wantText(fresh), count),
  ),
  split: define("sep maxsplit", split),
  rsplit: define("sep maxsplit", (m, text: string, separator = null, most) =>
    split(m, reverse(m, text), separator === null ? null : reverse(m, wantText(separator)), most)
      .map((part) => reverse(m, part))
      .reverse(),
  ),
  splitlines: define("keepends", (m, text: string, keep) => splitLines(m, text, m.truthy(keep))),
  join: define("iterable!", (m, text: string, items) => m.join(m.list(items).map(wantText), text)),
  format: define("*", (m, text: string, args, keywords) => formatFields(m, text, args, keywords)),
};
