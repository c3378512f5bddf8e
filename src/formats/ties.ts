import type { Memo } from "./common/memo.js";
import type { Standalone } from "./common/standalone.js";

// How files are tied to each other by names. The loader follows these ties to read only what a question needs.

/** A file, and the format that owns it. */
export interface Owned extends Standalone {
  format?: { name: string };
}

/** Errs towards equal: it leaves out the book, and names that differ by case clash. */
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
  roleOf(file: Standalone): FileRole;
  readTies(file: Standalone, memo: Memo): Ties;
  /** The part of the text in which a name can stand. All of it, by default. */
  namingPart?(file: Standalone): string;
  /** Whether it may also depend on a file that it does not name by a key: an include, a gate, a script. */
  mayPointOutside?(file: Standalone): boolean;
  /** Changes whenever files that are unchanged could come to be read differently. */
  describeLayout?(files: readonly Owned[]): string;
}
