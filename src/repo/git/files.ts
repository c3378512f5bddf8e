import { joinPath, pathBelow } from "../../formats/common/paths.js";
import type { Repository } from "./repository.js";
import { askGit, gitRecords, literal } from "./run.js";

/** The project's files that git tracks, or would. One that is deleted and not yet staged is among them. */
export async function listKnownFiles(repository: Repository, { tracked = true } = {}): Promise<string[]> {
  const { prefix } = repository;
  const flags = [...(tracked ? ["--cached"] : []), "--others", "--exclude-standard", "-z"];
  return (await gitRecords(repository, ["ls-files", ...flags, "--", literal(prefix)])).map((path) =>
    pathBelow(prefix, path),
  );
}

/** Where to search: a commit, the index, or else the work tree with its untracked files. */
export type SearchPlace = { commit: string } | "index" | "work tree";

/** The files below a folder that have one of these endings, and that hold one of these words. */
export async function searchFiles(
  repository: Repository,
  place: SearchPlace,
  folder: string,
  endings: readonly string[],
  words: readonly string[],
): Promise<string[]> {
  const base = joinPath(repository.prefix, folder).replace(/[\\*?[]/g, "\\$&");
  const globs = endings.map((ending) => `:(glob)${joinPath(base, `**/*${ending}`)}`);
  const where = typeof place === "object" ? place.commit : place === "index" ? "--cached" : "--untracked";
  // With `submodule.recurse` set, git would refuse to search untracked files.
  const flags = ["--no-recurse-submodules", "--no-color", "--full-name", "-I", "-l", "-z", "-F", "-f", "-"];
  const found = await askGit(repository, ["grep", ...flags, where, "--", ...globs], { input: `${words.join("\n")}\n` });
  const skipped = typeof place === "object" ? place.commit.length + 1 : 0;
  return (found ?? "").split("\0").flatMap((path) => (path ? pathBelow(repository.prefix, path.slice(skipped)) : []));
}
