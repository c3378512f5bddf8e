import { joinPath, pathBelow } from "../../formats/common/paths.js";
import { PLAIN_DIFF } from "./environment.js";
import type { Repository } from "./repository.js";
import { askGit, gitRecords, literal, tryGit } from "./run.js";

/** The project's files that git tracks, or would. One that is deleted and not yet staged is among them. */
export async function listKnownFiles(repository: Repository, { tracked = true } = {}): Promise<string[]> {
  const { prefix } = repository;
  const flags = [...(tracked ? ["--cached"] : []), "--others", "--exclude-standard", "-z"];
  return (await gitRecords(repository, ["ls-files", ...flags, "--", literal(prefix)])).map((path) =>
    pathBelow(prefix, path),
  );
}

/** The files below a folder, with this ending, that hold one of these words. */
export async function searchFiles(
  repository: Repository,
  folder: string,
  ending: string,
  words: readonly string[],
): Promise<string[]> {
  const base = joinPath(repository.prefix, folder).replace(/[\\*?[]/g, "\\$&");
  const patterns = words.flatMap((word) => ["-e", word]);
  const glob = `:(glob)${joinPath(base, `**/*${ending}`)}`;
  const { stdout } = await tryGit(repository, [
    "grep",
    "--untracked",
    "--no-color",
    "-I",
    "-l",
    "-z",
    "-F",
    ...patterns,
    "--",
    glob,
  ]);
  return stdout
    .toString()
    .split("\0")
    .flatMap((path) => (path ? pathBelow(repository.prefix, path) : []));
}

/** The project's files that differ, given the arguments of `git diff` that say between what. */
export async function listChangedFiles(repository: Repository, sides: readonly string[]): Promise<string[]> {
  const flags = ["--name-only", "-z", ...PLAIN_DIFF, "--no-ext-diff", "--ignore-submodules"];
  const paths = await gitRecords(repository, ["diff", ...flags, ...sides, "--", literal(repository.prefix)]);
  return paths.map((path) => pathBelow(repository.prefix, path));
}

/** Whether a file of the index, below one of these folders, has a line that matches one of these extended regular expressions. */
export async function holdsPattern(
  repository: Repository,
  folders: readonly string[],
  patterns: readonly string[],
): Promise<boolean> {
  const paths = folders.map((folder) => literal(joinPath(repository.prefix, folder)));
  const args = ["grep", "--cached", "--quiet", "-I", "--extended-regexp", "-f", "-", "--", ...paths];
  return (await askGit(repository, args, { input: `${patterns.join("\n")}\n` })) !== undefined;
}
