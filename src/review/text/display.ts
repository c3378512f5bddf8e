import { unique } from "../../core/model/collections.js";
import { count, listSome, nameCodePoint, reveal, shorten } from "../../core/model/wording.js";
import { plainRow, type Row, textOfRow } from "./hunks.js";
import type { Piece } from "./words.js";

export const SIGNS: Readonly<Record<Row["kind"], string>> = {
  context: " ",
  removed: "-",
  added: "+",
  moved: "↕",
  gap: "⋮",
};

const CONTEXT_WIDTH = 100;
/** In a line longer than `line`, the rest of a changed sentence stays, up to `sentence` characters, and otherwise `around`. */
const TRIM = { line: 200, sentence: 160, around: 40 };

function showBlanks(text: string): string {
  return text.replace(/[\s\p{Cf}]/gu, (blank) => (blank === " " ? "·" : blank === "\t" ? "→" : nameCodePoint(blank)));
}

/** A row's text as every medium shows it: unchanged lines cut short, and changes that the eye would miss spelt out. */
export function displayPieces({ kind, pieces }: Row): Piece[] {
  const line = pieces.map((piece) => piece.text).join("");
  if (kind !== "removed" && kind !== "added") return [{ text: reveal(shorten(line, CONTEXT_WIDTH)), changed: false }];

  let visible = line.trimEnd().length;
  return pieces.map(({ text, changed }) => {
    const kept = changed && /^[\s\p{Cf}]+$/u.test(text) ? 0 : Math.max(visible, 0);
    visible -= text.length;
    return { text: reveal(text.slice(0, kept) + showBlanks(text.slice(kept))), changed };
  });
}

/** Long unchanged stretches of an edited line are cut, so that the changed words stay in sight. What changed is never cut. */
export function trimRow({ kind, pieces }: Row): Row {
  if (!pieces.some(({ changed }) => changed)) return { kind, pieces };
  const isLong = pieces.reduce((sum, { text }) => sum + text.length, 0) > TRIM.line;
  const trimmed = pieces.map(({ text, changed }, at): Piece => {
    if (changed || !isLong) return { text, changed };
    const [near, far] = [text.slice(0, TRIM.sentence), text.slice(-TRIM.sentence)];
    const head = at > 0 ? Math.max(near.search(/[.!?](?:\s|$)/) + 1, TRIM.around) : 0;
    const tail =
      at < pieces.length - 1 ? Math.max(/(?<=[.!?]\s)(?:(?![.!?]\s).)*$/s.exec(far)?.[0].length ?? 0, TRIM.around) : 0;
    // A stretch that is the start or the end of its sentence stays whole.
    if (text.length <= Math.max(head + tail + TRIM.around, /[.!?]\s/.test(text) ? 0 : TRIM.sentence))
      return { text, changed };
    const [start, end] = [text.slice(0, head), text.slice(text.length - tail)];
    return { text: `${start.replace(/\p{Cs}$/u, "")}…${end.replace(/^\p{Cs}/u, "")}`, changed };
  });
  return { kind, pieces: trimmed };
}

/** For media without colour: changed words go between the marks that `git diff --word-diff` uses. */
export function markWords(row: Row): string {
  const [open, close] = row.kind === "removed" ? ["[-", "-]"] : ["{+", "+}"];
  const text = displayPieces(row).map(({ text, changed }) => (changed && text !== "" ? open + text + close : text));
  return `${SIGNS[row.kind]} ${text.join("")}`.trimEnd();
}

/** For a fence of Markdown, whose colours show only whole lines. */
export function showPlainly(row: Row): string {
  const text = displayPieces(row).map((piece) => piece.text);
  return `${SIGNS[row.kind]} ${text.join("")}`.trimEnd();
}

/** More borrowed lines in a row than `most` are cut to the first `kept`. */
const FOLD = { most: 8, kept: 3 };

/** Cuts long stretches that come from files which are not edited or are shown elsewhere, and counts what it cuts. */
export function foldRows(rows: readonly Row[]): Row[] {
  const folded: Row[] = [];
  const isBlank = (row: Row): boolean => textOfRow(row).trim() === "";
  for (let at = 0; at < rows.length; ) {
    const first = rows[at] as Row;
    let end = at + 1;
    for (let next = end; first.isBorrowed && rows[next]?.kind === first.kind; next++) {
      if (rows[next]?.isBorrowed) end = next + 1;
      else if (!isBlank(rows[next] as Row)) break;
    }
    const rest = end - at > FOLD.most ? rows.slice(at + FOLD.kept, end) : [];
    folded.push(...rows.slice(at, end - rest.length));
    const files = listSome(unique(rest.flatMap(({ file }) => file ?? [])), 2);
    if (rest.length > 0) folded.push(plainRow("gap", `${count(rest.length, "more line")} of ${files}`));
    at = end;
  }
  return folded;
}
