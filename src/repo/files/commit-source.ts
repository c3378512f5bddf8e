import { isAttributeFile } from "../git/attributes.js";
import { INDEX, listCommit, type Tree } from "../git/objects.js";
import { PatchedTree, splitTree } from "../git/patched-tree.js";
import type { Repository } from "../git/repository.js";
import { listDifferences } from "../git/staging.js";
import { listTree, type Source } from "./source.js";

/** The commit's files, as those of the revision that `near` stands on with git's list of the differences. */
async function listFrom(repository: Repository, commit: string, near: Source, revision: string): Promise<Tree> {
  const [{ base }, differences] = await Promise.all([
    listTree(near).then(splitTree),
    listDifferences(repository, commit, revision === INDEX ? undefined : revision),
  ]);
  // Each entry carries the attributes of its revision, and git's list does not say what a commit has where the index has a conflict.
  const isExact = [...differences.keys()].every((path) => !isAttributeFile(path) && !base.get(path)?.unmerged);
  return isExact ? new PatchedTree(base, differences) : listCommit(repository, commit);
}

/** Git is not asked for the commit's files until they are needed, by when it may be known what they are compared with. */
export function openCommit(repository: Repository, commit: string, open: (tree: Tree) => Source): Source {
  let opening: Promise<Source> | undefined;
  const source: Source = {
    findRevision: () => (opening ? undefined : commit),
    list: async (path, skip) => (await start()).list(path, skip),
    read: async (paths) => (await start()).read(paths),
    listTree: async (near) => listTree(await start(near)),
  };
  function start(near?: Source): Promise<Source> {
    if (!opening) {
      // Attributes above a project apply to it, and are not among its differences.
      const revision = near !== source && repository.prefix === "." ? near?.findRevision?.() : undefined;
      const tree = near && revision ? listFrom(repository, commit, near, revision) : listCommit(repository, commit);
      opening = tree.then(open);
    }
    return opening;
  }
  return source;
}
