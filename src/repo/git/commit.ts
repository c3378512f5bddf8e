import { hash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { refuse } from "../../core/model/diagnostic.js";
import { pathBelow } from "../../formats/common/paths.js";
import { PLAIN_DIFF } from "./environment.js";
import type { Repository } from "./repository.js";
import { git, gitRecords, literal, tryGit, tryGitSync } from "./run.js";
import { PATHS_FROM_INPUT, toPathInput } from "./staging.js";

export interface CommitRequest {
  message: string;
  /** Project paths, which git must know of. */
  paths: string[];
  /** An index file that holds just what is to be committed, in place of the work tree's state of `paths`. */
  index?: string;
}

/** A setting for one command, which git hands on to its hooks. */
function markOf({ top, prefix }: Repository): string {
  return `promptbook.committing-${hash("sha1", `${top}\0${prefix}`)}`;
}

/** Whether this is a hook of `commitPaths`, for the same project. Its caller checks the commit, before and after. */
export function isOwnCommit(repository: Repository): boolean {
  return process.env.GIT_CONFIG_PARAMETERS?.includes(markOf(repository)) === true;
}

/**
 * Commits the work tree's state of some paths, as `git commit PATH` does: the user's identity, signing and hooks apply,
 * and the rest of the index stays as it is. Returns the commit, and what the hooks printed.
 */
export async function commitPaths(
  repository: Repository,
  { message, paths, index }: CommitRequest,
  verify: boolean,
): Promise<{ commit: string; output: string }> {
  const folder = mkdtempSync(join(tmpdir(), "promptbook-"));
  try {
    writeFileSync(join(folder, "message"), message);
    // With the default clean-up a user may have set, a reason that starts with `#` would be dropped as a comment.
    const flags = ["--quiet", "--cleanup=whitespace", "--file", join(folder, "message")];
    // The message is UTF-8, whatever the user's editor writes.
    const settings = ["-c", "i18n.commitEncoding=UTF-8", "-c", `${markOf(repository)}=true`];
    const args = [...settings, "commit", ...flags, ...(verify ? [] : ["--no-verify"])];
    const { exitCode, stdout, stderr } =
      index === undefined
        ? await tryGit(repository, [...args, "--only", ...PATHS_FROM_INPUT], toPathInput(repository, paths))
        : tryGitSync(repository, args, { env: { GIT_INDEX_FILE: index } });
    const output = `${stdout}\n${stderr}`.trim();
    if (exitCode !== 0) {
      refuse("commit-refused", `Git did not make the commit, so everything was put back as it was.\n${output}`.trim());
    }
    return { commit: await git(repository, ["rev-parse", "HEAD"]), output };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The new blob of each of the project's files that a commit changes, or null if it removes the file. */
export async function listChanges(repository: Repository, commit: string): Promise<Map<string, string | null>> {
  const flags = [...PLAIN_DIFF, "-r", "-z", "--root", "--no-commit-id"];
  const records = await gitRecords(repository, ["diff-tree", ...flags, commit, "--", literal(repository.prefix)]);
  const changes = new Map<string, string | null>();
  for (let at = 0; at < records.length; at += 2) {
    const [, mode, , oid = ""] = (records[at] ?? "").split(" ");
    changes.set(pathBelow(repository.prefix, records[at + 1] ?? ""), Number(mode) ? oid : null);
  }
  return changes;
}

/** Takes back commits that we have just made. Git declines if HEAD has moved on from `ours`. */
export async function takeBack(repository: Repository, ours: string, original: string | undefined): Promise<void> {
  const move = original === undefined ? ["-d", "HEAD", ours] : ["HEAD", original, ours];
  await git(repository, ["update-ref", "-m", "promptbook: take back an unfinished commit", ...move]);
}
