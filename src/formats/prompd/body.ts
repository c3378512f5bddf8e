import { countNewlines } from "../../core/model/rendered.js";
import { findHeadings } from "../syntax/headings.js";
import type { Snippet } from "../syntax/snippet.js";

/** A heading of any level and the text up to the next, or the text before the first. */
export interface Chunk extends Snippet {
  id?: string;
  level: number;
  /** The length of its heading, with any `section-id` comment. */
  headed: number;
}

const ID_COMMENT = /<!--[ \t]*section-id:[ \t]*([\w-]+)[ \t]*-->[ \t]*\n$/;

function toId(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\s-]/gu, "")
    .trim()
    .replace(/\s+/g, "-");
}

export function splitBody(body: Snippet): Chunk[] {
  const starts = findHeadings(body.text).map(({ level, title, start, end }) => {
    const [comment = "", id = toId(title)] = ID_COMMENT.exec(body.text.slice(Math.max(start - 300, 0), start)) ?? [];
    return { id, level, start: start - comment.length, end };
  });
  let line = body.line;
  return [{ id: undefined, level: 0, start: 0, end: 0 }, ...starts].flatMap(({ id, level, start, end }, at) => {
    const text = body.text.slice(start, starts[at]?.start);
    const chunk = { ...body, text, line, id, level, headed: end - start };
    line += countNewlines(text);
    return text === "" ? [] : chunk;
  });
}

/** Puts neighbours from one place back together, so that a block tag may span headings. */
export function joinChunks(chunks: readonly Snippet[]): Snippet[] {
  const joined: Snippet[] = [];
  let nextLine = 0;
  for (const { text, file, line, dialect } of chunks) {
    const last = joined.at(-1);
    if (last?.file === file && nextLine === line) last.text += text;
    else joined.push({ text, file, line, dialect });
    nextLine = line + countNewlines(text);
  }
  return joined;
}

/** Takes a section and those below it out of the body, and returns their text without the heading. */
export function takeSection(chunks: Chunk[], id: string): Snippet[] | undefined {
  const at = chunks.findIndex((chunk) => chunk.id === id);
  const first = chunks[at];
  if (!first) return undefined;
  const end = chunks.findIndex(({ level }, index) => index > at && level <= first.level);
  const [, ...rest] = chunks.splice(at, (end < 0 ? chunks.length : end) - at);
  const line = first.line + countNewlines(first.text, 0, first.headed);
  return joinChunks([{ ...first, text: first.text.slice(first.headed), line }, ...rest]);
}

/** A child's section takes the place of its parent's of the same id, and the others follow. */
export function mergeChunks(parent: readonly Chunk[], child: readonly Chunk[]): Chunk[] {
  const left = new Set(child);
  const byId = new Map(child.toReversed().map((chunk) => [chunk.id, chunk]));
  const kept = parent.map((chunk) => {
    const heir = chunk.id === undefined ? undefined : byId.get(chunk.id);
    return heir && left.delete(heir) ? heir : chunk;
  });
  return [...kept, ...left];
}
