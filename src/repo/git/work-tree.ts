// What git knows of the files on disk. It is trusted to say which have changed: it guards against racy times, and its answer is what
// gets committed.

import { lstatSync } from "node:fs";
import { join } from "node:path";
import { isWithin, pathBelow } from "../../formats/common/paths.js";
import { FILE_MODE, isRegular, LINK_MODE, listIndex, type Tree, type TreeEntry } from "./objects.js";
import { PatchedTree } from "./patched-tree.js";
import type { Repository } from "./repository.js";
import { gitRecords, literal } from "./run.js";

export interface WorkTreeState {
  /**
   * The files that git tracks or would, each with its blob in the index. The `oid` is empty for a file that is edited or untracked, and
   * for one that git is told to overlook.
   */
  tree: Tree;
  /** Where the disk may hold something else than `tree` says: what git ignores or overlooks, links, and other repositories. */
  unseen: string[];
}

/** Undefined if neither a file nor a link is there. */
function describeOnDisk(path: string): TreeEntry | undefined {
  try {
    const stats = lstatSync(path);
    if (stats.isSymbolicLink()) return { mode: LINK_MODE, oid: "" };
    return stats.isFile() ? { mode: FILE_MODE, oid: "" } : undefined;
  } catch {
    return undefined;
  }
}

const STATUS = [
  // Git would otherwise lock the index to refresh it, which can make a command of the user's fail meanwhile.
  "--no-optional-locks",
  // It fails if this setting names no file.
  ...["-c", "diff.orderFile=/dev/null"],
  ..."status --porcelain -z --no-renames --untracked-files=all --ignored=matching --ignore-submodules".split(" "),
];

export async function askWorkTree(repository: Repository): Promise<WorkTreeState> {
  const { top, prefix } = repository;
  const [records, { tree }] = await Promise.all([
    gitRecords(repository, [...STATUS, "--", literal(prefix)]),
    listIndex(repository),
  ]);
  const patch = new Map<string, TreeEntry | undefined>();
  const unseen: string[] = [];
  const look = (path: string): TreeEntry | undefined => describeOnDisk(join(top, prefix, path));
  tree.forEach(({ flags, mode, unmerged }, path) => {
    if (flags || !isRegular(mode)) unseen.push(path);
    if (!flags && !unmerged) return;
    const found = look(path);
    // A file that is left out of a sparse checkout has the content of the index.
    if (found || !flags?.includes("skip-worktree")) patch.set(path, found ?? { mode, oid: "" });
  });
  // A record is a letter for the index, one for the disk, a space and the path.
  for (const record of records.filter((each) => each[1] !== " ")) {
    const fromTop = record.slice(3).replace(/\/$/, "");
    const path = isWithin(prefix, fromTop) ? pathBelow(prefix, fromTop) : ".";
    const found = record[1] === "!" ? undefined : look(path);
    if (record[1] !== "!") patch.set(path, found);
    if (found ? found.mode === LINK_MODE : record[1] !== "D") unseen.push(path);
  }
  return { tree: new PatchedTree(tree, patch), unseen };
}
