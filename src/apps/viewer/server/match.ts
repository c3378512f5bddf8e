// A golden file holds one case's values, and the diff holds placeholders. This tells whether the two show the same change.
import { type Hunk, isChanged, type Row, textOfRow } from "../../../review/text/hunks.js";

const marksOf = ({ pieces }: Row): string => pieces.flatMap(({ text, changed }) => (changed ? text : [])).join("\0");

/** Whether a rendered line is a line of the diff, with values for its placeholders, or has the same changed words. */
function isInstance(rendered: Row, shown: Row): boolean {
  if (rendered.kind !== shown.kind) return false;
  if (rendered.pieces.length > 1 && shown.pieces.length > 1 && marksOf(rendered) === marksOf(shown)) return true;
  const [text, parts] = [textOfRow(rendered), textOfRow(shown).split(/«[^«»]*»/)];
  if (parts.length === 1) return text === parts[0];
  let from = 0;
  return parts.every((part) => {
    const at = text.indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}

/** How many lines lie between a hunk of the golden files and the nearest of `shown` that has all its changes. Infinite if none has. */
function measureDistance({ file, line = 0, rows }: Hunk, shown: readonly Hunk[]): number {
  const changed = rows.filter((row) => isChanged(row) && textOfRow(row).trim() !== "");
  // Text that is gone has no place in a golden file.
  const near = shown.filter((each) => file === undefined || each.file === file);
  const all = near.flatMap((each) => each.rows);
  if (!changed.every((row) => all.some((other) => isInstance(row, other)))) return Number.POSITIVE_INFINITY;
  return Math.min(...near.map((each) => (file === undefined ? 0 : Math.abs((each.line ?? 0) - line))));
}

/** The change that shows all of these hunks, at their places. */
export function findShowing<T extends { hunks: Hunk[] }>(hunks: readonly Hunk[], changes: readonly T[]): T | undefined {
  const distances = changes.map((change) => hunks.reduce((sum, hunk) => sum + measureDistance(hunk, change.hunks), 0));
  const least = Math.min(...distances);
  // If two changes fit equally, accepting one of them must not accept the other.
  const isClear =
    hunks.length > 0 && Number.isFinite(least) && distances.indexOf(least) === distances.lastIndexOf(least);
  return isClear ? changes[distances.indexOf(least)] : undefined;
}
