// What Python means by a character, a blank and a line.

const BLANKS = "\\t-\\r\\x1c-\\x20\\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000";
export const BLANK = new RegExp(`[${BLANKS}]`);
export const BLANK_RUN = new RegExp(`[${BLANKS}]+`, "g");
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python ends a line at these
export const LINE_END = /(\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029])/g;

const PAIR = /[\ud800-\udbff][\udc00-\udfff]/;

const widthAt = (text: string, offset: number): number => ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1);

/** In code points. Neither this nor `cut` lists them, since a list takes many times the memory of its text. */
export function lengthOf(text: string): number {
  if (!PAIR.test(text)) return text.length;
  let length = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) length++;
  return length;
}

/** Between two code points, neither of them negative. */
export function cut(text: string, start: number, end = Number.POSITIVE_INFINITY): string {
  if (!PAIR.test(text)) return text.slice(start, end);
  const skip = (from: number, count: number): number => {
    let offset = from;
    for (let left = count; left > 0 && offset < text.length; left--) offset += widthAt(text, offset);
    return offset;
  };
  const from = skip(0, start);
  return text.slice(from, skip(from, end - start));
}

export function strip(text: string, { left = true, right = true, characters }: Stripping = {}): string {
  const unwanted = characters === undefined ? undefined : new Set(characters);
  const drops = (character: string): boolean => unwanted?.has(character) ?? BLANK.test(character);
  let [start, end] = [0, text.length];
  const first = (): string => text.slice(start, start + widthAt(text, start));
  const last = (): string => text.slice(end - widthAt(text, end - 2), end);
  while (left && start < end && drops(first())) start += first().length;
  while (right && end > start && drops(last())) end -= last().length;
  return text.slice(start, end);
}

interface Stripping {
  left?: boolean;
  right?: boolean;
  characters?: string;
}

/** As the first letter of a word: `ß` gives `Ss`. */
function toTitle(character: string): string {
  const [first = "", ...rest] = character.toUpperCase();
  return first + rest.join("").toLowerCase();
}

export function capitalize(text: string): string {
  const [first = ""] = text;
  return toTitle(first) + text.toLowerCase().slice(first.toLowerCase().length);
}

/** By code point, where JavaScript goes by code unit. */
export function compareTexts(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** `align` is as in a format spec. */
export function pad(text: string, width: number, align: string, fill = " "): string {
  const room = Math.max(width - lengthOf(text), 0);
  const left = align === "<" ? 0 : align === "^" ? room >> 1 : room;
  return fill.repeat(left) + text + fill.repeat(room - left);
}

/** Unlike `^` in a format spec, it gives the odd blank to the left if the width is odd. */
export function center(text: string, width: number, fill = " "): string {
  const room = Math.max(width - lengthOf(text), 0);
  const left = (room >> 1) + (room & width & 1);
  return fill.repeat(left) + text + fill.repeat(room - left);
}
