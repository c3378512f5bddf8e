import { refuse } from "../../core/model/diagnostic.js";
import { reveal } from "../../core/model/wording.js";
import { isWithin } from "../../formats/common/paths.js";
import { requireUnflagged, withoutFlags } from "../../repo/files/flagged.js";
import { withLock } from "../../repo/files/lock.js";
import type { Edits } from "../../repo/files/overlay.js";
import { applyEdits } from "../../repo/files/transaction.js";
import { exists } from "../../repo/files/write.js";
import { type CommitRequest, commitPaths, takeBack } from "../../repo/git/commit.js";
import { requireNotIgnored } from "../../repo/git/ignored.js";
import { findIgnored, listIndex } from "../../repo/git/objects.js";
import { findGitDir } from "../../repo/git/repository.js";
import { findCommit } from "../../repo/git/revisions.js";
import { restoreIndex, stage } from "../../repo/git/staging.js";
import { loadSettings } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";

export interface Recorded {
  name: string;
  /** Null if the prompt was removed. */
  hash: string | null;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The reason as typed, and a trailer for each prompt. */
export function writeMessage(reason: string, prompts: readonly Recorded[]): string {
  const text = reason.trim();
  // Git reads only the last paragraph as trailers, so ours join any that the user wrote.
  const endsInTrailers = /\n\n(?:[\w-]+: .*(?:\n|$))+$/.test(text);
  const trailers = prompts.map(({ name, hash }) => `Prompt: ${reveal(name)} ${hash ?? "removed"}\n`);
  return `${text}\n${endsInTrailers ? "" : "\n"}${trailers.join("")}`;
}

/** Runs `work` to its end even through Ctrl-C, so that it can put things back. It asks `check` when it may stop. */
async function holdSignals<T>(work: (check: () => void) => Promise<T>): Promise<T> {
  let interrupted = false;
  const note = (): void => {
    interrupted = true;
  };
  for (const signal of SIGNALS) process.on(signal, note);
  try {
    return await work(() => interrupted && refuse("interrupted", "Interrupted, so everything was put back as it was."));
  } finally {
    for (const signal of SIGNALS) process.off(signal, note);
  }
}

/**
 * Edits the work tree and makes the commits: all of them, or none, with the files and the index as they were. If we are
 * killed outright, the edits are left uncommitted, and the same command takes up from there.
 */
export function record(
  project: Project,
  edits: Edits,
  requests: readonly CommitRequest[],
  verify: boolean,
): Promise<{ commits: string[]; output: string }> {
  // Two at once would each put back an index that the other has changed.
  return withLock(findGitDir(project.repository), () => recordAlone(project, edits, requests, verify));
}

async function recordAlone(
  project: Project,
  edits: Edits,
  requests: readonly CommitRequest[],
  verify: boolean,
): Promise<{ commits: string[]; output: string }> {
  const { root, repository } = project;
  const original = await findCommit(repository, "HEAD");
  const index = await listIndex(repository);
  const paths = requests.flatMap((request) => request.paths);
  const ignored = await findIgnored(
    repository,
    paths.filter((path) => !index.tree.has(path)),
  );
  if (ignored.size > 0) {
    // A commit can do without snapshots, but not without a source that a rollback restores.
    const { snapshotsDir } = await loadSettings(await project.open());
    await requireNotIgnored(
      repository,
      [...ignored].filter((path) => edits.get(path) && !isWithin(snapshotsDir, path)),
    );
  }
  const made: { commit: string; output: string }[] = [];

  requireUnflagged(
    root,
    index,
    paths.filter((path) => !edits.has(path)),
  );

  const makeAll = async (checkSignals: () => void): Promise<{ commits: string[]; output: string }> => {
    const undoEdits = applyEdits(root, edits);
    try {
      for (const request of requests) {
        checkSignals();
        const wanted = request.paths.filter((path) => !ignored.has(path));
        await stage(
          repository,
          wanted.filter((path) => !index.tree.has(path) && exists(root, path)),
        );
        made.push(await commitPaths(repository, { ...request, paths: wanted }, verify));
      }
    } catch (thrown) {
      const last = made.at(-1);
      if (last) await takeBack(repository, last.commit, original);
      undoEdits();
      await restoreIndex(repository, index, paths);
      throw thrown;
    }
    const output = made.flatMap((item) => item.output || []).join("\n");
    return { commits: made.map(({ commit }) => commit), output };
  };
  return holdSignals((checkSignals) =>
    withoutFlags(
      root,
      index,
      paths.filter((path) => edits.has(path)),
      () => makeAll(checkSignals),
    ),
  );
}
