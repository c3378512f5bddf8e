import { count, nameCodePoint, reveal, shorten } from "../../core/model/wording.js";
import type { Row } from "./hunks.js";
import type { Piece } from "./words.js";

export const SIGNS: Readonly<Record<Row["kind"], string>> = {
  context: " ",
  removed: "-",
  added: "+",
  moved: "↕",
  gap: "⋮",
};

const CONTEXT_WIDTH = 100;
const TRIM = { around: 40, changed: 600, pieces: 40 };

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

/** For media that do not wrap lines: long unchanged stretches are cut, so that the changed words stay in sight. */
export function trimRow({ kind, pieces }: Row): Row {
  const isEdited = pieces.some(({ changed }) => changed);
  const trimmed = pieces.map(({ text, changed }, at): Piece => {
    const [head, tail] =
      changed || !isEdited
        ? [TRIM.changed, TRIM.around]
        : [at > 0 ? TRIM.around : 0, at < pieces.length - 1 ? TRIM.around : 0];
    if (text.length <= head + tail + TRIM.around) return { text, changed };
    const cut = changed || !isEdited ? ` [${count(text.length - head - tail, "more character")}] ` : "…";
    return { text: text.slice(0, head) + cut + text.slice(text.length - tail), changed };
  });
  const rest = trimmed.length - TRIM.pieces;
  return {
    kind,
    pieces:
      rest > 0 ? [...trimmed.slice(0, TRIM.pieces), { text: ` [${rest} more stretches]`, changed: false }] : trimmed,
  };
}

/** For media without colour: changed words go between the marks that `git diff --word-diff` uses. */
export function markWords(row: Row): string {
  const [open, close] = row.kind === "removed" ? ["[-", "-]"] : ["{+", "+}"];
  const text = displayPieces(row).map(({ text, changed }) => (changed ? open + text + close : text));
  return `${SIGNS[row.kind]} ${text.join("")}`.trimEnd();
}
