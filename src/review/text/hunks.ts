import { align } from "./align.js";
import type { Edit } from "./passages.js";
import { type Output, type Passage, sourceOf, textOf } from "./passages.js";
import { highlight, type Piece } from "./words.js";

export interface Row {
  /** A `gap` stands for unchanged lines that are left out. */
  kind: "context" | "removed" | "added" | "moved" | "gap";
  pieces: Piece[];
}

/** An edit, ready to be shown in any medium. */
export interface Hunk {
  /** Where the first changed line was written: the new line if there is one, else the old. */
  file?: string;
  line?: number;
  rows: Row[];
}

const CONTEXT_LINES = 2;

export function plainRow(kind: Row["kind"], text: string): Row {
  return { kind, pieces: [{ text, changed: false }] };
}

export function linesOf(text: string | undefined): string[] {
  return text === undefined ? [] : text.split("\n");
}

function passageLines(passages: readonly Passage[]): string[] {
  return passages.length === 0 ? [] : linesOf(textOf(passages));
}

function keepEnds(kind: Row["kind"], lines: string[], head: number, tail: number): Row[] {
  const rows = lines.map((line) => plainRow(kind, line));
  if (lines.length <= head + tail + 1) return rows;
  const gap = head > 0 && tail > 0 ? [plainRow("gap", "")] : [];
  return [...rows.slice(0, head), ...gap, ...rows.slice(rows.length - tail)];
}

function compareLines(before: string[], after: string[], moved = false): { rows: Row[]; unchangedHead: number } {
  if (moved) return { rows: keepEnds("moved", after, 1, 1), unchangedHead: 0 };
  let runs = align(before, after);
  // A real change of role can read the same as text that imitates one.
  if (!runs.some((run) => !run.same)) runs = [{ same: false, removed: before, added: after }];
  const rows = runs.flatMap((run, at): Row[] => {
    if (run.same)
      return keepEnds("context", run.items, at > 0 ? CONTEXT_LINES : 0, at < runs.length - 1 ? CONTEXT_LINES : 0);
    const marked = highlight(run.removed, run.added);
    return (["removed", "added"] as const).flatMap((kind) => marked[kind].map((pieces) => ({ kind, pieces })));
  });
  return { rows, unchangedHead: runs[0]?.same ? runs[0].items.length : 0 };
}

/** With `mayLack`, an empty text is no line at all. */
export function diffTexts(before: string, after: string, mayLack = false): Row[] {
  const [old = [], fresh = []] = [before, after].map((text) => (mayLack && text === "" ? [] : linesOf(text)));
  return compareLines(old, fresh).rows;
}

export function toHunk(edit: Edit, before: Output, after: Output): Hunk {
  const { rows, unchangedHead } = compareLines(passageLines(edit.removed), passageLines(edit.added), edit.moved);
  const [output, passages] = edit.added.length > 0 ? [after, edit.added] : [before, edit.removed];
  const [first] = passages as [Passage];
  const skipped = passageLines(passages).slice(0, unchangedHead).join("\n").length;
  const source = sourceOf(output, { ...first, offset: first.offset + (unchangedHead > 0 ? skipped + 1 : 0) });

  // Where a paragraph comes, goes or moves, its neighbours say where. An edit within one speaks for itself.
  if (edit.moved || edit.removed.length === 0 || edit.added.length === 0 || first.heading) {
    if (edit.above) rows.unshift(plainRow("context", passageLines([edit.above]).at(-1) ?? ""));
    if (edit.below) rows.push(plainRow("context", passageLines([edit.below])[0] ?? ""));
  }
  return { file: source?.file, line: source?.line, rows };
}
