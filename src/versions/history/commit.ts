import { type Diagnostic, fail, Refusal } from "../../core/model/diagnostic.js";
import { requireNoOperation } from "../../repo/git/commit.js";
import type { Project } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { ProjectAsGitSeesIt } from "./as-git-sees.js";
import type { Level } from "./bump.js";
import { type PlannedCommit, planCommits } from "./commit-plan.js";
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
  const { commits, edits, left, findings, warnings } = await planCommits(
    seen,
    prompts.map((prompt) => toQuery(project, prompt)),
    bump,
  );
  if (verify && findings.length > 0) throw new Refusal(findings);
  // Raising a version would write over the edits.
  const [clash] = [...seen.overlooked].filter(([file]) => edits.has(file));
  if (clash) throw new Refusal([{ ...clash[1], severity: "error" }]);

  const requests = commits.map(({ prompts: recorded, files }) => ({
    message: writeMessage(reason, recorded),
    paths: files,
  }));
  const made = dryRun || requests.length === 0 ? undefined : await record(project, edits, requests, verify);
  return {
    commits: commits.map((planned, index) => ({ commit: made?.commits[index] ?? null, ...planned })),
    left,
    warnings: [...warnings, ...seen.overlooked.values()],
    output: made?.output ?? "",
  };
}
