import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { listSome, reveal } from "../../core/model/wording.js";
import { describePartly } from "../../review/diff/reach.js";
import type { BookDiff, PromptChange, Status } from "../../review/diff/result.js";
import { countReach, previewRows, STAT_HEADINGS, summarize, tabulatePrompts } from "../../review/diff/summary.js";
import { showGroup, showReach, showRow, showVariantReach } from "./changes.js";
import { showDiagnostics } from "./diagnostics.js";
import { indent, joinBlocks, type Style, tabulate, wrapList } from "./style.js";

/** More new prompts than this are listed by name, since their text would bury the changes. */
const PREVIEWS = 5;

function showPrompts(title: string, prompts: PromptChange[], style: Style): string[] {
  if (prompts.length === 0) return [];
  if (prompts.length > PREVIEWS || !prompts[0]?.preview) {
    return [style.bold(title), ...indent(wrapList(prompts.map(({ name }) => reveal(name))))];
  }
  const previews = prompts.flatMap((prompt) => [
    `${reveal(prompt.name)} ${style.dim(`(${reveal(prompt.preview?.case ?? "no cases")})`)}`,
    ...previewRows(prompt).map((row) => showRow(row, style)),
  ]);
  return [style.bold(title), ...indent(previews)];
}

function showCases(title: string, status: Status, diff: BookDiff, style: Style): string[] {
  const wholly = new Set(diff.prompts.filter((prompt) => prompt.status === status).map(({ name }) => name));
  const cases = diff.changes.filter((change) => change.status === status && !wholly.has(change.prompt));
  return cases.length === 0 ? [] : [style.bold(title), ...indent(showReach(cases, style))];
}

function showProblems({ changes, errors, skipped, partial }: BookDiff, style: Style): string[][] {
  const broken = changes.filter(({ status }) => status === "broken");
  const stopped = broken.length > 0 ? [`This stops ${countReach(broken)}:`, ...indent(showReach(broken, style))] : [];
  const title = style.bold(broken.length > 0 ? "Newly broken" : "New errors");
  return [
    errors.length > 0 ? [title, ...indent([...showDiagnostics(errors, style), ...stopped])] : [],
    skipped.length > 0 ? [`Broken on both sides, and not compared: ${listSome(skipped.map(reveal))}.`] : [],
    partial.map((item) => style.yellow(`${reveal(item.prompt)} ${describePartly(item)}`)),
  ];
}

export function showDiff(diff: BookDiff, style: Style): string {
  const withStatus = (status: Status): PromptChange[] => diff.prompts.filter((prompt) => prompt.status === status);
  return joinBlocks([
    ...diff.groups.map((group) => showGroup(group, showVariantReach(group, style), style)),
    showPrompts("Added prompts", withStatus("added"), style),
    showPrompts("Removed prompts", withStatus("removed"), style),
    showPrompts("Fixed prompts", withStatus("fixed"), style),
    showCases("Added cases", "added", diff, style),
    showCases("Removed cases", "removed", diff, style),
    showCases("Fixed cases", "fixed", diff, style),
    ...showProblems(diff, style),
    summarize(diff),
  ]);
}

export function showDiffStat(diff: BookDiff, style: Style): string {
  const rows = tabulatePrompts(diff).map((row) => row.map(reveal));
  const [heading = "", ...lines] = tabulate([STAT_HEADINGS, ...rows]);
  const table = rows.length > 0 && [style.bold(heading), ...lines, "", style.dim(ENCODING_NOTE)];
  return joinBlocks([table, ...showProblems(diff, style), summarize(diff)]);
}
