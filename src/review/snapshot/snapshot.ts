import { warning } from "../../core/model/diagnostic.js";
import { openCache } from "../../repo/cache.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { pickPrompts, toQuery } from "../../repo/request.js";
import { findUncommitted } from "../check/uncommitted.js";
import type { CaseRef } from "../diff/result.js";
import type { Decision } from "./apply.js";
import { type Planned, planWhole } from "./incremental.js";
import { type PlanOptions, planSnapshots, type SnapshotFile, type SnapshotPlan } from "./plan.js";
import { planShard, type Shard } from "./shard.js";

export interface SnapshotRequest extends Pick<PlanOptions, "strict" | "onProgress"> {
  /** Empty for the whole book. */
  prompts: readonly string[];
  /** Where both the book and the golden files are read from. The work tree by default. */
  revision?: string;
  shard?: Shard;
}

async function planRequest(project: Project, request: SnapshotRequest): Promise<Planned> {
  const { prompts: queries, revision, shard, strict, onProgress } = request;
  const source = await project.open(revision);
  let uncommitted: ReturnType<typeof findUncommitted> | undefined;
  const findEdited: PlanOptions["findEdited"] = async () => {
    uncommitted ??= findUncommitted(project, revision);
    return (await uncommitted)?.files;
  };
  if (queries.length === 0 && !shard)
    return planWhole(project, source, { strict, onProgress, findEdited }, openCache(project.root, "snapshots"));
  const book = await project.read(source, shard ? {} : { queries: queries.map((query) => toQuery(project, query)) });
  const prompts = pickPrompts(project, book, queries);
  const options = { prompts, strict, onProgress, findEdited };
  return { book, plan: await (shard ? planShard(source, book, shard, options) : planSnapshots(source, book, options)) };
}

export async function planProject(project: Project, request: SnapshotRequest): Promise<SnapshotPlan> {
  const { book, plan } = await planRequest(project, request);
  // When the last prompt is deleted, its snapshots still have to be pruned.
  if (plan.obsolete.length === 0 && (request.shard?.index ?? 1) === 1) requirePrompts(book);
  if (book.prompts.length === 0) {
    const message = `There are no prompts in ${book.settings.promptsDir}/, so every snapshot is obsolete.`;
    plan.warnings.push(
      warning("no-prompts", message, { fix: "If they have moved, set `promptsDir` in promptbook.json." }),
    );
  }
  return { ...plan, formatVersion: book.settings.formatVersion };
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
