import { groupBy, unique } from "../../core/model/collections.js";
import { type Context, lookUpText } from "../../core/model/context.js";
import { SEPARATOR, type Span, traceOffset } from "../../core/model/rendered.js";
import { placeholderFor } from "../../core/render/template.js";

/** One side of a comparison: a render, or what a snapshot remembers of one. */
export interface Output {
  text: string;
  messages: readonly { role: string; content: string }[];
  /** Empty for a snapshot, which does not record where its text came from. */
  spans: Span[];
  context: Context;
}

/** A paragraph, or the start of a message. Fragments end at paragraph breaks, and includes need not. */
export interface Passage {
  /** For the start of a message, its role. */
  text: string;
  heading: boolean;
  /** Into the output's `text`. */
  offset: number;
}

export function splitIntoPassages({ messages }: Output): Passage[] {
  const passages: Passage[] = [];
  let offset = 0;
  for (const { role, content } of messages) {
    passages.push({ text: role, heading: true, offset });
    for (const text of content.split(SEPARATOR)) {
      passages.push({ text, heading: false, offset });
      offset += text.length + SEPARATOR.length;
    }
  }
  return passages;
}

export function sourceOf(output: Output, passage: Passage): Span | undefined {
  return traceOffset(output, passage.offset);
}

export function textOf(passages: readonly Passage[]): string {
  return passages.map(({ text, heading }) => (heading ? `=== ${text} ===` : text)).join(SEPARATOR);
}

/**
 * The text that was written at a range of `textOf(passages)`, as far as its lines go, or up to a value or a tag. It is the same in
 * every case. An empty range has what is on both sides of it.
 */
export function listWritten(output: Output, passages: readonly Passage[], from: number, to: number): string[] {
  let next = 0;
  return passages.flatMap((passage) => {
    const { text, offset, heading } = passage;
    const at = next;
    next += textOf([passage]).length + SEPARATOR.length;
    const [first, last] = from === to ? [from - at - 1, to - at + 1] : [from - at, to - at];
    if (heading || last <= 0 || first >= text.length) return [];
    const [lineStart, lineEnd] = [text.lastIndexOf("\n", first) + 1, text.indexOf("\n", last)];
    return output.spans.flatMap(({ start, end, variable }) => {
      if (variable !== undefined || end - offset <= Math.max(first, 0) || start - offset >= Math.min(last, text.length))
        return [];
      const stop = Math.min(end - offset, lineEnd < 0 ? text.length : lineEnd);
      return text.slice(Math.max(start - offset, lineStart), stop).trim() || [];
    });
  });
}

function guessMask(text: string, context: Context): string {
  const values = Object.keys(context).map((key) => ({ key, value: lookUpText(context, key) ?? "" }));
  const names = new Map(values.filter(({ value }) => value.trim() !== "").map(({ key, value }) => [value, key]));
  if (names.size === 0) return text;
  const longestFirst = [...names.keys()].sort((a, b) => b.length - a.length);
  const pattern = longestFirst.map((value) => value.slice(0, 1000).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
  return text.replace(new RegExp(`(?<!\\w)(?:${pattern})(?!\\w)`, "g"), (value) =>
    placeholderFor(names.get(value) ?? value),
  );
}

function listValueSpans({ spans }: Output, { text, offset }: Passage): Span[] {
  return spans.filter(
    ({ start, end, variable }) => variable !== undefined && end >= offset && start <= offset + text.length,
  );
}

function maskPassage(output: Output, passage: Passage, isMasked: (variable: string) => boolean): string {
  const { text, offset } = passage;
  if (output.spans.length === 0) return guessMask(text, output.context);
  let masked = "";
  let from = 0;
  for (const { start, end, variable = "" } of listValueSpans(output, passage)) {
    if (!isMasked(variable)) continue;
    masked += text.slice(from, Math.max(start - offset, 0)) + placeholderFor(variable);
    from = end - offset;
  }
  return masked + text.slice(from);
}

/**
 * Both sides of an edit, with each value put back to its variable's name, which makes one edit look the same in every case. A value
 * that differs between the sides is part of the edit, and stays.
 */
export function maskEqualValues(
  before: Output,
  after: Output,
  edit: Record<"removed" | "added", Passage[]>,
): [string, string] {
  const listValues = (output: Output, passages: readonly Passage[]): Map<string | undefined, string> => {
    const spans = groupBy(
      passages.flatMap((passage) => listValueSpans(output, passage)),
      ({ variable }) => variable,
    );
    return new Map(
      [...spans].map(([variable, all]) => [
        variable,
        unique(all.map(({ start, end }) => output.text.slice(start, end))).join("\0"),
      ]),
    );
  };
  const [old, fresh] = [listValues(before, edit.removed), listValues(after, edit.added)];
  // A snapshot has no spans, and knows only the values that its context gives.
  const isMasked = (variable: string): boolean =>
    before.spans.length === 0
      ? lookUpText(before.context, variable) !== undefined
      : !old.has(variable) || !fresh.has(variable) || old.get(variable) === fresh.get(variable);
  const mask = (output: Output, passages: readonly Passage[]): string =>
    textOf(
      passages.map((passage) =>
        passage.heading ? passage : { ...passage, text: maskPassage(output, passage, isMasked) },
      ),
    );
  return [mask(before, edit.removed), mask(after, edit.added)];
}

/** One difference between two outputs, small enough to have one cause. */
export interface Edit {
  removed: Passage[];
  added: Passage[];
  /** The same passages, in another place. */
  moved: boolean;
  /** Lines that stay have gone from one paragraph to another. */
  regrouped?: boolean;
  /** What stands on either side of it. */
  above?: Passage;
  below?: Passage;
  /** Where its changed lines were written, if its paragraph draws on several files. */
  sources?: Span[];
}
