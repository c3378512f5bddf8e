import { align } from "./align.js";
import type { Edit } from "./passages.js";
import { type Output, type Passage, sourceOf, textOf } from "./passages.js";
import { slide } from "./slide.js";
import { highlight, type Piece } from "./words.js";

export interface Row {
  /** A `gap` stands for unchanged lines that are left out. */
  kind: "context" | "removed" | "added" | "moved" | "gap";
  pieces: Piece[];
  /** Where the line was written, if that is known. */
  file?: string;
  /** Set if that file is not edited, or if its lines are shown elsewhere. A report may fold such lines. */
  isBorrowed?: boolean;
}

export type Line = { text: string } & Pick<Row, "file">;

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

/** The first and the last few lines, with a gap for those between. */
export function keepEnds(kind: Row["kind"], lines: readonly string[], head: number, tail: number): Row[] {
  const toRows = (some: readonly string[]): Row[] => some.map((line) => plainRow(kind, line));
  if (lines.length <= head + tail + 1) return toRows(lines);
  const gap = head > 0 && tail > 0 ? [plainRow("gap", "")] : [];
  return [...toRows(lines.slice(0, head)), ...gap, ...toRows(lines.slice(lines.length - tail))];
}

const textsOf = (lines: readonly Line[]): string[] => lines.map(({ text }) => text);

/** The lines that differ, among a few that do not. Empty if none differs. */
export function diffLines(before: readonly Line[], after: readonly Line[]): Row[] {
  const keyOf = ({ text }: Line): string => text;
  const runs = slide(align(before, after, keyOf), keyOf, ({ text }) => text.trim() === "");
  return runs.flatMap((run, at): Row[] => {
    const [head, tail] = [at > 0 ? CONTEXT_LINES : 0, at < runs.length - 1 ? CONTEXT_LINES : 0];
    if (run.same) return runs.length > 1 ? keepEnds("context", textsOf(run.items), head, tail) : [];
    const marked = highlight(textsOf(run.removed), textsOf(run.added));
    return (["removed", "added"] as const).flatMap((kind) =>
      marked[kind].map((pieces, place) => {
        const { file } = run[kind][place] as Line;
        return file === undefined ? { kind, pieces } : { kind, pieces, file };
      }),
    );
  });
}

function compareLines(before: string[], after: string[]): Row[] {
  const [old = [], fresh = []] = [before, after].map((side) => side.map((text) => ({ text })));
  const rows = diffLines(old, fresh);
  // A real change of role can read the same as text that imitates one.
  return rows.length > 0 ? rows : [...diffLines(old, []), ...diffLines([], fresh)];
}

export const isChanged = ({ kind }: Row): boolean => kind !== "context" && kind !== "gap";

export const textOfRow = ({ pieces }: Row): string => pieces.map(({ text }) => text).join("");

/** With `mayLack`, an empty text is no line at all. */
export function diffTexts(before: string, after: string, mayLack = false): Row[] {
  const [old = [], fresh = []] = [before, after].map((text) => (mayLack && text === "" ? [] : linesOf(text)));
  return compareLines(old, fresh);
}

export function toHunk(edit: Edit, before: Output, after: Output): Hunk {
  const [old, fresh] = [passageLines(edit.removed), passageLines(edit.added)];
  const rows = edit.moved ? keepEnds("moved", fresh, 1, 1) : compareLines(old, fresh);
  const differsAt = old.findIndex((line, at) => line !== fresh[at]);
  const unchangedHead = differsAt >= 0 ? differsAt : old.length < fresh.length ? old.length : 0;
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
