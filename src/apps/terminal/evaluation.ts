import { unique } from "../../core/model/collections.js";
import { count, reveal, shorten } from "../../core/model/wording.js";
import type { Evaluation, Score } from "../../sdk/eval/evaluate.js";
import { joinBlocks, type Style, tabulate } from "./style.js";

const showScore = ({ samples }: Score): string => `${samples.filter(({ passed }) => passed).length}/${samples.length}`;

export function showEvaluation({ cases, passRate, threshold, skipped }: Evaluation, style: Style): string {
  const rows = cases.map((each) => {
    const { against, passed, samples } = each;
    const trend = against && Math.sign(each.passRate - against.passRate);
    const score = against
      ? `${showScore(against)} → ${showScore(each)}${trend === 0 ? "" : trend === 1 ? " better" : " worse"}`
      : showScore(each);
    return [
      passed ? "pass" : "FAIL",
      each.prompt,
      each.case,
      score,
      shorten(unique(samples.flatMap(({ failures }) => failures)).join("; "), 200),
    ].map(reveal);
  });
  const failed = cases.filter(({ passed }) => !passed).length;
  const left = [
    skipped.unasserted > 0 && `${skipped.unasserted} without assertions`,
    skipped.unchanged > 0 && `${skipped.unchanged} unchanged`,
  ].filter(Boolean);
  const outcome =
    cases.length === 0
      ? "No case was run."
      : `${count(cases.length, "case")}, ${failed} under the threshold of ${threshold}. ${Math.round(passRate * 100)}% of samples passed.`;
  return joinBlocks([
    tabulate(rows, (cell, column) => (column > 0 ? cell : (cell === "pass" ? style.green : style.red)(cell))),
    outcome + (left.length > 0 ? ` Left out: ${left.join(", ")}.` : ""),
  ]);
}
