import { own } from "../../model/collections.js";
// What the two ways of cutting a text into messages share.
import { type Context, isRecord } from "../../model/context.js";
import { fail } from "../../model/diagnostic.js";
import type { Role } from "../../model/rendered.js";
import { countNewlines } from "../../model/rendered.js";
import { count } from "../../model/wording.js";
import { type Block, type Mark, type Piece, standFor } from "../join.js";
import { nameInPlaceholder } from "../template.js";

const MAX_MESSAGES = 100_000;

/** A message, with its role as it is written. */
export interface Turn {
  role: string;
  pieces: Piece[];
  attributes?: Context;
}

export type Origin = Pick<Piece, "file" | "line" | "variable">;

const ROLE_OF: Record<string, Role> = {
  system: "system",
  developer: "system",
  assistant: "assistant",
  model: "assistant",
};

export function toBlocks(turns: readonly Turn[], id: string): Block[] {
  return turns.map(({ role: written, pieces, attributes }) => {
    const role = own(ROLE_OF, written) ?? "user";
    const all = written === role || written === "model" ? attributes : { ...attributes, role: written };
    return { id, role, pieces, opens: true, attributes: all && Object.keys(all).length > 0 ? all : undefined };
  });
}

export function textOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join("");
}

/** A template's steps do not bound these, since a text or a value can hold any number. */
export function checkCount({ length }: readonly unknown[], { file, line }: Origin): void {
  if (length <= MAX_MESSAGES) return;
  const message = `This renders to more than ${count(MAX_MESSAGES, "message")} or parts.`;
  fail("output-too-large", message, { file, line, fix: "Shorten the text or its values." });
}

/** Gives stretches of some pieces, by offsets into their text. They must be asked for in order. */
export function openSlicer(pieces: readonly Piece[]): (start: number, end: number) => Piece[] {
  let [at, offset, counted, lines] = [0, 0, 0, 0];
  return (start, end) => {
    const found: Piece[] = [];
    for (let piece = pieces[at]; piece && offset < end; piece = pieces[at]) {
      const { text, flat, variable, line } = piece;
      const [from, to] = [Math.max(start - offset, 0), Math.min(end - offset, text.length)];
      if (from < to) {
        if (!flat && variable === undefined) lines += countNewlines(text.slice(counted, from));
        counted = from;
        found.push({ ...piece, text: text.slice(from, to), line: line + lines });
      }
      if (offset + text.length > end) break;
      [at, offset, counted, lines] = [at + 1, offset + text.length, 0, 0];
    }
    return found;
  };
}

/** A part in any of the spellings that earlier messages have. What is neither text nor media is shown as JSON. */
function readPart(part: unknown): Mark {
  if (!isRecord(part)) return { text: String(part ?? "") };
  const { media, image_url: image, source, text = part.value } = part;
  const url = [isRecord(media) && media.url, isRecord(image) ? image.url : image, source].find(
    (each) => typeof each === "string",
  );
  const type = isRecord(media) ? media.contentType : part.mediaType;
  if (url !== undefined)
    return standFor({ type: "media", url, ...(typeof type === "string" && { contentType: type }) });
  return { text: typeof text === "string" ? text : `«${JSON.stringify(part)}»` };
}

/** The messages that a caller gives. */
export function readHistory(value: unknown, origin: Origin): Turn[] {
  if (value === undefined || value === null) return [];
  const messages = [value].flat().map((each): unknown => (nameInPlaceholder(each) ? { content: each } : each));
  if (!messages.every(isRecord))
    return fail("bad-parameter", `${origin.variable}: must be a list of messages.`, {
      file: origin.file,
      line: origin.line,
      fix: 'For example: [{ "role": "user", "content": "Hello" }]',
    });
  return messages.map(({ role = "user", content, parts = content, metadata: _, ...attributes }) => ({
    role: String(role),
    pieces: [parts].flat().map((part) => ({ ...origin, ...readPart(part), flat: true })),
    attributes,
  }));
}
