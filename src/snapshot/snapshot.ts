import { join } from "node:path";
import type { CaseRef } from "../diff/result.js";
import { dirName } from "../formats/paths.js";
import { unique } from "../model/collections.js";
import { PromptbookError, warning } from "../model/diagnostic.js";
import { gatesFolder } from "../store/gates.js";
import { requirePrompts } from "../store/load.js";
import type { Project } from "../store/project.js";
import { pickPrompts } from "../store/request.js";
import type { Watched } from "../store/watch.js";
import type { Decision } from "./apply.js";
import { planSnapshots, type SnapshotFile, type SnapshotPlan } from "./plan.js";

export interface SnapshotRequest {
  /** Empty for the whole book. */
  prompts: readonly string[];
  /** Where both the book and the golden files are read from. The work tree by default. */
  revision?: string;
  strict?: boolean;
}

export async function planProject(
  project: Project,
  { prompts: queries, revision, strict }: SnapshotRequest,
): Promise<SnapshotPlan> {
  const source = await project.open(revision);
  const book = await project.read(source);
  const prompts = pickPrompts(project, book, queries);
  const plan = await planSnapshots(source, book, { prompts, strict });
  // When the last prompt is deleted, its snapshots still have to be pruned.
  if (plan.obsolete.length === 0) requirePrompts(book);
  if (book.prompts.length === 0) {
    const message = `There are no prompts in ${book.settings.promptsDir}/, so every snapshot is obsolete.`;
    plan.warnings.push(
      warning("no-prompts", message, { fix: "If they have moved, set `promptsDir` in promptbook.json." }),
    );
  }
  return plan;
}

/** The folders in which a change can alter the book or its snapshots. */
export async function findWatched(project: Project): Promise<Watched> {
  const locate = (path: string): string => join(project.root, path);
  try {
    const { settings, sources } = await project.load();
    const folders = unique([".", dirName(settings.promptsDir), ...Object.keys(sources).map(dirName)]);
    return {
      trees: [settings.promptsDir, settings.snapshotsDir, gatesFolder(settings.promptsDir)].map(locate),
      folders: folders.map(locate),
    };
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return { trees: [], folders: [project.root] };
    throw thrown;
  }
}

export function toSnapshotJson(plan: SnapshotPlan, done: Decision): object {
  const list = (files: SnapshotFile[]): (CaseRef & { file: string })[] =>
    files.map(({ prompt, case: name, file }) => ({ prompt, case: name, file }));
  const { matched, changed, missing, obsolete, errors, warnings } = plan;
  return {
    matched,
    changed: list(changed),
    missing: list(missing),
    obsolete: list(obsolete),
    errors,
    warnings,
    written: list(done.write),
    removed: list(done.remove),
  };
}
