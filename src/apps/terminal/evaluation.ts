import { unique } from "../../core/model/collections.js";
import { count, reveal, shorten } from "../../core/model/wording.js";
import type { Estimate, Evaluation } from "../../sdk/eval/evaluate.js";
import {
  describeCalls,
  describeGaps,
  describeSkipped,
  describeTrend,
  listNotes,
  listRemarks,
  spellScore,
} from "../../sdk/eval/summary.js";
import { joinBlocks, type Style, tabulate } from "./style.js";

export function showEvaluation(evaluation: Evaluation, style: Style): string {
  const { cases, passRate, threshold } = evaluation;
  const rows = cases.map((each) => {
    const { against, passed, samples, trend } = each;
    const score = [against && `${spellScore(against)} →`, spellScore(each), trend !== "same" && describeTrend(each)];
    const remarks = listRemarks(each);
    // An error at the other revision is why there is no comparison.
    const failures = [
      ...samples.flatMap((sample) => sample.failures),
      ...(against?.samples ?? []).flatMap(({ error }) => (error ? `Before: ${error}` : [])),
    ];
    return [
      passed ? "pass" : "FAIL",
      each.prompt,
      each.case,
      [...score, remarks.length > 0 && `(${remarks.join(", ")})`].filter(Boolean).join(" "),
      shorten(unique(failures).join("; "), 200),
    ].map(reveal);
  });
  const under = cases.filter((each) => each.passRate < threshold).length;
  const outcome =
    cases.length === 0
      ? "No case was run."
      : `${count(cases.length, "case")}, ${under} under the threshold of ${threshold}. ${Math.round(passRate * 100)}% of samples passed.`;
  return joinBlocks([
    tabulate(rows, (cell, column) => (column > 0 ? cell : (cell === "pass" ? style.green : style.red)(cell))),
    [outcome, ...listNotes(evaluation, reveal)].join("\n"),
  ]);
}

export function showEstimate(estimate: Estimate): string {
  return [
    `${count(estimate.cases, "case")} would take ${describeCalls(estimate)}, with about ${count(estimate.inputTokens, "input token")}.`,
    "Further attempts and turns would add to that, as would replies that a later call quotes.",
    ...describeGaps(estimate.notEvaluated, reveal),
    ...describeSkipped(estimate.skipped),
  ].join("\n");
}
