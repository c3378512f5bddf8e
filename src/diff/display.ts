import { nameCodePoint, reveal, shorten } from "../model/wording.js";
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

/** For media without colour: changed words go between the marks that `git diff --word-diff` uses. */
export function markWords(row: Row): string {
  const [open, close] = row.kind === "removed" ? ["[-", "-]"] : ["{+", "+}"];
  const text = displayPieces(row).map(({ text, changed }) => (changed ? open + text + close : text));
  return `${SIGNS[row.kind]} ${text.join("")}`.trimEnd();
}
