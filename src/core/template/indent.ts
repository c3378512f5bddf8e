import { countNewlines } from "../model/rendered.js";
import type { Piece } from "../render/join.js";
import type { Budget } from "./budget.js";

/** Puts `indent` before each line of the pieces from `start` on, those of values too. A last line that is empty gets none. */
export function indentPieces(pieces: Piece[], start: number, indent: string, budget: Budget): void {
  let isLineStart = true;
  for (const piece of pieces.splice(start)) {
    const { text, turn } = piece;
    budget.reserve(text.length + (countNewlines(text) + 1) * indent.length);
    budget.spend(1);
    if (isLineStart && (text !== "" || turn)) pieces.push({ text: indent, file: piece.file, line: piece.line });
    pieces.push(piece.part ? piece : { ...piece, text: text.replace(/\n(?!$)/g, `\n${indent}`) });
    if (text !== "" || turn) isLineStart = text.endsWith("\n");
  }
}
