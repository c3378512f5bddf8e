import type { Context } from "../model/context.js";
import { fail } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import type { MessagePart } from "../model/rendered.js";
import { countNewlines, type Message, type Rendered, type Role, SEPARATOR, type Span } from "../model/rendered.js";
import { count } from "../model/wording.js";

/** A stretch of output, and where it was written. */
export interface Piece {
  text: string;
  file: string;
  line: number;
  variable?: string;
  /** Whether trimming leaves it whole. By default, a variable's value is left whole. */
  whole?: boolean;
  /** Its line breaks are not the file's. */
  flat?: boolean;
  /** In place of the id of its block. */
  fragment?: string;
  /** Set on the empty piece that stands for a role heading. */
  section?: string;
  /** What it is, if its text only stands for it. */
  part?: MessagePart;
  /** Set on an empty piece that starts a message, or that stands for earlier ones. */
  turn?: { role: string } | { history: unknown };
}

/** A piece that is more than text, before it has a place. */
export type Mark = Pick<Piece, "text" | "part" | "turn">;

export function standFor(part: Exclude<MessagePart, { type: "text" }>): Mark {
  const words = part.type === "media" ? [part.url, part.contentType ?? []].flat() : [part.name];
  return { text: `«${part.type} ${words.join(" ")}»`, part };
}

/** What one fragment or section renders to. */
export interface Block {
  id: string;
  role: Role;
  rule?: number;
  /** It starts a message, even after one of the same role. */
  opens?: boolean;
  attributes?: Context;
  pieces: Piece[];
}

/** Drops whitespace at both ends. A value is never cut, unless `values` says so. */
export function trimPieces(pieces: readonly Piece[], values = false): Piece[] {
  const isKept = ({ variable, whole = variable !== undefined }: Piece): boolean => whole && !values;
  const counts = (piece: Piece): boolean => (isKept(piece) ? piece.text : piece.text.trim()) !== "";
  const kept = pieces.slice(Math.max(pieces.findIndex(counts), 0), pieces.findLastIndex(counts) + 1);
  return kept.map((piece, at) => {
    if (isKept(piece) || (at > 0 && at < kept.length - 1)) return piece;
    const text = at === 0 ? piece.text.trimStart() : piece.text;
    const skipped = piece.flat ? 0 : countNewlines(piece.text, 0, piece.text.length - text.length);
    return { ...piece, line: piece.line + skipped, text: at === kept.length - 1 ? text.trimEnd() : text };
  });
}

export function failTooLarge(file: string, line: number): never {
  const message = `This renders to more than ${count(LIMITS.outputCharacters, "character")}.`;
  return fail("output-too-large", message, { file, line, fix: "Shorten the text or its values." });
}

function listParts(pieces: readonly Piece[]): MessagePart[] {
  const parts: MessagePart[] = [];
  for (const { text, part } of pieces) {
    const last = parts.at(-1);
    if (part) parts.push(part);
    else if (last?.type === "text") last.text += text;
    else if (text !== "") parts.push({ type: "text", text });
  }
  return parts;
}

/** The blank line between two blocks is sent only between texts. */
function joinParts(
  { content, parts = [{ type: "text", text: content }] }: Message,
  added: MessagePart[],
): MessagePart[] {
  const [last, first] = [parts.at(-1), added[0]];
  if (last?.type !== "text" || first?.type !== "text") return [...parts, ...added];
  return [...parts.slice(0, -1), { type: "text", text: last.text + SEPARATOR + first.text }, ...added.slice(1)];
}

/** Puts a blank line between blocks, and makes neighbours of one role one message. */
export function joinBlocks(blocks: readonly Block[]): Pick<Rendered, "text" | "messages" | "spans"> {
  const messages: Message[] = [];
  const spans: Span[] = [];
  let offset = -SEPARATOR.length;
  for (const { id, role, rule, opens, attributes, pieces } of blocks) {
    offset += SEPARATOR.length;
    let content = "";
    for (const { text, file, line, variable, flat, fragment = id } of pieces) {
      if (offset + text.length > LIMITS.outputCharacters) failTooLarge(file, line);
      const span: Span = { start: offset, end: offset + text.length, file, line, fragment, rule, variable };
      if (flat) span.flat = flat;
      spans.push(span);
      offset += text.length;
      content += text;
    }
    const last = messages.at(-1);
    if (last?.role === role && !opens) {
      if (last.parts || pieces.some(({ part }) => part)) last.parts = joinParts(last, listParts(pieces));
      last.content += SEPARATOR + content;
    } else {
      const message: Message = { role, content };
      if (pieces.some(({ part }) => part)) message.parts = listParts(pieces);
      if (attributes) message.attributes = attributes;
      messages.push(message);
    }
  }
  const text = messages.reduce((whole, { content }, at) => (at > 0 ? whole + SEPARATOR + content : content), "");
  return { text, messages, spans };
}
