import { appendFileSync } from "node:fs";
import { type Diagnostic, explainThrown, isError } from "../../core/model/diagnostic.js";
import { requireMergeBase } from "../../repo/git/revisions.js";
import type { Project } from "../../repo/project.js";
import { type DiffReport, diffProject } from "../../review/diff/diff.js";
import { hasDifferences, isWorthTelling } from "../../review/diff/summary.js";
import type { Evaluation } from "../../sdk/eval/evaluate.js";
import { listDiagnostics, toMarkdown } from "../report/markdown.js";
import { type Check, checkPullRequest } from "./check.js";
import { keepComment, type Posted } from "./comment.js";
import type { ReadRequest, Replies } from "./evaluate.js";
import { findBase, findThread } from "./event.js";

export interface GitHubReview extends Check {
  diff: DiffReport;
  evaluation?: Evaluation;
  comment: Posted | "failed";
}

const NO_SNAPSHOTS = "There are no snapshots to check. `promptbook init` writes them.";

/** To the job summary, and to the one comment of this project. */
async function publish(
  { repository }: Project,
  env: NodeJS.ProcessEnv,
  markdown: string,
  wanted: boolean,
): Promise<Posted | Diagnostic> {
  if (env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, `${markdown}\n`);
  const thread = findThread(env);
  const marker = `<!-- promptbook ${encodeURIComponent(repository.prefix).replaceAll("-", "%2D")} -->`;
  return thread ? keepComment(thread, marker, markdown, wanted) : "none";
}

async function compare(
  project: Project,
  from: string,
  env: NodeJS.ProcessEnv,
  readRequest?: ReadRequest,
): Promise<Check & { diff: DiffReport; replies?: Replies }> {
  const base = await requireMergeBase(project.repository, from, "HEAD");
  const diff = await diffProject(project, { revisions: [`${from}...HEAD`], prompts: [], tokens: true });
  const check = await checkPullRequest(project, base, diff);
  if (!readRequest || !hasDifferences(diff)) return { diff, ...check };
  const { evaluatePullRequest } = await import("./evaluate.js");
  const replies = await evaluatePullRequest(project, base, readRequest, env);
  return { diff, ...check, findings: [...check.findings, ...replies.findings], replies };
}

/**
 * Checks the snapshots and lints, writes the job summary and keeps the comment. A comment that cannot be posted fails nothing.
 * With `readRequest`, the report also has a model's replies to the changed cases.
 */
export async function reviewOnGitHub(
  project: Project,
  base: string | undefined,
  env: NodeJS.ProcessEnv,
  readRequest?: ReadRequest,
): Promise<GitHubReview> {
  const from = base || (await findBase(project.repository, env));
  const { replies, ...checked } = await compare(project, from, env, readRequest).catch(async (thrown) => {
    // The report on an earlier push must not stand as if it were on this one.
    await publish(
      project,
      env,
      `**promptbook could not review this.**\n\n${listDiagnostics(explainThrown(thrown))}`,
      false,
    );
    throw thrown;
  });
  const result = { ...checked, evaluation: replies?.evaluation };
  const { diff, findings, snapshots } = result;
  const failures = findings.filter(isError);
  const notices = [
    ...(failures.length > 0 ? [`**The check fails.**\n\n${listDiagnostics(failures)}`] : []),
    ...(snapshots ? [] : [NO_SNAPSHOTS]),
    ...(replies?.notices ?? []),
  ];
  const markdown = toMarkdown(diff, notices, replies && [replies.markdown]);
  const comment = await publish(project, env, markdown, isWorthTelling(diff) || failures.length > 0);
  if (typeof comment === "string") return { ...result, comment };
  return { ...result, findings: [comment, ...findings], comment: "failed" };
}
