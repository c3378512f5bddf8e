import type { Document } from "../model/book.js";
import { own, remember } from "../model/collections.js";
import { isRecord } from "../model/context.js";
import type { Role } from "../model/rendered.js";
import type { Wording } from "../model/sections.js";
import { type Draft, type Job, need } from "./job.js";
import { type Block, type Piece, trimPieces } from "./join.js";
import { gatherMembers } from "./params/bind.js";
import { convert } from "./params/convert.js";
import { renderVerbatim } from "./verbatim.js";

const ROLE_OF: Record<string, Role> = { system: "system", context: "system", assistant: "assistant" };

/** The notes that are about what is sent. The others are for lint alone. */
const SURPRISES = ["unsent-section", "sent-comment", "engine-trap"];

export function roleOfSection(name: string): Role {
  return own(ROLE_OF, name) ?? "user";
}

/** System then context, the turns in their order, and the response at the end of the last user turn. */
function arrange(blocks: readonly Block[]): Block[] {
  const named = (...ids: string[]): Block[] => ids.flatMap((id) => blocks.filter((block) => block.id === id));
  const [lead, response] = [named("system", "context"), named("response", "output")];
  const turns = blocks.filter((block) => block.role !== "system" && !response.includes(block));
  const at = turns.findLastIndex(({ role }) => role === "user") + 1 || turns.length;
  return [...lead, ...turns.slice(0, at), ...response, ...turns.slice(at)];
}

export function renderDocument(prompt: Document, job: Job): Draft {
  if (prompt.origin) return renderVerbatim(prompt, job);
  const { parts, omit, bag, replaced = {} } = prompt;
  for (const note of prompt.notes ?? []) if (SURPRISES.includes(note.code)) job.warnings.push({ ...note, hole: false });
  if (bag) {
    const given = job.params.flatMap(({ name, fromRun }) => (fromRun ? [] : [[name, own(job.context, name)]]));
    const direct = convert("object", gatherMembers({ name: bag.name, type: "object" }, job.context));
    const values = Object.fromEntries(given.filter(([, value]) => value !== undefined));
    job.variables.set(
      bag.name,
      direct === undefined || isRecord(direct) ? { ...bag.base, ...values, ...direct } : direct,
    );
  }
  const outputs = new Map<Wording, Piece[]>();
  const run = (part: Wording): Piece[] =>
    remember(outputs, part, () => need(job.engines, "template")(part.templates ?? [], job));
  for (const part of parts.filter(({ id }) => id !== "body")) {
    const text = trimPieces(run(part)).map((piece) => piece.text);
    job.sections.set(part.id, [job.sections.get(part.id), text.join("")].filter(Boolean).join("\n\n"));
  }

  // A body's section runs on into the next part of the body, as a parent's does into its child's.
  let section = "body";
  const blocks = parts.flatMap((part): Block[] => {
    if (part.id !== "body") return [{ id: part.id, role: part.role, pieces: run(part) }];
    const runs = [{ name: section, pieces: [] as Piece[] }];
    for (const piece of run(part)) {
      section = piece.section ?? section;
      if (piece.section === undefined) runs.at(-1)?.pieces.push(piece);
      else runs.push({ name: section, pieces: [] });
    }
    return runs
      .filter(({ name }) => !omit.includes(name))
      .map(({ name, pieces }) => ({ id: name === "body" ? "user" : name, role: roleOfSection(name), pieces }));
  });
  const waiting = new Set(Object.keys(replaced));
  const trimmed = blocks.map((block) => {
    const wording = own(replaced, block.id);
    if (wording) job.options.visit?.(wording);
    const pieces = !wording ? block.pieces : waiting.delete(block.id) ? run(wording) : [];
    return { ...block, pieces: trimPieces(pieces) };
  });
  return { blocks: arrange(trimmed.filter(({ pieces }) => pieces.length > 0)), extras: prompt.extras };
}
