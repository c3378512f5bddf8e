// A text as the reader knows it: literal stretches, with placeholders for what the code works out.
import { measureMargin } from "./literal.js";

export type Segment =
  { line: number; text: string; source?: undefined } | { line: number; source: string; text?: undefined };

/** Code as a placeholder shows it. A formatter's changes to it make no difference. */
export function toPlaceholder(code: string, line: number): Segment {
  const source = code
    .replace(/"(?:[^"\\\n]|\\.)*"|'([^'"\\\n]*)'|\s+/g, (found, single?: string) => {
      if (single !== undefined) return `"${single}"`;
      return found[0] === '"' ? found : " ";
    })
    .replace(/"(?:[^"\\]|\\.)*"|(?<=[([{]) |,? (?=[)\]}]|\??\.\w)|,(?=[)\]}])/g, (found) =>
      found[0] === '"' ? found : "",
    )
    .trim();
  return { line, source };
}

export function printSegments(segments: readonly Segment[]): string {
  return segments.map(({ text, source }) => text ?? `«${source}»`).join("");
}

/** Without the placeholders. */
export function wordsOf(segments: readonly Segment[]): string {
  return segments.map(({ text }) => text ?? " ").join("");
}

/** The segments of each line. Every line but the last ends in its break. */
export function splitLines(segments: readonly Segment[]): Segment[][] {
  const lines: Segment[][] = [[]];
  for (const segment of segments) {
    for (const text of segment.text?.split(/(?<=\n)/) ?? [undefined]) {
      lines.at(-1)?.push(text === undefined ? segment : { line: segment.line, text });
      if (text?.endsWith("\n")) lines.push([]);
    }
  }
  return lines;
}

/** Takes what a pattern matches off the start of some segments, as far as the first placeholder. */
function dropStart(segments: readonly Segment[], pattern: RegExp): Segment[] {
  const texts = segments.findIndex(({ text }) => text === undefined);
  let left = pattern.exec(wordsOf(segments.slice(0, texts < 0 ? undefined : texts)))?.[0].length ?? 0;
  return segments.flatMap((segment) => {
    if (left <= 0 || segment.text === undefined) return segment;
    const text = segment.text.slice(left);
    left -= segment.text.length;
    return text === "" ? [] : { line: segment.line, text };
  });
}

export const trimStart = (segments: readonly Segment[]): Segment[] => dropStart(segments, /^\s+/);

export function trimEnd(segments: readonly Segment[]): Segment[] {
  const kept = segments.slice(0, segments.findLastIndex(({ text }) => text?.trim() !== "") + 1);
  const last = kept.at(-1);
  return last?.text === undefined ? kept : kept.with(-1, { line: last.line, text: last.text.trimEnd() });
}

export const trim = (segments: readonly Segment[]): Segment[] => trimStart(trimEnd(segments));

/** As Python's `textwrap.dedent`. `skipsFirst` is for a docstring, whose first line starts after the quotes. */
export function dedent(segments: readonly Segment[], skipsFirst = false): Segment[] {
  const lines = splitLines(segments);
  const texts = lines.map(printSegments);
  const margin = measureMargin(texts.filter((text, at) => text.trim() !== "" && !(skipsFirst && at === 0)));
  const indent = new RegExp(`^[ \\t]{0,${margin}}`);
  return lines.flatMap((line, at) => dropStart(line, texts[at]?.trim() === "" ? /^[ \t]+/ : indent));
}

/** Without a blank first line and a blank last one, as Kotlin and the `indoc` macros leave a block. */
export function dropBlankEnds(segments: readonly Segment[]): Segment[] {
  const kept = dropStart(segments, /^[ \t]*\n/);
  const at = kept.findLastIndex(({ text }) => text === undefined || /[^ \t]/.test(text));
  const last = kept[at];
  if (!last?.text || !/\n[ \t]*$/.test(last.text)) return kept;
  return [...kept.slice(0, at), { line: last.line, text: last.text.slice(0, last.text.lastIndexOf("\n")) }];
}

export function dropMargin(segments: readonly Segment[]): Segment[] {
  return splitLines(segments).flatMap((line) => dropStart(line, /^[ \t]*\|/));
}

/** Replaces each match of a global pattern in the literal text. */
export function replaceInText(
  segments: readonly Segment[],
  pattern: RegExp,
  replace: (match: RegExpExecArray, line: number) => Segment[],
): Segment[] {
  return segments.flatMap((segment) => {
    const { text, line } = segment;
    if (text === undefined) return segment;
    let next = 0;
    const replaced = [...text.matchAll(pattern)].flatMap((match) => {
      const before = text.slice(next, match.index);
      next = match.index + match[0].length;
      return [{ line, text: before }, ...replace(match, line)];
    });
    return [...replaced, { line, text: text.slice(next) }].filter((each) => each.text !== "");
  });
}
