import { appendFileSync, readFileSync } from "node:fs";
import { lintBook } from "../../analysis/lint/lint.js";
import { type Diagnostic, distinct, fail, formatPlace, isError } from "../../core/model/diagnostic.js";
import type { Project } from "../../repo/project.js";
import { type DiffReport, diffProject } from "../../review/diff/diff.js";
import { hasDifferences } from "../../review/diff/summary.js";
import { toFindings } from "../../review/snapshot/findings.js";
import type { SnapshotPlan } from "../../review/snapshot/plan.js";
import { planProject } from "../../review/snapshot/snapshot.js";
import { listDiagnostics, toMarkdown } from "../report/markdown.js";
import { keepComment, type Posted, type Thread } from "./comment.js";

export interface GitHubReview {
  plan: SnapshotPlan;
  diff: DiffReport;
  /** All that should be marked in the pull request. */
  findings: Diagnostic[];
  comment: Posted | "failed";
}

function findThread(env: NodeJS.ProcessEnv): Thread | undefined {
  const { GITHUB_API_URL: api, GITHUB_REPOSITORY: repository, GITHUB_TOKEN: token, GITHUB_EVENT_PATH: event } = env;
  if (!api || !repository || !token || !event) return undefined;
  const number: unknown = JSON.parse(readFileSync(event, "utf8")).pull_request?.number;
  return typeof number === "number" ? { api: api.replace(/\/$/, ""), repository, number, token } : undefined;
}

/** Checks the snapshots and lints, writes the job summary and keeps the comment. A comment that cannot be posted fails nothing. */
export async function reviewOnGitHub(
  project: Project,
  base: string | undefined,
  env: NodeJS.ProcessEnv,
): Promise<GitHubReview> {
  const from = base ?? (env.GITHUB_BASE_REF && `origin/${env.GITHUB_BASE_REF}`);
  if (!from)
    fail("bad-usage", "This is not a pull request's workflow run.", {
      fix: "Name what to compare with, as in --base origin/main.",
    });
  const diff = await diffProject(project, { revisions: [`${from}...HEAD`], prompts: [], tokens: true });
  const plan = await planProject(project, { prompts: [] });
  const lint = lintBook(await project.load());
  // Lint sees the same holes as the diff does, and says more about them.
  const linted = new Set(lint.map(formatPlace));
  const findings = distinct([
    ...toFindings(plan),
    ...lint,
    ...diff.warnings.filter((item) => !linted.has(formatPlace(item))),
  ]);

  const failures = findings.filter(isError);
  const markdown = toMarkdown(
    diff,
    failures.length > 0 ? [`**The check fails.**\n\n${listDiagnostics(failures)}`] : [],
  );
  if (env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, `${markdown}\n`);

  const thread = findThread(env);
  const marker = `<!-- promptbook ${encodeURIComponent(project.repository.prefix).replaceAll("-", "%2D")} -->`;
  const wanted = hasDifferences(diff) || failures.length > 0;
  const comment = thread ? await keepComment(thread, marker, markdown, wanted) : "none";
  if (typeof comment === "string") return { plan, diff, findings, comment };
  return { plan, diff, findings: [comment, ...findings], comment: "failed" };
}
