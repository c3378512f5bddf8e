import { type Book, inputsOf } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { findNew, isError, PromptbookError, refuse } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";
import { type Edits, openOverlay, takeLayer } from "../../repo/files/overlay.js";
import { applyEdits } from "../../repo/files/transaction.js";
import { exists } from "../../repo/files/write.js";
import { findRepository } from "../../repo/git/repository.js";
import { git } from "../../repo/git/run.js";
import type { Project } from "../../repo/project.js";
import { commitPrompts } from "../../versions/history/commit.js";
import { logPrompt } from "../../versions/history/log.js";
import { record } from "../../versions/history/record.js";
import type { Resource } from "./resources.js";

export interface Version {
  /** Its time. Commits of one second are told apart by the milliseconds. */
  version: string;
  author: string;
  reason: string;
  commit: string;
  hash?: string | null;
}

async function listCommits(
  project: Project,
  { id, files, prompt }: Resource,
): Promise<(Omit<Version, "version"> & { date: string })[]> {
  if (prompt)
    return (await logPrompt(project, { query: id })).versions.map(({ commit, hash, author, date, subject }) => ({
      commit,
      hash,
      author,
      date,
      reason: subject,
    }));
  const paths = files.map((file) => `:(literal)${joinPath(project.repository.prefix, file)}`);
  const lines = (
    await git(project.repository, [
      "log",
      "--no-show-signature",
      "--format=%H%x00%an%x00%aI%x00%s",
      "HEAD",
      "--",
      ...paths,
    ])
  ).split("\n");
  return lines.filter(Boolean).map((line) => {
    const [commit = "", author = "", date = "", reason = ""] = line.split("\0");
    return { commit, author, date, reason };
  });
}

/** Newest first. */
export async function listVersions(project: Project, resource: Resource): Promise<Version[]> {
  const seen = new Map<number, number>();
  const versions = (await listCommits(project, resource)).reverse().map(({ date, ...rest }) => {
    const time = Date.parse(date);
    seen.set(time, (seen.get(time) ?? -1) + 1);
    return { version: new Date(time + (seen.get(time) ?? 0)).toISOString(), ...rest };
  });
  return versions.reverse();
}

/** A version's time or its number from 1. Anything else is left for git, or for the prompt's own versions, to make out. */
export function toRevision(versions: readonly Version[], name: string | number): string {
  const numbered = /^\d{1,4}$/.test(String(name)) ? versions.at(-Number(name)) : undefined;
  const timed = /^\d{4}-\d\d-/.test(String(name))
    ? versions.find(({ version }) => Date.parse(version) === Date.parse(String(name)))
    : undefined;
  return (numbered ?? timed)?.commit ?? String(name);
}

/** Writes the edits if they break nothing, and with a `reason` commits them with their snapshots. All of it, or none. */
export async function saveEdits(
  project: Project,
  edits: Edits,
  reason: string | undefined,
  cancelled: AbortSignal,
): Promise<string[]> {
  const before = await project.loadState(await project.open());
  const after = await project.read(openOverlay(before.source, edits));
  // A missing gate is only a hole, but an agent must not take a prompt's check away unawares.
  const listFaults = ({ diagnostics, prompts }: Book): Diagnostic[] => [
    ...diagnostics.filter(isError),
    ...prompts.flatMap(({ gateHoles = [] }) => gateHoles.map((hole) => ({ ...hole, severity: "error" as const }))),
  ];
  const errors = findNew(listFaults(before.book), listFaults(after));
  if (errors.length > 0) throw new PromptbookError(errors);
  const foreign = [...edits.keys()].find(
    (file) => !Object.hasOwn(before.book.sources, file) && exists(project.root, file),
  );
  if (foreign !== undefined)
    refuse("not-ours", "This file is there already, and is no part of the book.", { file: foreign });

  cancelled.throwIfAborted();
  const undo = applyEdits(project.root, edits);
  if (reason === undefined || !findRepository(project.root)) return [];
  const prompts = [...before.book.prompts, ...after.prompts]
    .filter((prompt) => inputsOf(prompt).some((file) => edits.has(file)))
    .map(({ name }) => name);
  const commits: string[] = [];
  try {
    if (prompts.length > 0)
      commits.push(
        ...(await commitPrompts(project, { prompts, reason, verify: true })).commits.flatMap(
          ({ commit }) => commit ?? [],
        ),
      );
    // A gate or a fragment that no prompt uses yet.
    const committed = await takeLayer((await project.loadHead()).source, [...edits.keys()]);
    const paths = [...edits].filter(([file, text]) => committed.get(file) !== text).map(([file]) => file);
    if (paths.length > 0)
      commits.push(...(await record(project, new Map(), [{ message: reason, paths }], true)).commits);
    return commits;
  } catch (thrown) {
    if (commits.length === 0) undo();
    throw thrown;
  }
}
