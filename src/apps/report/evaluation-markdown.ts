import { count } from "../../core/model/wording.js";
import type { CaseScore, Evaluation } from "../../sdk/eval/evaluate.js";
import type { Sample } from "../../sdk/eval/sample.js";
import { spellReply } from "../../sdk/eval/sample.js";
import {
  describeOutcome,
  describeTrend,
  listNotes,
  listRemarks,
  pickReplies,
  spellScore,
} from "../../sdk/eval/summary.js";
import { codeBlock, inlineCode, tableRow } from "./inert.js";
import { listDiagnostics } from "./markdown.js";

const SHOWN = { rows: 30, characters: 1500, failures: 5, columns: 60 };
/** For the line that counts what is left out. */
const RESERVE_BYTES = 200;

/** GitHub does not wrap code, and a long line would push the other reply out of sight. */
function wrap(text: string): string[] {
  const piece = new RegExp(`.{1,${SHOWN.columns}}(?: |$)|.{${SHOWN.columns}}`, "gsu");
  return text.split(/\r?\n/).flatMap((line) => line.match(piece) ?? "");
}

/** Inside HTML, Markdown starts again after a blank line. */
function showReply(sample: Sample): string {
  const whole = [...spellReply(sample)];
  const text = whole.length > SHOWN.characters ? `${whole.slice(0, SHOWN.characters).join("")}…` : whole.join("");
  const failures = sample.failures.slice(0, SHOWN.failures).map((failure) => `- ${inlineCode(failure)}`);
  return ['<td valign="top">', text === "" ? "No reply." : codeBlock("text", wrap(text)), failures.join("\n"), "</td>"]
    .filter(Boolean)
    .join("\n\n");
}

function showCase(score: CaseScore): string {
  const { before, after } = pickReplies(score);
  const sides = before
    ? ([
        ["Before", before],
        ["After", after],
      ] as const)
    : ([["Reply", after]] as const);
  const headings = sides.map(
    ([name, { passed, error, cached }]) =>
      `<th>${name}: ${passed ? "passes" : error ? "error" : "fails"}${cached ? " (cached)" : ""}</th>`,
  );
  return [
    `#### ${inlineCode(score.prompt)}, ${inlineCode(score.case)}`,
    `<table><tr>${headings.join("")}</tr><tr>`,
    ...sides.map(([, sample]) => showReply(sample)),
    "</tr></table>",
  ].join("\n\n");
}

function showRow(score: CaseScore): string {
  const { against, trend, passed } = score;
  const result = [describeTrend(score), passed ? "" : "fails"].filter(Boolean).join("; ") || "passes";
  return tableRow([
    inlineCode(score.prompt),
    inlineCode(score.case),
    ...(trend ? [against ? spellScore(against) : ""] : []),
    spellScore(score),
    [trend === "worse" ? `**${result}**` : result, ...listRemarks(score)].join("; "),
  ]);
}

/** At most `budget` bytes, of which it needs a thousand. Replies are only ever inside code. */
export function evaluationToMarkdown(evaluation: Evaluation, budget = 60_000): string {
  const { cases, warnings } = evaluation;
  const [title, notes] = [`### Model replies: ${describeOutcome(evaluation)}`, listNotes(evaluation, inlineCode)];
  const header = cases[0]?.trend
    ? "| Prompt | Case | Before | After | Result |\n|---|---|--:|--:|---|"
    : "| Prompt | Case | Passes | Result |\n|---|---|--:|---|";
  let left = budget - RESERVE_BYTES - Buffer.byteLength([title, header, ...notes].join("\n\n"));
  const fits = (block: string): boolean => {
    const size = Buffer.byteLength(block) + 2;
    if (size > left) return false;
    left -= size;
    return true;
  };
  const rows = cases.slice(0, SHOWN.rows).map(showRow).filter(fits);
  const isOpen = ({ trend, passed }: CaseScore): boolean => trend === "worse" || !passed;
  const open = cases.filter(isOpen).map(showCase).filter(fits);
  const warned = warnings.length > 0 ? [`**Warnings**\n\n${listDiagnostics(warnings)}`].filter(fits) : [];
  const closed = cases
    .filter((each) => !isOpen(each))
    .map(showCase)
    .filter(fits);
  const omitted = cases.length - Math.min(rows.length, open.length + closed.length);
  return [
    title,
    ...(rows.length > 0 ? [[header, ...rows].join("\n")] : []),
    ...notes,
    ...open,
    ...(closed.length > 0
      ? [`<details><summary>The replies of ${count(closed.length, "passing case")}</summary>`, ...closed, "</details>"]
      : []),
    ...warned,
    ...(omitted > 0
      ? [`For length, ${count(omitted, "case")} left out in whole or in part. \`--format html\` shows all.`]
      : []),
  ].join("\n\n");
}
