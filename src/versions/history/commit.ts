import { type Diagnostic, fail, Refusal, warning } from "../../core/model/diagnostic.js";
import { requireNoOperation } from "../../repo/git/operations.js";
import type { Project } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { ProjectAsGitSeesIt } from "./as-git-sees.js";
import type { Level } from "./bump.js";
import { type PlannedCommit, planCommits } from "./commit-plan.js";
import { findLeftOut, listBookFiles } from "./left-out.js";
import { findIfAny } from "./locate.js";
import { record, writeMessage } from "./record.js";
import { CHANGED_IN_COMMIT } from "./verify.js";

export interface CommitOptions {
  /** Empty for every prompt that changed. */
  prompts: readonly string[];
  reason: string;
  bump?: Level;
  dryRun?: boolean;
  verify: boolean;
}

export interface CommitResult {
  /** `commit` is null in a dry run. */
  commits: (PlannedCommit & { commit: string | null })[];
  left: string[];
  warnings: Diagnostic[];
  /** What the user's hooks printed. */
  output: string;
}

async function planAndCommit(project: Project, options: CommitOptions): Promise<CommitResult> {
  const { prompts, reason, bump, dryRun, verify } = options;
  const seen = Object.assign(new ProjectAsGitSeesIt(project.start), {
    watchReading: project.watchReading,
    parseCache: project.parseCache,
    summaries: project.summaries,
  });
  const queries = prompts.map((prompt) => toQuery(project, prompt));
  const { commits, edits, parts, left, findings, warnings, work } = await planCommits(seen, queries, bump);
  if (verify && findings.length > 0) throw new Refusal(findings);
  // Raising a version would write over the edits.
  const [clash] = [...seen.overlooked].filter(([file]) => edits.has(file));
  if (clash) throw new Refusal([{ ...clash[1], severity: "error" }]);

  const named = queries.length > 0 ? queries.flatMap((query) => findIfAny(work.book, query)?.name ?? []) : undefined;
  const planned = commits.flatMap(({ files }) => files);
  const leftOut = await findLeftOut(project, [...planned, ...(await listBookFiles(work, named))], work.source);

  const requests = commits.map(({ prompts: recorded, files }) => ({
    message: writeMessage(reason, recorded),
    paths: files,
  }));
  const made = dryRun || requests.length === 0 ? undefined : await record(project, edits, requests, verify, parts);
  return {
    commits: commits.map(({ prompts: recorded, files }, index) => ({
      commit: made?.commits[index] ?? null,
      prompts: recorded,
      files: files.filter((file) => !leftOut.ignored.has(file)),
    })),
    left,
    warnings: [...warnings, ...seen.overlooked.values(), ...leftOut.warnings],
    output: made?.output ?? "",
  };
}

export async function commitPrompts(project: Project, options: CommitOptions): Promise<CommitResult> {
  if (options.reason.trim() === "")
    fail("bad-usage", "The reason is empty.", { fix: "Say why the prompt changes, with -m." });
  await requireNoOperation(project.repository);
  try {
    return await planAndCommit(project, options);
  } catch (thrown) {
    if (!(thrown instanceof Refusal && thrown.code === CHANGED_IN_COMMIT)) throw thrown;
    // The formatter's text is in the work tree now, and it will leave that alone.
    const result = await planAndCommit(project, options);
    const message =
      "A hook changed this file while it was being committed. The snapshots and hashes are those of the new text.";
    const changed = thrown.diagnostics.map(({ file }) => warning(CHANGED_IN_COMMIT, message, { file }));
    return { ...result, warnings: [...changed, ...result.warnings] };
  }
}
