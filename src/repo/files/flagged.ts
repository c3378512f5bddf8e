import { refuse } from "../../core/model/diagnostic.js";
import { quoteForShell } from "../../core/model/wording.js";
import { type Index, listIndex } from "../git/objects.js";
import { requireRepository } from "../git/repository.js";
import { type Flag, setFlag } from "../git/skipped.js";
import { exists, removeFile } from "./write.js";

const FLAGS: Flag[] = ["skip-worktree", "assume-unchanged"];

export function spellUnflagging(file: string, flags: readonly Flag[]): string {
  return flags.map((flag) => `git update-index --no-${flag} -- ${quoteForShell(file)}`).join(" && ");
}

/** Git would commit neither what is on disk nor what is staged for such a file. */
export function requireUnflagged(root: string, { tree }: Index, paths: readonly string[]): void {
  for (const file of paths) {
    const flags = tree.get(file)?.flags;
    if (!flags) continue;
    const checkOut = exists(root, file) ? "" : ` && git checkout-index -- ${quoteForShell(file)}`;
    refuse("skipped-file", `This file has a change to commit, but is marked ${flags.join(" and ")}.`, {
      file,
      fix: `In the project's folder, run: ${spellUnflagging(file, flags)}${checkOut}`,
    });
  }
}

/**
 * Lets `work` edit, stage and commit files that git is told not to look at. Afterwards they have their flags again,
 * and those that were left out of the work tree are so again.
 */
export async function withoutFlags<T>(
  root: string,
  { tree }: Index,
  paths: readonly string[],
  work: () => Promise<T>,
): Promise<T> {
  const flagged = paths.filter((path) => tree.get(path)?.flags);
  if (flagged.length === 0) return work();
  const repository = requireRepository(root);
  const having = (flag: Flag, among: string[]): string[] =>
    among.filter((path) => tree.get(path)?.flags?.includes(flag));
  // These keep their flag until they are written, or a kill would leave them looking deleted.
  const leftOut = new Set(having("skip-worktree", flagged).filter((path) => !exists(root, path)));
  setFlag(repository, "assume-unchanged", having("assume-unchanged", flagged), false);
  setFlag(
    repository,
    "skip-worktree",
    having("skip-worktree", flagged).filter((path) => !leftOut.has(path)),
    false,
  );
  let isDone = false;
  try {
    const result = await work();
    isDone = true;
    return result;
  } finally {
    const now = await listIndex(repository, flagged);
    const kept = flagged.filter((path) => now.tree.has(path));
    for (const flag of FLAGS) setFlag(repository, flag, having(flag, kept), true);
    if (isDone) for (const path of leftOut) removeFile(root, path);
  }
}
