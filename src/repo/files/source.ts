import { remember } from "../../core/model/collections.js";
import { isWithin, pathBelow } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import { FILE_MODE, LINK_MODE, type Tree, type TreeEntry } from "../git/objects.js";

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
  /**
   * What git would list for `listTree`: a commit, or `INDEX` for the work tree, which is listed as that with its edits. It is undefined
   * once git has been asked, since the index may have changed by now.
   */
  findRevision?(): string | undefined;
  /**
   * Every file that git tracks or would, with its blob. Git is asked once, so the answer stays as it was then. `near` is the source that
   * this one is compared with, whose listing may serve for both. Call it through `listTree`.
   */
  listTree?(near?: Source): Promise<Tree>;
  /** Set if many small reads cost no more than one large one. */
  readsCheaply?: boolean;
  /** Which of these paths git ignores. Only the work tree can hold such files. */
  findIgnored?(paths: readonly string[]): Promise<Set<string>>;
}

export function toTreeEntry({ link, oid = "" }: Entry): TreeEntry {
  return { mode: link === undefined ? FILE_MODE : LINK_MODE, oid };
}

/** What git knows of a source. For one that is in no repository, that is no more than its listing. */
export async function listTree(source: Source, near?: Source): Promise<Tree> {
  return source.listTree?.(near) ?? new Map((await source.list(".")).map((entry) => [entry.path, toTreeEntry(entry)]));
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

/** Whether a listing of `folder` would have a file at `path`. */
export function isListedIn(folder: string, path: string, skip?: Skip): boolean {
  return path === folder || (isWithin(folder, path) && !(skip && pathBelow(folder, path).split("/").some(skip)));
}

/** The source as if it had no other files than these. */
export function narrow(source: Source, paths: readonly string[]): Source {
  const list: Source["list"] = async (folder, skip) => {
    const wanted = paths.filter((path) => isListedIn(folder, path, skip));
    const entries = await Promise.all(wanted.map((path) => source.list(path)));
    return entries.flatMap((some, at) => some.filter(({ path }) => path === wanted[at]));
  };
  return { ...source, list };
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
