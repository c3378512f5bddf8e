import { joinPath, pathBelow } from "../../formats/common/paths.js";
import { PLAIN_DIFF } from "./environment.js";
import { type Index, listIndex, type TreeEntry } from "./objects.js";
import type { Patch } from "./patched-tree.js";
import type { Repository } from "./repository.js";
import { git, gitRecords, literal } from "./run.js";

/** Paths go through stdin, since thousands would not fit on a command line. */
export const PATHS_FROM_INPUT = ["--pathspec-from-file=-", "--pathspec-file-nul"];

export function toPathInput({ prefix }: Repository, paths: readonly string[]): { input: string } {
  return { input: paths.map((path) => `${literal(joinPath(prefix, path))}\0`).join("") };
}

/** Stages files as they are on disk, or their removal. Unlike `git add`, also outside a sparse checkout, and if they are ignored. */
export async function stage(repository: Repository, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  const input = paths.map((path) => `${joinPath(repository.prefix, path)}\0`).join("");
  await git(repository, ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], { input });
}

/** Puts these paths of the index back as they were in `saved`. */
export async function restoreIndex(repository: Repository, saved: Index, paths: readonly string[]): Promise<void> {
  const now = await listIndex(repository, paths);
  const describe = ({ tree, promised }: Index, path: string): string =>
    `${tree.get(path)?.mode} ${tree.get(path)?.oid} ${promised.includes(path)}`;
  const altered = paths.filter((path) => describe(now, path) !== describe(saved, path));
  if (altered.length === 0) return;

  const fromTop = (path: string): string => joinPath(repository.prefix, path);
  const input = altered.map((path) => `${fromTop(path)}\0`).join("");
  await git(repository, ["update-index", "--force-remove", "-z", "--stdin"], { input });
  const entries = altered.flatMap((path) => {
    const entry = saved.tree.get(path);
    return entry ? `${entry.mode} ${entry.oid}\t${fromTop(path)}\0` : [];
  });
  if (entries.length > 0) await git(repository, ["update-index", "-z", "--index-info"], { input: entries.join("") });
  const promised = altered.filter((path) => saved.promised.includes(path));
  if (promised.length > 0)
    await git(
      repository,
      ["add", "--intent-to-add", "--force", ...PATHS_FROM_INPUT],
      toPathInput(repository, promised),
    );
}

/**
 * The project's files that differ between a commit and a later one, or else the index, each with what the first has there. Without any
 * commit, these are the files that a commit would add, change or remove now.
 */
export async function listDifferences(repository: Repository, commit?: string, later?: string): Promise<Patch> {
  const flags = [...PLAIN_DIFF, "--raw", "-z", "--ignore-submodules=none", ...(later ? [] : ["--cached"])];
  const commits = [commit ?? [], later ?? []].flat();
  const records = await gitRecords(repository, ["diff", ...flags, ...commits, "--", literal(repository.prefix)]);
  const staged = new Map<string, TreeEntry | undefined>();
  for (let at = 0; at < records.length; at += 2) {
    const [mode = "", , oid = ""] = (records[at] ?? "").slice(1).split(" ");
    staged.set(pathBelow(repository.prefix, records[at + 1] ?? ""), Number(mode) ? { mode, oid } : undefined);
  }
  return staged;
}

/** Gives these paths of the index what HEAD has. */
export async function unstage(repository: Repository, paths: readonly string[]): Promise<void> {
  if (paths.length > 0)
    await git(repository, ["reset", "--quiet", ...PATHS_FROM_INPUT], toPathInput(repository, paths));
}
