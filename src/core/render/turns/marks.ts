// Messages that helpers such as `role` and `history` mark out.

import { own } from "../../model/collections.js";
import { describeTrap } from "../../model/rendered.js";
import { HISTORY } from "../../model/template.js";
import type { Job } from "../job.js";
import type { Piece } from "../join.js";
import { checkCount, type Origin, openSlicer, readHistory, type Turn, textOf } from "./turn.js";

const isBlank = (pieces: readonly Piece[]): boolean => pieces.every(({ text }) => text.trim() === "");

/** Text that is only whitespace makes no part. */
function dropBlanks(pieces: readonly Piece[]): Piece[] {
  const runs: Piece[][] = [[]];
  for (const piece of pieces) {
    if (piece.part) runs.push([piece], []);
    else runs.at(-1)?.push(piece);
  }
  return runs.filter((run) => !isBlank(run)).flat();
}

/** The engine looks for its marks in the rendered text, and so finds them in values too. */
function noteForged(pieces: readonly Piece[], job: Job): void {
  const match = /<<<dotprompt:(?:role:([a-z]+)>>>|history>>>|media:url|section)/.exec(textOf(pieces));
  if (!match) return;
  const found = openSlicer(pieces)(match.index, match.index + match[0].length);
  const { file, line, variable } = found.find((each) => each.variable !== undefined) ?? (found[0] as Piece);
  const effect = match[1] ? `start a new ${match[1]} message there` : "act on it";
  const message = `${variable ? `The value of \`${variable}\`` : "The text"} holds \`${match[0]}\`. It is kept as text here, but the application would ${effect}.`;
  job.warnings.push(
    describeTrap(message, {
      file,
      line,
      fix: "Remove `<<<dotprompt:` from values before the application renders them.",
    }),
  );
}

export function splitAtMarks(pieces: readonly Piece[], start: Origin, job: Job): Turn[] {
  const turns: Turn[] = [];
  let current: Turn = { role: "user", pieces: [] };
  let hasHistory = false;
  const open = (role: string): void => {
    noteForged(current.pieces, job);
    if (!isBlank(current.pieces)) turns.push({ ...current, pieces: dropBlanks(current.pieces) });
    current = { role, pieces: [] };
  };
  for (const piece of pieces) {
    const { turn, file, line } = piece;
    if (!turn) current.pieces.push(piece);
    else if ("role" in turn) open(turn.role);
    else {
      open("model");
      hasHistory = true;
      for (const each of readHistory(turn.history, { file, line, variable: HISTORY })) turns.push(each);
      checkCount(turns, piece);
    }
  }
  open("user");
  if (hasHistory) return turns;
  const at = turns.length - (turns.at(-1)?.role === "user" ? 1 : 0);
  const history = readHistory(own(job.context, HISTORY), { ...start, variable: HISTORY });
  return [...turns.slice(0, at), ...history, ...turns.slice(at)];
}
