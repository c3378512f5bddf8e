import { type Diagnostic, fail, Refusal } from "../../core/model/diagnostic.js";
import { requireNoOperation } from "../../repo/git/commit.js";
import type { Project } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { ProjectAsGitSeesIt } from "./as-git-sees.js";
import type { Level } from "./bump.js";
import { type PlannedCommit, planCommits } from "./commit-plan.js";
import { findLeftOut, listBookFiles } from "./left-out.js";
import { findIfAny } from "./locate.js";
import { record, writeMessage } from "./record.js";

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

export async function commitPrompts(project: Project, options: CommitOptions): Promise<CommitResult> {
  const { prompts, reason, bump, dryRun, verify } = options;
  if (reason.trim() === "") fail("bad-usage", "The reason is empty.", { fix: "Say why the prompt changes, with -m." });
  await requireNoOperation(project.repository);
  const seen = Object.assign(new ProjectAsGitSeesIt(project.start), { watchReading: project.watchReading });
  const queries = prompts.map((prompt) => toQuery(project, prompt));
  const { commits, edits, left, findings, warnings } = await planCommits(seen, queries, bump);
  if (verify && findings.length > 0) throw new Refusal(findings);
  // Raising a version would write over the edits.
  const [clash] = [...seen.overlooked].filter(([file]) => edits.has(file));
  if (clash) throw new Refusal([{ ...clash[1], severity: "error" }]);

  const work = await seen.loadState(await seen.open());
  const named = queries.length > 0 ? queries.flatMap((query) => findIfAny(work.book, query)?.name ?? []) : undefined;
  const planned = commits.flatMap(({ files }) => files);
  const leftOut = await findLeftOut(project, [...planned, ...(await listBookFiles(work, named))]);

  const requests = commits.map(({ prompts: recorded, files }) => ({
    message: writeMessage(reason, recorded),
    paths: files,
  }));
  const made = dryRun || requests.length === 0 ? undefined : await record(project, edits, requests, verify);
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
