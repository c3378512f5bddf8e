import { remember } from "../../core/model/collections.js";
import type { Content } from "../../formats/common/text.js";

export interface Entry {
  path: string;
  /** For a symbolic link, its target as written. */
  link?: string;
  /** If it is in git, the name of its blob. */
  oid?: string;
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
  /** Set if many small reads cost no more than one large one. */
  readsCheaply?: boolean;
  /** Which of these paths git ignores. Only the work tree can hold such files. */
  findIgnored?(paths: readonly string[]): Promise<Set<string>>;
}

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
export function stepsTo(path: string): string[] {
  return path === "." ? [] : path.split("/").map((_segment, at, segments) => segments.slice(0, at + 1).join("/"));
}

/** Lists each folder once. */
export function pinListings(source: Source): Source {
  const listings = new Map<Skip | undefined, Map<string, Promise<Entry[]>>>();
  const list: Source["list"] = (path, skip) =>
    remember(
      remember(listings, skip, () => new Map()),
      path,
      () => source.list(path, skip),
    );
  return { ...source, list };
}

/** A source that is still being opened, so that other work can go on meanwhile. */
export function defer(opening: Promise<Source>): Source {
  // A failure is for whoever uses it.
  opening.catch(() => {});
  return {
    list: async (path, skip) => (await opening).list(path, skip),
    read: async (paths) => (await opening).read(paths),
  };
}

/** Also reads each file once, so that it stays as it was first seen. */
export function pinFiles(source: Source): Source {
  const known = new Map<string, Content>();
  const read: Source["read"] = async (paths) => {
    for (const [path, content] of await source.read(paths.filter((each) => !known.has(each))))
      remember(known, path, () => content);
    return new Map(paths.map((path) => [path, known.get(path) ?? ""]));
  };
  return { ...pinListings(source), read };
}
