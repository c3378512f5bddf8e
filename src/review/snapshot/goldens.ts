// Finds and reads the golden files.

import type { Prompt, Settings } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { dirName, pathBelow } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import { CODE_FOLDER } from "../../formats/snapshot.js";
import type { Source } from "../../repo/files/source.js";
import { snapshotFolder } from "./paths.js";

export interface GoldenScope {
  /** Without this, the whole book. */
  prompts?: readonly Prompt[];
  /** With `prompts`, further folders to search for obsolete files, such as those of prompts that were removed. */
  folders?: readonly string[];
  /** With `prompts`, all the rest of the book, which is checked elsewhere. What belongs to no prompt is then checked here. */
  others?: readonly Prompt[];
}

export interface Golden {
  file: string;
  content: Content;
}

/** The folders whose golden files are wanted, if they are not all, and a test for each file. */
function findWanted(
  { snapshotsDir }: Settings,
  { prompts, folders: further = [], others }: GoldenScope,
): { folders?: Set<string>; isWanted(path: string): boolean } {
  const folderOf = ({ name }: Prompt): string => snapshotFolder(snapshotsDir, name);
  const folders = prompts && !others ? new Set([...further, ...prompts.map(folderOf)]) : undefined;
  const foreign = new Set(others?.map(folderOf));
  if (!folders && foreign.size === 0) return { isWanted: () => true };
  const isWanted = (path: string): boolean => {
    const folder = dirName(path).normalize("NFC");
    return folders?.has(folder) ?? !foreign.has(folder);
  };
  return { folders, isWanted };
}

/** In git, listing a folder takes a pass over the whole tree. So beyond this many, they are listed together. */
const MAX_FOLDERS = 20;

export async function listGoldens(source: Source, settings: Settings, options: GoldenScope): Promise<string[]> {
  const { snapshotsDir } = settings;
  const { folders, isWanted } = findWanted(settings, options);
  const skip = (name: string): boolean => name.startsWith(".") || name === CODE_FOLDER;
  const isDirect = (folder: string): boolean =>
    /^[ -~]*$/.test(folder) && !pathBelow(snapshotsDir, folder).split("/").some(skip);
  const starts = folders && folders.size <= MAX_FOLDERS && [...folders].every(isDirect) ? folders : [snapshotsDir];
  const entries = (await Promise.all([...starts].map((folder) => source.list(folder, skip)))).flat();
  const files = entries.filter(({ path, link }) => link === undefined && path.endsWith(".txt") && isWanted(path));
  return unique(files.map(({ path }) => path)).sort();
}

/** Enough for one git process to be worth starting, and few enough that a large book is never in memory whole. */
const BATCH = 600;

/**
 * Gives the files of each of the folders `first` in turn, even if it has none, and then of the others. Folders are in the Unicode form
 * that we write: macOS may list a name in another.
 */
export async function* readFolders(
  source: Source,
  paths: readonly string[],
  first: readonly string[] = [],
): AsyncGenerator<[folder: string, Golden[]]> {
  const byFolder = groupBy(paths, (path) => dirName(path).normalize("NFC"));
  const folders = unique([...first, ...byFolder.keys()]);
  for (let start = 0, end = 0; start < folders.length; start = end) {
    const batch: string[] = [];
    while (end < folders.length && batch.length < (source.readsCheaply ? 1 : BATCH))
      for (const path of byFolder.get(folders[end++] as string) ?? []) batch.push(path);
    const contents = await source.read(batch);
    for (const folder of folders.slice(start, end))
      yield [folder, (byFolder.get(folder) ?? []).map((file) => ({ file, content: contents.get(file) ?? "" }))];
  }
}
