import type { Document } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Draft, type Job, need } from "./job.js";
import type { Block } from "./join.js";

/** An application's own prompt: nothing is trimmed, moved or merged, since its code does none of that. */
export function renderVerbatim({ parts, replaced = {}, extras, notes = [] }: Document, job: Job): Draft {
  if (!job.options.placeholders) job.warnings.push(...notes.map((note) => ({ ...note, hole: true })));
  const blocks = parts.map((part): Block => {
    const wording = own(replaced, part.id);
    if (wording) job.options.visit?.(wording);
    job.variables.clear();
    const pieces = need(job.engines, "template")((wording ?? part).templates ?? [], job);
    return { id: part.id, role: part.role, pieces, opens: !part.continues };
  });
  return { blocks, extras };
}
