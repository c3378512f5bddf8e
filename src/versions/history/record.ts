import { Refusal, refuse } from "../../core/model/diagnostic.js";
import { reveal } from "../../core/model/wording.js";
import { isWithin } from "../../formats/common/paths.js";
import { encodeForGit } from "../../repo/files/content/on-disk.js";
import { requireUnflagged, withoutFlags } from "../../repo/files/flagged.js";
import { withLock } from "../../repo/files/lock.js";
import { type Edits, type Layer, takeLayer } from "../../repo/files/overlay.js";
import { applyEdits, encodeLike } from "../../repo/files/transaction.js";
import { exists, readBytes } from "../../repo/files/write.js";
import { type CommitRequest, takeBack } from "../../repo/git/commit.js";
import { commitParts } from "../../repo/git/commit-parts.js";
import { requireNotIgnored } from "../../repo/git/ignored.js";
import { findIgnored, listIndex } from "../../repo/git/objects.js";
import { findGitDir } from "../../repo/git/repository.js";
import { findCommit } from "../../repo/git/revisions.js";
import { restoreIndex, stage, unstage } from "../../repo/git/staging.js";
import { loadSettings } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";
import { INDEX } from "../../repo/project.js";
import { type Verified, verifyCommit } from "./verify.js";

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

/** The paths that git would leave out of a commit. It can do without snapshots, but not without a source that a rollback restores. */
async function findDispensable(project: Project, edits: Edits, untracked: readonly string[]): Promise<Set<string>> {
  const ignored = await findIgnored(project.repository, untracked);
  if (ignored.size === 0) return ignored;
  const { snapshotsDir } = await loadSettings(await project.open());
  const sources = [...ignored].filter((path) => edits.get(path) && !isWithin(snapshotsDir, path));
  await requireNotIgnored(project.repository, sources);
  return ignored;
}

function encodeParts(root: string, parts: ReadonlyMap<string, string>): Map<string, Buffer> {
  const encoded = encodeForGit(root, parts);
  return new Map(
    [...parts].map(([path, text]) => [path, encoded.get(path) ?? encodeLike(readBytes(root, path), text)]),
  );
}

/** Of these files, those that are staged as they are on disk. What the commit leaves of their edits then stays staged. */
async function findStagedWhole(project: Project, paths: string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const [staged, onDisk] = [
    await takeLayer(await project.open(INDEX), paths),
    await takeLayer(await project.open(), paths),
  ];
  return paths.filter((path) => staged.get(path) === onDisk.get(path));
}

export interface Made {
  commits: string[];
  /** What the hooks printed. */
  output: string;
}

/**
 * Edits the work tree and makes the commits: all of them, or none, with the files and the index as they were. If we are
 * killed outright, the edits are left uncommitted, and the same command takes up from there. The files in `parts` are committed with
 * those texts, and stay on disk as they are.
 */
export function record(
  project: Project,
  edits: Edits,
  requests: readonly CommitRequest[],
  verify: boolean,
  parts: ReadonlyMap<string, string> = new Map(),
): Promise<Made> {
  // Two at once would each put back an index that the other has changed.
  return withLock(findGitDir(project.repository), () => recordAlone(project, edits, requests, verify, parts));
}

async function recordAlone(
  project: Project,
  edits: Edits,
  requests: readonly CommitRequest[],
  verify: boolean,
  parts: ReadonlyMap<string, string>,
): Promise<Made> {
  const { root, repository } = project;
  const original = await findCommit(repository, "HEAD");
  const paths = requests.flatMap((request) => request.paths);
  const index = await listIndex(repository, paths);
  const isNew = (path: string): boolean => !index.tree.has(path);
  const ignored = await findDispensable(project, edits, paths.filter(isNew));
  const unedited = paths.filter((path) => !edits.has(path));
  requireUnflagged(root, index, unedited);
  const texts: Layer = new Map([...(await takeLayer(await project.open(), unedited)), ...edits, ...parts]);
  const inPart = new Map([...parts].filter(([path]) => paths.includes(path)));
  const [partBytes, stagedWhole] = [encodeParts(root, inPart), await findStagedWhole(project, [...inPart.keys()])];

  async function makeAll(checkSignals: () => void): Promise<Made> {
    const made: (Verified & { output: string })[] = [];
    const commits: string[] = [];
    const listRewritten = (): string[] => made.flatMap(({ rewritten }) => rewritten).filter((path) => texts.has(path));
    const undoEdits = applyEdits(root, edits);
    try {
      for (const { message, paths: own } of requests) {
        checkSignals();
        const wanted = own.filter((path) => !ignored.has(path));
        await stage(
          repository,
          wanted.filter((path) => isNew(path) && exists(root, path)),
        );
        const parent = commits.at(-1) ?? original;
        const { commit, output } = await commitParts(
          repository,
          { message, paths: wanted },
          new Map([...partBytes].filter(([path]) => wanted.includes(path))),
          verify,
        );
        commits.push(commit);
        const intended = new Map(wanted.map((path) => [path, texts.get(path) ?? null]));
        made.push({ output, ...(await verifyCommit(project, { commit, parent, intended })) });
      }
      // Only now, so that a formatter has seen every file, and one more try is enough.
      const problems = made.flatMap(({ problem }) => problem ?? []);
      if (problems.length > 0) throw new Refusal(problems);
    } catch (thrown) {
      const last = commits.at(-1);
      if (last) await takeBack(repository, last, original);
      // What a hook made of our own edits is in the commits, and so in the reflog.
      undoEdits(listRewritten());
      await restoreIndex(repository, index, paths);
      throw thrown;
    }
    // What a hook stages reaches the commit's own index, and not the user's.
    // Nor does a commit of parts.
    await unstage(
      repository,
      partBytes.size > 0 ? paths.filter((path) => !ignored.has(path) && !stagedWhole.includes(path)) : listRewritten(),
    );
    return { commits, output: made.flatMap(({ output }) => output || []).join("\n") };
  }

  const edited = paths.filter((path) => edits.has(path));
  return holdSignals((checkSignals) => withoutFlags(root, index, edited, () => makeAll(checkSignals)));
}
