import type { Fragment, Turns } from "../../model/book.js";
import { LIMITS } from "../../model/limits.js";
import type { Job } from "../job.js";
import type { Block, Piece } from "../join.js";
import { failTooLarge } from "../join.js";
import { splitAtLines } from "./lines.js";
import { splitAtMarks } from "./marks.js";
import { toBlocks } from "./turn.js";

/** The messages of a part whose own text says where each starts. */
export function splitTurns(turns: Turns, { id, file, line }: Fragment, run: (job: Job) => Piece[], job: Job): Block[] {
  const start = { file, line };
  const render = (inner: Job): Piece[] => {
    const pieces = run(inner);
    // They are joined to be searched.
    if (pieces.reduce((sum, { text }) => sum + text.length, 0) > LIMITS.outputCharacters) failTooLarge(file, line);
    return pieces;
  };
  return toBlocks(
    turns.by === "marks" ? splitAtMarks(render(job), start, job) : splitAtLines(turns, render, start, job),
    id,
  );
}
