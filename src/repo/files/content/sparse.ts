// A file that git has left out of the work tree is not deleted. Its content is that in the index.

import { PromptbookError } from "../../../core/model/diagnostic.js";
import { findOwner, mayBeOwned } from "../../../formats/index.js";
import { listIndex, type Tree, type TreeEntry } from "../../git/objects.js";
import { findRepository } from "../../git/repository.js";
import { findSkipped, mayBeSparse, mayHaveSkipped, setFlag } from "../../git/skipped.js";
import type { Source } from "../source.js";
import { exists } from "../write.js";

/** Whether a file may be reported as unreadable. Not if its text alone tells that it is a prompt, which would then just vanish. */
export function isKnownByName(file: string): boolean {
  return !mayBeOwned(file) || findOwner(file, "") !== undefined;
}

/** `disk`, but with the files of `tree` read from `stored`. */
export function layOver(disk: Source, tree: Tree, stored: Source): Source {
  return {
    ...disk,
    readsCheaply: false,
    async list(path, skip) {
      const [found, added] = await Promise.all([disk.list(path, skip), stored.list(path, skip)]);
      return [...found.filter((entry) => !tree.has(entry.path)), ...added];
    },
    async read(paths) {
      const contents = await disk.read(paths.filter((path) => !tree.has(path)));
      for (const [path, content] of await stored.read(paths.filter((each) => tree.has(each))))
        contents.set(path, content);
      return contents;
    },
  };
}

/** The index's entries for the files that are left out of the work tree. Most repositories have none, and start no process. */
export async function listLeftOut(root: string): Promise<ReadonlyMap<string, TreeEntry>> {
  const leftOut = new Map<string, TreeEntry>();
  const repository = findRepository(root);
  if (!repository || !mayHaveSkipped(repository)) return leftOut;
  try {
    const { tree } = await listIndex(repository);
    for (const [path, entry] of tree)
      if (entry.flags?.includes("skip-worktree") && !exists(root, path)) leftOut.set(path, entry);
  } catch (thrown) {
    // A whole work tree needs no git, which a container may lack.
    if (!(thrown instanceof PromptbookError) || mayBeSparse(repository)) throw thrown;
  }
  return leftOut;
}

export interface Inclusion {
  /** Call once the files are written. Git would otherwise see neither their new text nor that they were removed. */
  include(): void;
  undo(): void;
}

/** For a change to files, some of which may be left out of the work tree. Ask before writing them. */
export function planInclusion(root: string, paths: Iterable<string>): Inclusion {
  const repository = findRepository(root);
  const absent = repository && mayHaveSkipped(repository) ? [...paths].filter((path) => !exists(root, path)) : [];
  const skipped = repository ? findSkipped(repository, absent) : [];
  const mark = (on: boolean) => (): void => repository && setFlag(repository, "skip-worktree", skipped, on);
  return { include: mark(false), undo: mark(true) };
}
