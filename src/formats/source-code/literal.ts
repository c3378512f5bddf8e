// Cuts a string literal into its text and its holes, and undoes its escapes. The languages differ only in what they pass in.
import { own } from "../../core/model/collections.js";
import type { Code } from "./tree.js";

/** `at` is an offset into the module's text. A text never goes on past the end of its line there. */
export type Part = { at: number; text: string } | Hole;

/** A place in a string that the code fills. */
export interface Hole {
  at: number;
  end: number;
  source: string;
  /** Its expression, if it has nothing else, such as a format. */
  code?: Code;
}

export interface Escapes {
  pattern: string;
  read(written: string): string;
}

const LETTERS: Record<string, string> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  s: " ",
  t: "\t",
  v: "\v",
};

const toCharacter = (code: number): string => String.fromCodePoint(Math.min(code, 0x10ffff));

export interface EscapeRules {
  /** The letters that stand for a control character. */
  letters: string;
  /** The characters that stand for themselves after a backslash. Without this, all the others do. */
  plain?: string;
  /** The forms with digits, without the backslash. One that starts with a digit is octal. */
  numbers: RegExp;
  /** What else goes when a line ends in a backslash. Without this, the backslash is text. */
  continuation?: "newline" | "blanks";
}

/** Escapes of the kind that C has. */
export function backslashes({ letters, plain, numbers, continuation }: EscapeRules): Escapes {
  const whole = new RegExp(`^(?:${numbers.source})$`);
  return {
    pattern: String.raw`\\(?:${numbers.source}|\n${continuation === "blanks" ? String.raw`\s*` : ""}|[^])`,
    read(written) {
      const body = written.slice(1);
      if (body[0] === "\n") return continuation ? "" : written;
      if (whole.test(body))
        return toCharacter(
          /^\d/.test(body) ? Number.parseInt(body, 8) : Number.parseInt(body.replace(/^[xuU]+|[{}_]/g, ""), 16),
        );
      if (letters.includes(body)) return own(LETTERS, body) ?? written;
      return plain === undefined || plain.includes(body) ? body : written;
    },
  };
}

/** Each of these characters is written twice to stand for itself. `others` are the string's further escapes. */
export function doubled(characters: string, others?: Escapes): Escapes {
  const pairs = [...characters].map((character) => `[${character}]{2}`);
  return {
    pattern: [...pairs, ...(others ? [others.pattern] : [])].join("|"),
    read: (written) => (others && written[0] === "\\" ? others.read(written) : written.slice(1)),
  };
}

/** The children of these types, as holes that stand between an opening of so many characters and a closing of one. */
export function listHoles(node: Code, type: string, opening = 1, closing = 1): Hole[] {
  return node.children
    .filter((child) => child.type === type)
    .map(({ start, end, source, children }) => ({
      at: start,
      end,
      source: source.slice(opening, -closing),
      code: children.length === 1 ? children[0] : undefined,
    }));
}

/** The blanks that all of these lines start with, counted. */
export function measureMargin(lines: readonly string[]): number {
  const widths = lines.map((line) => line.search(/[^ \t]|$/));
  return widths.reduce((least, width) => Math.min(least, width), widths[0] ?? 0);
}

export interface Cut {
  /** The range between the quotes. */
  from: number;
  to: number;
  holes?: readonly Hole[];
  escapes?: Escapes;
  /** So many blanks at the start of each line are not part of the string. */
  margin?: number;
  /** Nor are the blanks at the end of a line. */
  trimsEnds?: boolean;
}

export function cutLiteral({ module }: Code, { from, to, holes = [], escapes, margin = 0, trimsEnds }: Cut): Part[] {
  const parts: Part[] = [];
  const marks = new RegExp(`${escapes ? `${escapes.pattern}|` : ""}${trimsEnds ? "(?<![ \\t])[ \\t]*" : ""}\\n`, "g");
  const skipMargin = (start: number, end: number): number => {
    let at = start;
    if (margin > 0 && module.text[start - 1] === "\n")
      while (at < Math.min(start + margin, end) && " \t".includes(module.text[at] as string)) at++;
    return at;
  };
  const addText = (start: number, end: number): void => {
    let [at, next, text] = [start, skipMargin(start, end), ""];
    for (const { 0: written, index } of module.text.slice(start, end).matchAll(marks)) {
      text += module.text.slice(next, Math.max(next, start + index));
      text += escapes && !/^[ \t]*\n$/.test(written) ? escapes.read(written) : "\n";
      next = start + index + written.length;
      if (!written.includes("\n")) continue;
      if (text !== "") parts.push({ at, text });
      [at, next, text] = [next, skipMargin(next, end), ""];
    }
    text += module.text.slice(next, end);
    if (text !== "") parts.push({ at, text });
  };
  let start = from;
  for (const hole of holes) {
    addText(start, hole.at);
    parts.push(hole);
    start = hole.end;
  }
  addText(start, Math.max(start, to));
  return parts;
}

/** For a block of text between a line that opens it and one that closes it. The range leaves out the break that ends the first. */
export function findBlock({ source, start }: Code, closing: number): { from: number; to: number; lines: string[] } {
  const opening = source.indexOf("\n") + 1;
  return {
    from: start + opening,
    to: start + source.length - closing,
    lines: source.slice(opening, -closing).split("\n"),
  };
}
