import { existsSync } from "node:fs";
import { join } from "node:path";
import { refuse } from "../../core/model/diagnostic.js";
import { readOptional } from "./config.js";
import { findGitDir, type Repository } from "./repository.js";
import { findCommit } from "./revisions.js";

const HEADS = { MERGE_HEAD: "merge", CHERRY_PICK_HEAD: "cherry-pick", REVERT_HEAD: "revert" };

/** An interactive rebase stops at `edit`, `break` and `exec` so that the user can commit. `amend` says that an `edit` applied cleanly. */
function isPausedOnRequest(folder: string): boolean {
  const last = readOptional(join(folder, "done")).trimEnd().split("\n").at(-1) ?? "";
  return /^(?:b|break|x|exec)\b/.test(last) || (/^(?:e|edit)\b/.test(last) && existsSync(join(folder, "amend")));
}

async function findOperation(repository: Repository): Promise<string | undefined> {
  const gitDir = findGitDir(repository);
  const has = (name: string): boolean => existsSync(join(gitDir, name));
  if (has("rebase-apply")) return has("rebase-apply/applying") ? "am" : "rebase";
  if (has("rebase-merge") && !isPausedOnRequest(join(gitDir, "rebase-merge"))) return "rebase";
  // These are refs, which need not be files.
  const commits = await Promise.all(Object.keys(HEADS).map((ref) => findCommit(repository, ref)));
  const operation = Object.values(HEADS).find((_, at) => commits[at]);
  if (operation) return operation;
  if (has("sequencer/todo"))
    return readOptional(join(gitDir, "sequencer/todo")).startsWith("revert") ? "revert" : "cherry-pick";
  return has("BISECT_LOG") ? "bisect" : undefined;
}

/** During these, a commit would take the place of the one that git is making, or be lost when the operation ends. */
export async function requireNoOperation(repository: Repository): Promise<void> {
  const operation = await findOperation(repository);
  if (operation === undefined) return;
  const fix =
    operation === "bisect"
      ? "End it with `git bisect reset`."
      : `Finish it with \`git ${operation} --continue\`, or give it up with \`git ${operation} --abort\`. ` +
        "To bring the staged snapshots up to date first, run `promptbook snapshot --update --staged`.";
  refuse("operation-in-progress", `A ${operation === "am" ? "`git am`" : operation} is in progress.`, { fix });
}
