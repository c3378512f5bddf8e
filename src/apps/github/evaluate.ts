import type { Diagnostic } from "../../core/model/diagnostic.js";
import { PromptbookError, warning } from "../../core/model/diagnostic.js";
import type { Project } from "../../repo/project.js";
import type { EvalRequest, Evaluation } from "../../sdk/eval/evaluate.js";
import { evaluate } from "../../sdk/eval/evaluate.js";
import { describeOutcome, describeTrend, spellScore } from "../../sdk/eval/summary.js";
import { evaluationToMarkdown } from "../report/evaluation-markdown.js";
import { listDiagnostics } from "../report/markdown.js";
import { isFromFork, isMergeQueue } from "./event.js";

/** The part of a comment that the replies may take. The diff has the rest. */
const BUDGET_BYTES = 25_000;

/** Throws if no model or key is set. */
export type ReadRequest = () => Promise<Omit<EvalRequest, "prompts" | "against">>;

export interface Replies {
  evaluation?: Evaluation;
  markdown: string;
  /** For the top of the comment. */
  notices: string[];
  /** Only warnings: a model's reply differs from run to run, and a check should not. */
  findings: Diagnostic[];
}

function leaveOut(why: string, findings: Diagnostic[] = []): Replies {
  return { markdown: `### Model replies: not evaluated\n\n${why}`, notices: [], findings };
}

function report(evaluation: Evaluation): Replies {
  const bad = evaluation.cases.filter(({ trend, passed }) => trend === "worse" || !passed);
  const findings = bad.map((each) => {
    const before = each.against ? `, and ${spellScore(each.against)} before` : "";
    return warning(
      each.trend === "worse" ? "eval-regression" : "eval-failed",
      `In \`${each.prompt}\`, ${spellScore(each)} replies to \`${each.case}\` pass${before}: ${describeTrend(each)}.`,
      { file: each.file },
    );
  });
  const notices = bad.length > 0 ? [`**Model replies: ${describeOutcome(evaluation)}.** They follow the changes.`] : [];
  return { evaluation, markdown: evaluationToMarkdown(evaluation, BUDGET_BYTES), notices, findings };
}

/** The replies to the cases that differ from the commit `base`, or why there are none. It runs no script of the project. */
export async function evaluatePullRequest(
  project: Project,
  base: string,
  readRequest: ReadRequest,
  env: NodeJS.ProcessEnv,
): Promise<Replies> {
  // Also where a runner has a key, or a server that needs none: a stranger does not get to choose what is paid for.
  if (isFromFork(env))
    return leaveOut(
      "This pull request is from a fork, which may not use the repository's keys. To see the replies, check it out and run `promptbook eval --against` with its base.",
    );
  if (isMergeQueue(env)) return leaveOut("A merge queue calls no model.");
  try {
    const request = await readRequest();
    const [against, book] = [await project.load(base), await project.load("HEAD")];
    return report(await evaluate(book, { ...request, against, prompts: book.prompts }));
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || thrown.code === "interrupted") throw thrown;
    const findings = thrown.diagnostics.map((each): Diagnostic => ({ ...each, severity: "warning" }));
    return leaveOut(listDiagnostics(findings), findings);
  }
}
