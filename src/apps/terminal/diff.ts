import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { formatPlace } from "../../core/model/diagnostic.js";
import { listSome, reveal } from "../../core/model/wording.js";
import { isLogic, orderChanges } from "../../review/diff/order.js";
import { describePartly } from "../../review/diff/reach.js";
import type { BookDiff, PromptChange, Status } from "../../review/diff/result.js";
import {
  countReach,
  describeLooked,
  previewRows,
  STAT_HEADINGS,
  summarize,
  tabulatePrompts,
  UNWATCHED,
} from "../../review/diff/summary.js";
import { showGroup, showLogic, showReach, showRow, showVariantReach } from "./changes.js";
import { showDiagnostics } from "./diagnostics.js";
import { showOtherProse } from "./prose.js";
import { indent, joinBlocks, type Style, tabulate, wrapList } from "./style.js";

/** More new prompts than this are listed by name, since their text would bury the changes. */
const PREVIEWS = 5;

function showPrompts(title: string, prompts: PromptChange[], style: Style): string[] {
  if (prompts.length === 0) return [];
  if ((prompts.length > PREVIEWS && !style.listsAll) || !prompts[0]?.preview) {
    const more = prompts[0]?.preview ? [style.dim("`--all` shows their text.")] : [];
    return [style.bold(title), ...indent([...wrapList(prompts.map(({ name }) => reveal(name))), ...more])];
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

function showWeakened({ weakened }: BookDiff, style: Style): string[] {
  const lines = weakened.map((each) => reveal(`${formatPlace(each)}: ${each.message}`));
  return lines.length > 0 ? [style.bold("Weaker checks"), ...indent(lines)] : [];
}

function showRenamed({ renamed }: BookDiff, style: Style): string[] {
  return renamed.length > 0
    ? [style.bold("Renamed prompts"), ...indent(wrapList(renamed.map(({ from, to }) => reveal(`${from} → ${to}`))))]
    : [];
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

function showChanges(diff: BookDiff, style: Style): string {
  const withStatus = (status: Status): PromptChange[] =>
    diff.prompts.filter((prompt) => prompt.status === status && !prompt.unwatched);
  return joinBlocks([
    showWeakened(diff, style),
    showPrompts(
      "No longer watched, though their files are still there",
      diff.prompts.filter(({ unwatched }) => unwatched),
      style,
    ),
    ...orderChanges(diff).map((group) =>
      isLogic(group) ? showLogic(group, style) : showGroup(group, showVariantReach(group, style), style),
    ),
    showRenamed(diff, style),
    showPrompts("Added prompts", withStatus("added"), style),
    showPrompts("Removed prompts", withStatus("removed"), style),
    showPrompts("Fixed prompts", withStatus("fixed"), style),
    showCases("Added cases", "added", diff, style),
    showCases("Removed cases", "removed", diff, style),
    showCases("Fixed cases", "fixed", diff, style),
    ...showProblems(diff, style),
  ]);
}

/** All that is not a change to a watched prompt, and then the closing lines. `show` is for the prompts that are not watched. */
function showRest(diff: BookDiff, style: Style, show: (rest: BookDiff) => string): string {
  const { notWatched } = diff;
  const looked = describeLooked(diff) + (diff.setAside?.length && !style.listsAll ? " `--all` lists them." : "");
  return joinBlocks([
    notWatched && [
      style.bold(UNWATCHED.title),
      ...indent([...show(notWatched).split("\n"), "", style.dim(UNWATCHED.advice)]),
    ],
    ...showOtherProse(diff, style),
    [summarize(diff), ...(looked ? [style.dim(looked)] : [])],
  ]);
}

export function showDiff(diff: BookDiff, style: Style): string {
  return joinBlocks([showChanges(diff, style), showRest(diff, style, (rest) => showChanges(rest, style))]);
}

export function showDiffStat(diff: BookDiff, style: Style): string {
  const rows = tabulatePrompts(diff).map((row) => row.map(reveal));
  const [heading = "", ...lines] = tabulate([STAT_HEADINGS, ...rows]);
  const table = rows.length > 0 && [style.bold(heading), ...lines, "", style.dim(ENCODING_NOTE)];
  return joinBlocks([
    showWeakened(diff, style),
    table,
    showRenamed(diff, style),
    ...showProblems(diff, style),
    showRest(diff, style, ({ prompts }) => wrapList(prompts.map(({ name }) => reveal(name))).join("\n")),
  ]);
}
