// One revision, as discovery looks at it.
import { unique } from "../../core/model/collections.js";
import type { Source } from "../files/source.js";
import { openWorkTree } from "../files/work-tree.js";
import { listKnownFiles, type SearchPlace, searchFiles } from "../git/files.js";
import { isPartialClone } from "../git/partial-clone.js";
import { findRepository, type Repository } from "../git/repository.js";

export interface Revision {
  source: Source;
  /** The files that git tracks there, or would. */
  listPaths(): Promise<string[]>;
  /** Of these paths, those that are plain files of text. No link is followed. */
  readTexts(paths: readonly string[]): Promise<Map<string, string>>;
  /** The files below a folder, with one of these endings, that hold one of these words. */
  search(endings: readonly string[], words: readonly string[], folder?: string): Promise<Map<string, string>>;
}

const isForeign = (name: string): boolean => /^(?:\.(?!github$|prompts$)|(?:node_modules|site-packages)$)/.test(name);

export function openRevision(source: Source, repository: Repository | undefined, place: SearchPlace): Revision {
  let paths: Promise<string[]> | undefined;
  const list = async (): Promise<string[]> => {
    if (repository && place === "work tree") return unique(await listKnownFiles(repository));
    const entries = await source.list(".", repository ? undefined : isForeign);
    return entries.flatMap(({ path, link }) => (link === undefined ? path : []));
  };
  const readTexts: Revision["readTexts"] = async (wanted) =>
    new Map([...(await source.read(wanted))].filter((pair): pair is [string, string] => typeof pair[1] === "string"));
  return {
    source,
    listPaths() {
      paths ??= list();
      return paths;
    },
    readTexts,
    async search(endings, words, folder = ".") {
      if (!repository) return new Map();
      // A search of a commit would download all its code. What is checked out is the nearest thing that is at hand.
      const isRemote = place !== "work tree" && isPartialClone(repository);
      const found = await searchFiles(repository, isRemote ? "work tree" : place, folder, endings, words);
      const present = isRemote ? new Set(await this.listPaths()) : undefined;
      return readTexts(found.filter((path) => present?.has(path) ?? true));
    },
  };
}

export function openWorkTreeRevision(root: string): Revision {
  return openRevision(openWorkTree(root), findRepository(root), "work tree");
}
