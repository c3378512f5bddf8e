import type { Content } from "../formats/text.js";

export interface Entry {
  path: string;
  /** For a symbolic link, its target as written. */
  link?: string;
}

export type Skip = (name: string) => boolean;

/** The files of a project at one moment: on disk, in the index or in a commit. Paths are relative to the project root. */
export interface Source {
  /**
   * The file at `path`, or the files below it, leaving out what `skip` names. Links are listed and never followed: if
   * `path` leads through one, that link is the only entry.
   */
  list(path: string, skip?: Skip): Promise<Entry[]>;
  /** Reads files that `list` gave, in one batch. */
  read(paths: readonly string[]): Promise<Map<string, Content>>;
  /** Which of these paths git ignores. Only the work tree can hold such files. */
  findIgnored?(paths: readonly string[]): Promise<Set<string>>;
}

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
export function stepsTo(path: string): string[] {
  return path === "." ? [] : path.split("/").map((_segment, at, segments) => segments.slice(0, at + 1).join("/"));
}
