// Python's textwrap, as Jinja's `wordwrap` calls it.
import { cut, lengthOf, strip } from "./strings.js";
import { raise } from "./types.js";
import type { Values } from "./values.js";

const [LETTER, WORD] = ["[\\p{L}\\p{Nl}\\p{No}_]", "[\\p{L}\\p{N}_]"];
const BEFORE_DASH = `[\\p{L}\\p{N}_!"'&.,?]`;
/** After the hyphen of a compound, and on both sides of a dash that is typed as hyphens. */
const INSIDE_WORD = new RegExp(
  [
    `(?<=${LETTER}-?${LETTER}-)(?=${LETTER}-?${LETTER})`,
    `(?<=${BEFORE_DASH})(?=-{2,99}${WORD})`,
    `(?<=${BEFORE_DASH}-{2,99})(?=${WORD})`,
  ].join("|"),
  "u",
);

export function wrapLine(m: Values, text: string, width: number, breaksWords: boolean, atHyphens: boolean): string[] {
  if (width <= 0) raise("the width must be more than 0");
  m.spend(text.length / 4);
  const chunks = text
    .split(/([\t-\r ]+)/)
    .flatMap((chunk) => (atHyphens ? chunk.split(INSIDE_WORD) : chunk))
    .filter(Boolean)
    .reverse();
  const lines: string[] = [];
  while (chunks.length > 0) {
    if (lines.length > 0 && strip(chunks.at(-1) as string) === "") chunks.pop();
    const line: string[] = [];
    let room = width;
    while (chunks.length > 0 && lengthOf(m.text(chunks.at(-1))) <= room) {
      room -= lengthOf(chunks.at(-1) as string);
      line.push(chunks.pop() as string);
    }
    const long = chunks.at(-1);
    if (long !== undefined && lengthOf(long) > width && (breaksWords || line.length === 0)) {
      const fitting = breaksWords ? cut(long, 0, room) : long;
      const hyphen = breaksWords && atHyphens ? fitting.lastIndexOf("-") : -1;
      const head = hyphen > 0 && /[^-]/.test(fitting.slice(0, hyphen)) ? fitting.slice(0, hyphen + 1) : fitting;
      line.push(head);
      chunks.splice(-1, 1, ...(head === long ? [] : [long.slice(head.length)]));
    }
    if (strip(line.at(-1) ?? "x") === "") line.pop();
    if (line.length > 0) lines.push(line.join(""));
  }
  return lines;
}
