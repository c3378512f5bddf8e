import { countNewlines } from "../../core/model/rendered.js";

// Front matter as applications' own engines find it. Nothing is parsed here, since they differ in what they make of it.

interface Stretch {
  text: string;
  line: number;
}

export interface Split {
  /** Unset if there is none, or if it never ends. */
  head?: Stretch;
  /** Without the blanks at its start. */
  body: Stretch;
}

/** `from` is where the opening line may start. */
export function splitFrontMatter(text: string, from = 0): Split {
  const skipBlanks = (start: number): number => text.length - text.slice(start).trimStart().length;
  const cut = (start: number, end?: number): Stretch => ({
    text: text.slice(start, end),
    line: 1 + countNewlines(text, 0, start),
  });
  const first = skipBlanks(from);
  const [opening, fence] = /^(---|\+\+\+)[ \t]*\n/.exec(text.slice(first, first + 200)) ?? [];
  const start = first + (opening?.length ?? 0);
  const closing = opening && (fence === "---" ? /^---[ \t]*$/m : /^\+\+\+[ \t]*$/m).exec(text.slice(start));
  if (!closing) return { body: cut(skipBlanks(0)) };
  const end = start + closing.index;
  return { head: cut(start, end), body: cut(skipBlanks(end + closing[0].length)) };
}
