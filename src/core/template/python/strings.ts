// What Python means by a character, a blank and a line.

const BLANKS = "\\t-\\r\\x1c-\\x20\\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000";
export const BLANK = new RegExp(`[${BLANKS}]`);
export const BLANK_RUN = new RegExp(`[${BLANKS}]+`, "g");
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python ends a line at these
const LINE_END = /(\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029])/;

/** Its code points, by index. */
export function charactersOf(text: string): string | string[] {
  return /[\ud800-\udbff]/.test(text) ? [...text] : text;
}

export function lengthOf(text: string): number {
  return charactersOf(text).length;
}

export function cut(text: string, start: number, end?: number): string {
  const part = charactersOf(text).slice(start, end);
  return typeof part === "string" ? part : part.join("");
}

export function strip(text: string, { left = true, right = true, characters }: Stripping = {}): string {
  const all = characters === undefined ? text : [...text];
  const unwanted = characters === undefined ? undefined : new Set(characters);
  const drops = (at: number): boolean => unwanted?.has(all[at] as string) ?? BLANK.test(all[at] as string);
  let [start, end] = [0, all.length];
  while (left && start < end && drops(start)) start++;
  while (right && end > start && drops(end - 1)) end--;
  const kept = all.slice(start, end);
  return typeof kept === "string" ? kept : kept.join("");
}

interface Stripping {
  left?: boolean;
  right?: boolean;
  characters?: string;
}

export function splitLines(text: string, keepEnds = false): string[] {
  const parts = text.split(LINE_END);
  const lines = parts.flatMap((part, at) => (at % 2 ? [] : part + (keepEnds ? (parts[at + 1] ?? "") : "")));
  return parts.at(-1) === "" ? lines.slice(0, -1) : lines;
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

export function title(text: string): string {
  return text.replace(/\p{Cased}+/gu, capitalize);
}

/** By code point, where JavaScript goes by code unit. */
export function compareTexts(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] as string);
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
