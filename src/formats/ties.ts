import type { Memo } from "./common/memo.js";
import type { Standalone } from "./common/standalone.js";

// How files are tied to each other by names. The loader follows these ties to read only what a question needs.

/** A file that may not have been opened, and the format that owns it. */
export interface Owned extends Omit<Standalone, "content"> {
  format?: { name: string };
}

/** Different names may share a key: it leaves out the book, and the case of letters. */
export type Key = `${"fragment" | "prompt"}:${string}`;

export function toKey(kind: "fragment" | "prompt", name: string): Key {
  if (/^[a-z\d_-]*$/.test(name)) return `${kind}:${name}`;
  return `${kind}:${name
    .slice(name.lastIndexOf("/") + 1)
    .normalize("NFC")
    .toLowerCase()}`;
}

export interface Ties {
  /** What a file defines, or belongs to. */
  provides: Key[];
  needs: Key[];
}

/** An attachment, such as a fixture, belongs to a prompt that another file defines. */
export type FileRole = "fragment" | "prompt" | "attachment";

/** For a format whose files name each other. Only `readTies` may parse. */
export interface TieReader {
  roleOf(file: Owned): FileRole;
  readTies(file: Standalone, memo: Memo): Ties;
  /** The part of the text in which a name can stand. All of it, by default. */
  namingPart?(file: Standalone): string;
  /** Changes whenever files that are unchanged could come to be read differently. */
  describeLayout?(files: readonly Owned[]): string;
}
