import { countNewlines } from "../../core/model/rendered.js";

// Where the lines of a string are in the YAML, TOML or JSON that holds it, through folding and escapes.

const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|U[\da-f]{8}|.?)/gi;

/** What an escape comes to, as far as counting its characters that are not blank goes. */
function readEscape(written: string): string {
  if (written.length > 2) return String.fromCodePoint(Math.min(Number.parseInt(written.slice(2), 16), 0x10ffff));
  return /^\\[ntrvf\s_LP]?$/.test(written) ? "" : "x";
}

/** The offset in `value` at which each further line of its source starts. All but blanks come through, in order. */
function findBreaks(lines: readonly string[], value: string): number[] {
  let at = 0;
  const isBlank = (): boolean => at < value.length && /\s/.test(value[at] as string);
  return lines.slice(0, -1).map((line) => {
    for (let left = line.replace(/\s+/g, "").length; left > 0; left--, at++) while (isBlank()) at++;
    const from = at;
    while (isBlank() && value[at] !== "\n") at++;
    if (value[at] === "\n") at++;
    else if (at === value.length) at = from;
    return at;
  });
}

/** `value` is what the stretch `range` of a file's text comes to. */
export function placeWritten(
  text: string,
  language: "yaml" | "toml" | "json",
  [start, end]: readonly [number, number],
  value: string,
): { line: number; flat?: boolean; breaks?: number[] } {
  const raw = text.slice(start, end);
  const [opening = "", quote] = (language === "toml" ? /^(["'])(?:\1\1\n?)?/ : /^(?:(["'])|[|>].*\n)/).exec(raw) ?? [];
  const line = 1 + countNewlines(text, 0, start + opening.length);
  const body = raw.slice(opening.length);
  if (opening.startsWith("|") || (language === "toml" && body.startsWith(value))) return { line };
  const lines = body.split("\n").map((each) => {
    if (quote === '"') return each.replace(ESCAPE, readEscape);
    return quote === "'" && language === "yaml" ? each.replaceAll("''", "'") : each;
  });
  return { line, flat: true, breaks: lines.length > 1 ? findBreaks(lines, value) : undefined };
}
