import { type Dirent, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { join } from "node:path";
import { error } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { isWithin, joinPath } from "../../formats/common/paths.js";
import { type Content, decodeText, tooLarge } from "../../formats/common/text.js";
import { findIgnored, INDEX } from "../git/objects.js";
import { findRepository, requireRepository } from "../git/repository.js";
import { askWorkTree, type WorkTreeState } from "../git/work-tree.js";
import { settleOnDisk } from "./content/on-disk.js";
import { listBelow } from "./git-source.js";
import { readMany } from "./read-many.js";
import { type Entry, isListedIn, type Skip, type Source, stepsTo } from "./source.js";

/** Reads a file from disk as the text of `file`. With `regular`, it follows no link and waits for no pipe. */
export function readText(
  absolutePath: string,
  file: string,
  { regular = false, limit = LIMITS.fileBytes as number } = {},
): Content {
  const refuse = (reason?: string): Content =>
    error("unreadable-file", `The file cannot be read (${reason}).`, {
      file,
      fix: "Check its path and its permissions.",
    });
  try {
    const stats = lstatSync(absolutePath);
    if (regular && !stats.isFile()) return refuse("it is no regular file");
    return stats.size > limit ? tooLarge(file) : decodeText(readFileSync(absolutePath), file);
  } catch (thrown) {
    return refuse((thrown as NodeJS.ErrnoException).code);
  }
}

export function openWorkTree(root: string): Source {
  function walk(path: string, kind: Dirent | Stats, skip: Skip | undefined, entries: Entry[]): Entry[] {
    if (kind.isSymbolicLink()) entries.push({ path, link: readlinkSync(join(root, path)) });
    else if (kind.isFile()) entries.push({ path });
    else if (kind.isDirectory()) {
      for (const child of readdirSync(join(root, path), { withFileTypes: true })) {
        if (!skip?.(child.name)) walk(joinPath(path, child.name), child, skip, entries);
      }
    }
    return entries;
  }

  let asking: Promise<WorkTreeState> | undefined;
  /** A failure is for whoever asked. The disk is read without git then. */
  const whenKnown = async (): Promise<WorkTreeState | undefined> => asking?.catch(() => undefined);

  /** Once git has walked the disk, it is not walked again where git has seen all that there is. */
  async function listFolder(path: string, stats: Stats, skip?: Skip): Promise<Entry[]> {
    const state = await whenKnown();
    const isUnseen = (other: string): boolean => isWithin(other, path) || isListedIn(path, other, skip);
    const entries = state && !state.unseen.some(isUnseen) ? listBelow(state.tree, path, skip) : [];
    // Where the case of letters does not count, git may spell the folder in another way.
    return entries.length > 0 ? entries : walk(path, stats, skip, []);
  }

  return {
    findRevision: () => (asking ? undefined : INDEX),
    async listTree() {
      asking ??= askWorkTree(requireRepository(root));
      return (await asking).tree;
    },
    async list(path, skip) {
      for (const step of [".", ...stepsTo(path)]) {
        const stats = lstatSync(join(root, step), { throwIfNoEntry: false });
        if (step === path && stats?.isDirectory()) return listFolder(path, stats, skip);
        if (stats && (step === path || stats.isSymbolicLink())) return walk(step, stats, skip, []);
        if (!stats?.isDirectory()) break;
      }
      return [];
    },
    async read(paths) {
      const readOne = (path: string): Content => readText(join(root, path), path, { regular: true });
      return settleOnDisk(root, await readMany(root, paths, readOne));
    },
    readsCheaply: true,
    async findIgnored(paths) {
      const repository = findRepository(root);
      // Git takes a pass over the index for each path, and ignores none that it has listed.
      const known = (await whenKnown())?.tree;
      const unknown = paths.filter((path) => !known?.has(path));
      return repository ? findIgnored(repository, unknown) : new Set();
    },
  };
}
