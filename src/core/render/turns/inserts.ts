// What becomes a part or a message of its own, where role lines make the messages.
import type { RoleLines } from "../../model/book.js";
import { own } from "../../model/collections.js";
import { describeTrap } from "../../model/rendered.js";
import { shorten } from "../../model/wording.js";
import { describeMissingVariable } from "../holes.js";
import type { Job } from "../job.js";
import { type Piece, standFor, trimPieces } from "../join.js";
import { nameInPlaceholder, placeholderFor } from "../template.js";
import { checkCount, type Origin, openSlicer, readHistory, type Turn, textOf } from "./turn.js";

const IMAGE = /!\[[^[\]]*\]\(([^)\n]*)(\))?/g;

/** The line breaks around it only set the stand-in apart. They are in no text part. */
function placeMedia(pieces: Piece[], url: string, origin: Origin, contentType?: string): void {
  const { text, part } = standFor({ type: "media", url, ...(contentType && { contentType }) });
  pieces.push({ ...origin, text: pieces.length > 0 ? `\n${text}` : text, part, flat: true });
}

/** Makes a part of each Markdown image, and trims the text around them. */
export function splitImages(pieces: Piece[], job: Job): Piece[] {
  const [text, slice] = [textOf(pieces), openSlicer(pieces)];
  const parts: Piece[] = [];
  let from = 0;
  const addText = (end: number): void => {
    const [last, words] = [parts.at(-1), trimPieces(slice(from, end), true)];
    if (last && words.length > 0) last.text += "\n";
    for (const piece of words) parts.push(piece);
  };
  for (const { 0: whole, 1: target = "", 2: closing, index } of text.matchAll(IMAGE)) {
    if (!closing) continue;
    addText(index);
    from = index + whole.length;
    const { file, line, variable } = slice(index, from)[0] as Piece;
    const url = nameInPlaceholder(target) ? target : (target.split(" ", 1)[0] as string);
    placeMedia(parts, url, { file, line, variable });
    checkCount(parts, { file, line });
    if (/^(?:http|data|«)/.test(url)) continue;
    const message = `The application sends the bytes of the file ${shorten(url, 80)}. Only its name is shown, and a change to the file is not.`;
    job.warnings.push(describeTrap(message, { file, line, fix: "Rename the file when it changes." }));
  }
  addText(text.length);
  return parts;
}

/** Puts threads and media where their inputs are printed. If none is printed, threads go last. */
export function insertInputs(turns: readonly Turn[], { inserts = {} }: RoleLines, start: Origin, job: Job): Turn[] {
  const result: Turn[] = [];
  let hasInserted = false;
  const insert = (name: string, { file, line }: Origin): void => {
    const [origin, kind] = [{ file, line, variable: name }, own(inserts, name)];
    const value =
      own(job.context, name) ?? (job.options.placeholders && hasInserted ? placeholderFor(name) : undefined);
    if (kind === "thread") for (const each of readHistory(value, origin)) result.push(each);
    else if (value === undefined) job.warnings.push(describeMissingVariable(name, file, line));
    else {
      if (result.at(-1)?.role !== "user") result.push({ role: "user", pieces: [] });
      const type =
        kind === "image" || String(value).startsWith("data:") ? undefined : kind === "audio" ? "audio/*" : "*/*";
      placeMedia((result.at(-1) as Turn).pieces, String(value), origin, type);
    }
    checkCount(result, origin);
  };
  const isInput = ({ variable, text }: Piece): boolean =>
    variable !== undefined && Object.hasOwn(inserts, variable) && text === placeholderFor(variable);
  for (const turn of turns) {
    let from = 0;
    const addText = (end?: number): void => {
      const pieces = trimPieces(turn.pieces.slice(from, end), true);
      if (pieces.length > 0) result.push({ ...turn, pieces });
    };
    for (const [at, piece] of turn.pieces.entries()) {
      if (!isInput(piece)) continue;
      addText(at);
      [from, hasInserted] = [at + 1, true];
      insert(piece.variable as string, piece);
    }
    if (from > 0) addText();
    else result.push(turn);
  }
  for (const [name, kind] of hasInserted ? [] : Object.entries(inserts)) if (kind === "thread") insert(name, start);
  return result;
}
