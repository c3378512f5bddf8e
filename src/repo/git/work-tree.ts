// What git knows of the files on disk. It is trusted to say which have changed: it guards against racy times, and its answer is what
// gets committed.

import { lstatSync } from "node:fs";
import { join } from "node:path";
import { listChangedFiles, listKnownFiles } from "./files.js";
import { FILE_MODE, LINK_MODE, listIndex, type Tree, type TreeEntry } from "./objects.js";
import { PatchedTree } from "./patched-tree.js";
import type { Repository } from "./repository.js";

/** Undefined if neither a file nor a link is there. */
function describeOnDisk(path: string): TreeEntry | undefined {
  try {
    const stats = lstatSync(path);
    if (stats.isSymbolicLink()) return { mode: LINK_MODE, oid: "" };
    return stats.isFile() ? { mode: stats.mode & 0o100 ? "100755" : FILE_MODE, oid: "" } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The files that git tracks or would, each with its blob in the index. The `oid` is empty for a file that is edited or untracked, and
 * for one that git is told to overlook.
 */
export async function listWorkTree(repository: Repository): Promise<Tree> {
  const [edited, untracked, { tree }] = await Promise.all([
    listChangedFiles(repository, []),
    listKnownFiles(repository, { tracked: false }),
    listIndex(repository),
  ]);
  const patch = new Map<string, TreeEntry | undefined>();
  const look = (path: string): TreeEntry | undefined => describeOnDisk(join(repository.top, repository.prefix, path));
  tree.forEach(({ flags, mode, unmerged }, path) => {
    if (!flags && !unmerged) return;
    const found = look(path);
    // A file that is left out of a sparse checkout has the content of the index.
    if (found || !flags?.includes("skip-worktree")) patch.set(path, found ?? { mode, oid: "" });
  });
  for (const path of [...edited, ...untracked]) patch.set(path, look(path));
  return new PatchedTree(tree, patch);
}
