// The files whose copy on disk git does not look at: those outside a sparse checkout, and those marked with `git update-index`.

import { closeSync, existsSync, openSync, readdirSync, readSync } from "node:fs";
import { join, resolve } from "node:path";
import { joinPath, pathBelow } from "../../formats/common/paths.js";
import { gitEnvironment } from "./environment.js";
import { findGitDir, type Repository } from "./repository.js";
import { git, gitSync, literal } from "./run.js";

export type Flag = "skip-worktree" | "assume-unchanged";

/** Tells without starting git. The flag needs version 3 of the index, and git goes back to 2 when no entry has it. */
export function mayHaveSkipped(repository: Repository): boolean {
  const header = Buffer.alloc(8);
  try {
    const gitDir = findGitDir(repository);
    const file = resolve(repository.top, gitEnvironment(repository).GIT_INDEX_FILE ?? join(gitDir, "index"));
    const descriptor = openSync(file, "r");
    readSync(descriptor, header);
    closeSync(descriptor);
    // A split index keeps most of its entries in another file.
    return header.readUInt32BE(4) > 2 || readdirSync(gitDir).some((name) => name.startsWith("sharedindex."));
  } catch {
    // There is no index yet, or `.git` leads nowhere.
    return false;
  }
}

export function mayBeSparse(repository: Repository): boolean {
  return mayHaveSkipped(repository) && existsSync(join(findGitDir(repository), "info/sparse-checkout"));
}

/** `tag` is what `git ls-files -v` puts before an entry. */
export function toFlags(tag: string): Flag[] | undefined {
  if (tag === "S") return ["skip-worktree"];
  if (tag === "s") return ["skip-worktree", "assume-unchanged"];
  return tag === "h" ? ["assume-unchanged"] : undefined;
}

/** Whether any file of the project has a flag. That is quicker to tell than which. */
export async function hasFlags(repository: Repository): Promise<boolean> {
  return /(?:^|\0)[Ssh] /.test(await git(repository, ["ls-files", "-v", "-z", "--", literal(repository.prefix)]));
}

/** Which of these project paths have the skip-worktree flag. */
export function findSkipped(repository: Repository, paths: readonly string[]): string[] {
  if (paths.length === 0 || !mayHaveSkipped(repository)) return [];
  const records = String(gitSync(repository, ["ls-files", "-t", "-z", "--", literal(repository.prefix)])).split("\0");
  const skipped = new Set(
    records.flatMap((each) => (each[0] === "S" ? pathBelow(repository.prefix, each.slice(2)) : [])),
  );
  return paths.filter((path) => skipped.has(path));
}

export function setFlag(repository: Repository, flag: Flag, paths: readonly string[], on: boolean): void {
  if (paths.length === 0) return;
  const input = paths.map((path) => `${joinPath(repository.prefix, path)}\0`).join("");
  gitSync(repository, ["update-index", `--${on ? "" : "no-"}${flag}`, "-z", "--stdin"], { input });
}
