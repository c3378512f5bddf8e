import { isWithin } from "../../formats/common/paths.js";
import { mayBeOwned } from "../../formats/index.js";
import { type AttributeFiles, isAttributeFile, locateAttributeFiles } from "./attributes.js";
import { PLAIN_LOG } from "./environment.js";
import { isRegular, SUBMODULE_MODE, type TreeEntry } from "./objects.js";
import { fetchBlobs, fetchTrees, isPartialClone } from "./partial-clone.js";
import type { Repository } from "./repository.js";
import { git, gitRecords, literal } from "./run.js";

export interface FileChange {
  /** From the top of the repository. */
  path: string;
  before?: TreeEntry;
  after?: TreeEntry;
}

export interface Commit {
  commit: string;
  /** The nearest ancestors that are listed too. */
  parents: string[];
  author: string;
  /** ISO 8601, in the author's time zone. */
  date: string;
  subject: string;
  /** Against the first parent. */
  changes: FileChange[];
}

function toEntry(path: string, mode = "", oid = ""): TreeEntry | undefined {
  return /^0+$/.test(oid) ? undefined : { mode, oid, path };
}

async function walkHistory(repository: Repository, tip: string, paths: readonly string[]): Promise<Commit[]> {
  const walk = ["--full-history", "--parents", "--date-order", "--diff-merges=first-parent"];
  const format = ["--raw", "-z", "--format=%H%x00%P%x00%aN%x00%aI%x00%s"];
  const fields = (
    await git(repository, ["log", ...PLAIN_LOG, ...walk, ...format, tip, "--", ...paths.map(literal)])
  ).split("\0");

  const commits: Commit[] = [];
  for (let at = 0; at < fields.length - 1; ) {
    const field = fields[at]?.trimStart() ?? "";
    if (field.startsWith(":")) {
      const [oldMode, mode, oldOid, oid] = field.slice(1).split(" ");
      const path = fields[at + 1] ?? "";
      commits.at(-1)?.changes.push({ path, before: toEntry(path, oldMode, oldOid), after: toEntry(path, mode, oid) });
      at += 2;
    } else if (field === "") at++;
    else {
      const [parents = "", author = "", date = "", subject = ""] = fields.slice(at + 1, at + 5);
      commits.push({ commit: field, parents: parents.split(" ").filter(Boolean), author, date, subject, changes: [] });
      at += 5;
    }
  }
  return commits;
}

/** Gives each new blob the attributes of its commit, which say what filter stored it. */
function attachAttributes(commits: readonly Commit[]): void {
  const none: AttributeFiles = new Map();
  const byCommit = new Map<string, AttributeFiles>();
  for (const { commit, parents, changes } of commits.toReversed()) {
    let files = byCommit.get(parents[0] ?? "") ?? none;
    for (const { path, after } of changes.filter((change) => isAttributeFile(change.path))) {
      const others = [...files].filter(([other]) => other !== path);
      files = new Map(after && isRegular(after.mode) ? [...others, [path, after.oid]] : others);
    }
    byCommit.set(commit, files);
    for (const { after } of changes) if (after) after.attributeFiles = files;
  }
}

/** In a partial clone, fetches the versions that a book is likely to read. Of a whole project, that is not every file. */
async function fetchVersions(repository: Repository, commits: Commit[], paths: readonly string[]): Promise<void> {
  const parts = paths.filter((path) => !isWithin(path, repository.prefix));
  const isWanted = (path: string): boolean =>
    mayBeOwned(path) || isAttributeFile(path) || parts.some((part) => isWithin(part, path));
  const oids = commits.flatMap(({ changes }) =>
    changes.flatMap(({ path, after }) => (after && after.mode !== SUBMODULE_MODE && isWanted(path) ? after.oid : [])),
  );
  await fetchBlobs(repository, oids);
}

/** Every commit up to `tip` that changes something below `paths` or their attributes, children before parents, from one process. */
export async function listCommits(repository: Repository, tip: string, paths: readonly string[]): Promise<Commit[]> {
  await fetchTrees(repository, tip);
  const commits = await walkHistory(repository, tip, [...paths, ...locateAttributeFiles(paths)]);
  attachAttributes(commits);
  if (isPartialClone(repository)) await fetchVersions(repository, commits, paths);
  return commits;
}

/** For a command of git's that reads every version of these files, which a partial clone would fetch one by one. */
export async function fetchHistory(repository: Repository, tip: string, files: readonly string[]): Promise<void> {
  if (files.length > 0 && isPartialClone(repository)) await listCommits(repository, tip, files);
}

/** The paths that `path` had in the parents of `commit`, if git takes it to have been renamed there. */
export async function findFormerPaths(repository: Repository, commit: string, path: string): Promise<string[]> {
  const flags = ["-r", "-z", "-m", "-M", "--diff-filter=R", "--name-status", "--no-commit-id"];
  const fields = await gitRecords(repository, ["diff-tree", ...flags, commit]);
  return fields.filter((_field, at) => at % 3 === 1 && fields[at + 1] === path);
}

/** The files that a commit edits or removes. */
export function findEditedPaths(repository: Repository, commit: string): Promise<string[]> {
  const flags = ["-r", "-z", "-m", "--no-renames", "--diff-filter=MD", "--name-only", "--no-commit-id"];
  return gitRecords(repository, ["diff-tree", ...flags, commit]);
}

/** Of some commits, the latest of those that no other follows. */
export async function findNewest(repository: Repository, commits: readonly string[]): Promise<string> {
  const tips = (await git(repository, ["merge-base", "--independent", ...commits])).split("\n");
  return tips.length === 1 ? tips.join() : git(repository, ["rev-list", "--max-count=1", ...tips]);
}

/** The lines matching `pattern` that were ever added to a file, up to HEAD. */
export async function findAddedLines(repository: Repository, path: string, pattern: string): Promise<string[]> {
  await fetchHistory(repository, "HEAD", [path]);
  const flags = ["--format=", "--patch", "--unified=0", "--no-ext-diff", "--no-textconv", `-G${pattern}`];
  const patch = await git(repository, ["log", ...PLAIN_LOG, ...flags, "HEAD", "--", literal(path)]);
  return patch.split("\n").flatMap((line) => (line.startsWith("+") ? line.slice(1) : []));
}
