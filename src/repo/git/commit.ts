import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { refuse } from "../../core/model/diagnostic.js";
import type { Repository } from "./repository.js";
import { git, tryGit } from "./run.js";
import { PATHS_FROM_INPUT, toPathInput } from "./staging.js";

export { requireNoOperation } from "./operations.js";

export interface CommitRequest {
  message: string;
  /** Project paths, which git must know of. */
  paths: string[];
}

/**
 * Commits the work tree's state of some paths, as `git commit PATH` does: the user's identity, signing and hooks apply,
 * and the rest of the index stays as it is. Returns the commit, and what the hooks printed.
 */
export async function commitPaths(
  repository: Repository,
  { message, paths }: CommitRequest,
  verify: boolean,
): Promise<{ commit: string; output: string }> {
  const folder = mkdtempSync(join(tmpdir(), "promptbook-"));
  try {
    writeFileSync(join(folder, "message"), message);
    // With the default clean-up a user may have set, a reason that starts with `#` would be dropped as a comment.
    const flags = ["--only", "--quiet", "--cleanup=whitespace", "--file", join(folder, "message")];
    // The message is UTF-8, whatever the user's editor writes.
    const args = [
      "-c",
      "i18n.commitEncoding=UTF-8",
      "commit",
      ...flags,
      ...(verify ? [] : ["--no-verify"]),
      ...PATHS_FROM_INPUT,
    ];
    const { exitCode, stdout, stderr } = await tryGit(repository, args, toPathInput(repository, paths));
    const output = `${stdout}\n${stderr}`.trim();
    if (exitCode !== 0) {
      refuse("commit-refused", `Git did not make the commit, so everything was put back as it was.\n${output}`.trim());
    }
    return { commit: await git(repository, ["rev-parse", "HEAD"]), output };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Takes back commits that we have just made. Git declines if HEAD has moved on from `ours`. */
export async function takeBack(repository: Repository, ours: string, original: string | undefined): Promise<void> {
  const move = original === undefined ? ["-d", "HEAD", ours] : ["HEAD", original, ours];
  await git(repository, ["update-ref", "-m", "promptbook: take back an unfinished commit", ...move]);
}
