import { groupBy } from "../../core/model/collections.js";
import { count, listSome, reveal } from "../../core/model/wording.js";
import { groupByCondition, summarizeReach, tabulateReach } from "../../review/diff/reach.js";
import type { CaseRef, ChangeGroup, LogicGroup } from "../../review/diff/result.js";
import { commandFor, describeHunk, describeLogic } from "../../review/diff/summary.js";
import { displayPieces, markWords, SIGNS, trimRow } from "../../review/text/display.js";
import type { Hunk, Row } from "../../review/text/hunks.js";
import { indent, type Style, tabulate } from "./style.js";

/** Up to this many prompts get a line each, with their cases. Of more, only the first few are named. */
const DETAILED_PROMPTS = 25;
const BRIEF = { names: 5, conditions: 5 };
const LIST_ALL = "`promptbook diff --all` and `promptbook snapshot --all` list every prompt.";

export function showRow(row: Row, style: Style): string {
  if (!style.isColorSupported) return markWords(trimRow(row));
  const paint = { removed: style.red, added: style.green, moved: style.cyan, context: style.dim, gap: style.dim }[
    row.kind
  ];
  const pieces = displayPieces(trimRow(row)).map(({ text, changed }) => (changed ? style.inverse(text) : text));
  return paint(`${SIGNS[row.kind]} ${pieces.join("")}`);
}

export function showReach(cases: readonly CaseRef[], style: Style): string[] {
  const byPrompt = [...groupBy(cases, (item) => item.prompt)];
  if (byPrompt.length > DETAILED_PROMPTS && !style.listsAll)
    return [
      listSome(
        byPrompt.map(([prompt]) => reveal(prompt)),
        BRIEF.names,
      ),
      style.dim(LIST_ALL),
    ];
  const rows = byPrompt.map(([prompt, items]) =>
    [
      prompt,
      listSome(
        items.map((item) => item.case),
        4,
      ),
    ].map(reveal),
  );
  return tabulate(rows, (cell, column) => (column === 0 ? cell : style.dim(cell)));
}

function showConditions(group: ChangeGroup, style: Style): string[] {
  const conditions = groupByCondition(group);
  const rest = conditions.slice(BRIEF.conditions);
  return [
    ...conditions
      .slice(0, BRIEF.conditions)
      .map(([where, names]) => `${reveal(where)}: ${listSome(names.map(reveal), BRIEF.names)}`),
    ...(rest.length > 0
      ? [
          `and ${count(rest.flatMap(([, names]) => names).length, "prompt")} under ${count(rest.length, "other condition")}`,
        ]
      : []),
    style.dim(LIST_ALL),
  ];
}

export function showVariantReach(group: ChangeGroup, style: Style): string[] {
  const lines =
    group.prompts.length > DETAILED_PROMPTS && !style.listsAll
      ? showConditions(group, style)
      : tabulate(
          tabulateReach(group).map((row) => row.filter(Boolean).map(reveal)),
          (cell, column) => (column < 2 ? cell : style.dim(cell)),
        );
  return [`Reaches ${summarizeReach(group)}:`, ...indent(lines), ...showCommand(commandFor(group), style)];
}

function showCommand(command: string | undefined, style: Style): string[] {
  return command === undefined ? [] : [`${style.dim("See it:")} ${reveal(command)}`];
}

export function showLogic(group: LogicGroup, style: Style): string[] {
  const { files, hunks, example, shownElsewhere } = group;
  const notes = describeLogic(group, reveal).map((line) => (line.startsWith("No example") ? style.yellow(line) : line));
  const shown = hunks.flatMap((hunk) => showHunk(shownElsewhere ? { ...hunk, rows: [] } : hunk, files, style));
  return [
    `${style.bold(listSome(files.map(reveal)))} ${style.dim("(logic)")}`,
    ...indent([...shown, "", ...notes, ...showCommand(example?.command, style)]),
  ];
}

function showHunk(hunk: Hunk, files: readonly string[], style: Style): string[] {
  return [style.cyan(reveal(describeHunk(hunk, files))), ...hunk.rows.map((row) => showRow(row, style))];
}

/** One distinct change: its files, its lines, and then `reach`. */
export function showGroup(
  { files, hunks }: { files: string[]; hunks: Hunk[] },
  reach: string[],
  style: Style,
): string[] {
  const title = files.length > 0 ? listSome(files.map(reveal), 4) : "Text that is no longer rendered";
  return [style.bold(title), ...indent([...hunks.flatMap((hunk) => showHunk(hunk, files, style)), "", ...reach])];
}
