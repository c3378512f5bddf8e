import type { Document } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Draft, type Job, need } from "./job.js";
import type { Block, Piece } from "./join.js";

/** An application's own prompt: nothing is trimmed, moved or merged, since its code does none of that. */
export function renderVerbatim({ parts, replaced = {}, extras, turns, notes = [] }: Document, job: Job): Draft {
  for (const note of notes) {
    const hole = note.code !== "engine-trap";
    if (!hole || !job.options.placeholders) job.warnings.push({ ...note, hole });
  }
  const blocks = parts.flatMap((part): Block[] => {
    const wording = own(replaced, part.id);
    if (wording) job.options.visit?.(wording);
    job.variables.clear();
    const render = (inner: Job): Piece[] => need(job.engines, "template")((wording ?? part).templates ?? [], inner);
    if (turns) return need(job.engines, "turns")(turns, part, render, job);
    const pieces = part.media ? render(job).map((piece) => ({ ...piece, part: part.media })) : render(job);
    return [{ id: part.id, role: part.role, pieces, opens: !part.continues }];
  });
  return { blocks, extras };
}
