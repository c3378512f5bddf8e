import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { formatPlace } from "../../core/model/diagnostic.js";
import { count, listSome, reveal } from "../../core/model/wording.js";
import type { BookDiff, PromptChange, Status } from "../../review/diff/result.js";
import {
  countReach,
  describeLooked,
  STAT_HEADINGS,
  summarize,
  tabulatePrompts,
  UNWATCHED,
} from "../../review/diff/summary.js";
import { describePartly, listSections } from "../../review/diff/wording.js";
import { showReach, showRows, showSection } from "./changes.js";
import { showDiagnostics } from "./diagnostics.js";
import { showOtherProse } from "./prose.js";
import { indent, joinBlocks, type Style, tabulate, wrapList } from "./style.js";

/** Without `--all`, new prompts after this many lines are only named. */
const MAX_WHOLE_LINES = 1000;

function showPrompts(title: string, prompts: PromptChange[], style: Style): string[] {
  const [whole, named] = [[] as string[][], [] as PromptChange[]];
  let left = style.listsAll ? Number.POSITIVE_INFINITY : MAX_WHOLE_LINES;
  for (const prompt of prompts) {
    if (prompt.rows && left > 0)
      left -= whole[whole.push([reveal(prompt.name), ...showRows(prompt.rows, style)]) - 1]?.length ?? 0;
    else named.push(prompt);
  }
  const names = named.map(({ name, isPartial }) => reveal(name) + (isPartial ? " (a partial)" : ""));
  const cut = named.filter(({ rows }) => rows).length;
  const more = cut > 0 ? [style.dim(`\`--all\` shows the text of ${count(cut, "more prompt")}.`)] : [];
  return prompts.length === 0
    ? []
    : [style.bold(title), ...indent([...whole.flat(), ...(names.length > 0 ? wrapList(names) : []), ...more])];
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

function showProblems({ changes, prompts, errors, skipped, partial }: BookDiff, style: Style): string[][] {
  const broken = changes.filter(({ status }) => status === "broken");
  const stopped = broken.length > 0 ? [`This stops ${countReach(broken)}:`, ...indent(showReach(broken, style))] : [];
  const title = style.bold(prompts.some(({ status }) => status === "broken") ? "Newly broken" : "New errors");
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
    ...listSections(diff.edits).map((section) => showSection(section, style)),
    showRenamed(diff, style),
    showPrompts("Added prompts", withStatus("added"), style),
    showPrompts("Removed prompts", withStatus("removed"), style),
    showPrompts(
      "Added prompts that are broken",
      withStatus("broken").filter(({ rows }) => rows),
      style,
    ),
    showPrompts("Fixed prompts", withStatus("fixed"), style),
    showCases("Added cases", "added", diff, style),
    showCases("Removed cases", "removed", diff, style),
    showCases("Fixed cases", "fixed", diff, style),
    ...showProblems(diff, style),
  ]);
}

const isCut = ({ edits }: BookDiff, style: Style): boolean =>
  !style.listsAll && edits.some(({ reach }) => reach.length > 10);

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
    [
      summarize(diff) + (isCut(diff, style) ? style.dim(" `--all` names every prompt.") : ""),
      ...(looked ? [style.dim(looked)] : []),
    ],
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
