import { formatDiagnostic } from "../../core/model/diagnostic.js";
import { readTemplate } from "../../repo/package.js";
import type { CaseScore, Evaluation } from "../../sdk/eval/evaluate.js";
import type { Sample } from "../../sdk/eval/sample.js";
import { spellReply } from "../../sdk/eval/sample.js";
import { describeOutcome, describeTrend, listNotes, listRemarks, spellScore } from "../../sdk/eval/summary.js";
import { escapeHtml } from "./inert.js";

const STYLE = `<style>
.replies { width: 100%; margin: 0; table-layout: fixed; }
.replies th, .replies td { padding: .5rem .9rem; font: inherit; vertical-align: top; }
.replies pre { margin: .3rem 0; font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; }
.replies ul { margin: 0; padding-left: 1.2rem; }
.replies tr:last-child td { border-bottom: 0; }
</style>
`;

const toRow = (cells: readonly string[], tag: string): string =>
  `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;

function showSample(sample: Sample): string {
  const { passed, error, cached, failures, judgements = [] } = sample;
  const reasons = [
    ...failures,
    ...judgements.flatMap((each) =>
      each.passed ? `Meets the rubric ${each.rubric} (model-judged): ${each.reason}` : [],
    ),
  ];
  const list =
    reasons.length > 0 ? `<ul>${reasons.map((reason) => `<li>${escapeHtml(reason)}</li>`).join("")}</ul>` : "";
  const text = spellReply(sample).split(/\r?\n/).map(escapeHtml).join("\n");
  // A browser drops the first line break in a <pre>.
  return `<td class="${passed ? "added" : "removed"}"><b>${passed ? "Passes" : error ? "Error" : "Fails"}</b>${cached ? " (cached)" : ""}<pre>\n${text}</pre>${list}</td>`;
}

function showCase(score: CaseScore): string {
  const { against, samples } = score;
  const headings = against
    ? [`Before: ${spellScore(against)}`, `After: ${spellScore(score)}`]
    : [`Replies: ${spellScore(score)}`];
  const rows = samples.map(
    (sample, at) => `<tr>${[against?.samples[at] ?? [], sample].flat().map(showSample).join("")}</tr>`,
  );
  return `<section><h2>${escapeHtml(`${score.prompt}, ${score.case}`)}</h2><table class="replies">${toRow(headings, "th")}\n${rows.join("\n")}</table></section>`;
}

/** One page with every sample. It loads nothing and runs no script. */
export function evaluationToHtml(evaluation: Evaluation): string {
  const { cases, warnings } = evaluation;
  const isCompared = cases[0]?.trend !== undefined;
  const rows = cases.map((each) => [
    each.prompt,
    each.case,
    ...(isCompared ? [each.against ? spellScore(each.against) : ""] : []),
    spellScore(each),
    [describeTrend(each), each.passed ? "passes" : "fails", ...listRemarks(each)].filter(Boolean).join("; "),
  ]);
  const headings = ["Prompt", "Case", ...(isCompared ? ["Before", "After"] : ["Passes"]), "Result"];
  const body = [
    `<h1>Model replies: ${describeOutcome(evaluation)}</h1>`,
    ...(rows.length > 0
      ? [`<table>${toRow(headings, "th")}\n${rows.map((row) => toRow(row, "td")).join("\n")}</table>`]
      : []),
    ...[...listNotes(evaluation), ...warnings.map(formatDiagnostic)].map(
      (note) => `<p class="range">${escapeHtml(note)}</p>`,
    ),
    ...cases.map(showCase),
  ];
  return readTemplate("report.html")
    .replace(/<title>.*<\/title>/, "<title>Model replies</title>")
    .replace("</head>", `${STYLE}</head>`)
    .replace("<!-- report -->", () => body.join("\n"))
    .trimEnd();
}
