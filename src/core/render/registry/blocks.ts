import type { Piece } from "../join.js";

/** What a token gives: text, or a list with an optional heading. */
export type Result = { pieces: Piece[]; entries?: undefined } | { entries: Piece[][]; heading?: Piece[] };

export function textOf(pieces: readonly Piece[] = []): string {
  return pieces.map(({ text }) => text).join("");
}

/** Text of ours between the file's, which is put down to what it stands beside. */
function glue(text: string, beside: Piece | undefined): Piece[] {
  return beside ? [{ ...beside, text, variable: undefined }] : [];
}

export function joinPieces(parts: readonly Piece[][], separator: string | ((at: number) => string)): Piece[] {
  return parts.flatMap((part, at) => [
    ...(at > 0 ? glue(typeof separator === "string" ? separator : separator(at), parts[at - 1]?.at(-1)) : []),
    ...part,
  ]);
}

export function print(result: Result): Piece[] {
  if (!result.entries) return result.pieces;
  const { entries, heading } = result;
  if (entries.length === 1 && !heading) return entries[0] ?? [];
  const lines = entries.map((entry) => [...glue("- ", entry[0]), ...entry]);
  return joinPieces(heading ? [heading, ...lines] : lines, "\n");
}

/** Lists become one under the first heading. Anything else is printed, with blank lines between. */
export function combine(found: readonly (Result | undefined)[]): Result | undefined {
  const results = found.filter((result) => result !== undefined);
  const lists = results.filter((result) => result.entries !== undefined);
  if (results.length <= 1) return results[0];
  if (lists.length < results.length) return { pieces: joinPieces(results.map(print), "\n\n") };
  return { entries: lists.flatMap(({ entries }) => entries), heading: lists.find(({ heading }) => heading)?.heading };
}

/** Cuts every run of line breaks down to two. */
export function collapseBlankLines(pieces: readonly Piece[]): Piece[] {
  let tail = "";
  return pieces.map((piece) => {
    const whole = (tail + piece.text).replace(/\n{3,}/g, "\n\n");
    const text = whole.slice(tail.length);
    tail = whole.endsWith("\n\n") ? "\n\n" : whole.endsWith("\n") ? "\n" : "";
    return text === piece.text ? piece : { ...piece, text };
  });
}
