import { nameCodePoint, reveal, shorten } from "../../core/model/wording.js";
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
const TRIM = { around: 40, line: 200 };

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
    const [head, tail] = [at > 0 ? TRIM.around : 0, at < pieces.length - 1 ? TRIM.around : 0];
    if (changed || !isLong || text.length <= head + tail + TRIM.around) return { text, changed };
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
