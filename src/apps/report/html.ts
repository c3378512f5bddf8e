import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { type Diagnostic, formatDiagnostic, formatPlace } from "../../core/model/diagnostic.js";
import { count } from "../../core/model/wording.js";
import { readTemplate } from "../../repo/package.js";
import type { DiffReport } from "../../review/diff/diff.js";
import { isLogic, orderChanges } from "../../review/diff/order.js";
import { describePartly, summarizeReach, tabulateReach } from "../../review/diff/reach.js";
import type { BookDiff, ChangeGroup, LogicGroup } from "../../review/diff/result.js";
import {
  commandFor,
  describeHunk,
  describeLogic,
  describeLooked,
  describeUnparsed,
  POSSIBLE_TITLE,
  possibleRows,
  previewRows,
  STAT_HEADINGS,
  summarize,
  tabulatePrompts,
  UNWATCHED,
} from "../../review/diff/summary.js";
import { displayPieces, SIGNS } from "../../review/text/display.js";
import type { Row } from "../../review/text/hunks.js";
import { escapeHtml } from "./inert.js";

/** More prompts than this, and their table starts closed, so that the changes stay on the first screen. */
const OPEN_TABLE_ROWS = 15;
const OPEN_REACH_ROWS = 5;

function showRow(row: Row): string {
  const tag = row.kind === "removed" ? "del" : "ins";
  const pieces = displayPieces(row).map(({ text, changed }) =>
    changed && text !== "" ? `<${tag}>${escapeHtml(text)}</${tag}>` : escapeHtml(text),
  );
  return `<div class="row ${row.kind}"><span>${SIGNS[row.kind]}</span><span>${pieces.join("")}</span></div>`;
}

function showTable(headings: readonly string[], rows: readonly string[][]): string {
  const showCells = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;
  return `<table>${showCells(headings, "th")}\n${rows.map((cells) => showCells(cells, "td")).join("\n")}</table>`;
}

function collapse(summary: string, content: string, open = false): string {
  return `<details${open ? " open" : ""}><summary>${escapeHtml(summary)}</summary>${content}</details>`;
}

function section(title: string, content: readonly string[]): string {
  return `<section><h2>${escapeHtml(title)}</h2>\n${content.join("\n")}</section>`;
}

function showHunks({ files, hunks }: ChangeGroup | LogicGroup): string[] {
  return hunks.flatMap((hunk) => [
    `<div class="place">${escapeHtml(describeHunk(hunk, files))}</div>`,
    ...hunk.rows.map(showRow),
  ]);
}

const showCommand = (command: string | undefined): string[] =>
  command === undefined ? [] : [`<p>See it: <code>${escapeHtml(command)}</code></p>`];

function showLogic(group: LogicGroup): string {
  const notes = describeLogic(group, String).map((note) => `<p>${escapeHtml(note)}</p>`);
  return section(`${group.files.join(", ")} (logic)`, [
    ...showHunks(group),
    ...notes,
    ...showCommand(group.example?.command),
  ]);
}

function showGroup(group: ChangeGroup): string {
  const { files, prompts } = group;
  const reach = showTable(["Prompt", "Variants", "Cases"], tabulateReach(group));
  return section(files.join(", "), [
    ...showHunks(group),
    ...showCommand(commandFor(group)),
    collapse(`Reaches ${summarizeReach(group)}`, reach, prompts.length <= OPEN_REACH_ROWS),
  ]);
}

function listProblems(title: string, problems: readonly string[]): string[] {
  return problems.length === 0
    ? []
    : [
        section(
          title,
          problems.map((problem) => `<p>${escapeHtml(problem)}</p>`),
        ),
      ];
}

function showChanges(diff: BookDiff): string[] {
  return [
    ...orderChanges(diff).map((group) => (isLogic(group) ? showLogic(group) : showGroup(group))),
    ...listProblems(
      "Renamed",
      diff.renamed.map((each) => `${each.from} → ${each.to}`),
    ),
    ...diff.prompts
      .filter(({ preview }) => preview)
      .map((prompt) => section(`${prompt.name} (${prompt.status})`, previewRows(prompt).map(showRow))),
  ];
}

function showOtherProse(diff: BookDiff): string[] {
  const { possible = [], unparsed = [], setAside = [] } = diff;
  const texts = possible.flatMap((each) => [
    `<div class="place">${escapeHtml(formatPlace(each))}</div>`,
    ...possibleRows(each).map(showRow),
  ]);
  const aside = showTable(
    ["Place", "Reason"],
    setAside.map((each) => [formatPlace(each), each.reason]),
  );
  const looked = describeLooked(diff);
  return [
    ...(possible.length > 0 ? [section(POSSIBLE_TITLE, texts)] : []),
    ...listProblems(
      "Not parsed",
      unparsed.map((each) => `${formatPlace(each)}: ${describeUnparsed(each)}`),
    ),
    ...(setAside.length > 0 ? [collapse(looked, aside)] : looked ? [`<p class="range">${escapeHtml(looked)}</p>`] : []),
  ];
}

/** One page that loads nothing and runs no script. Unlike the Markdown report, it leaves nothing out. */
export function toHtml(diff: DiffReport): string {
  const { from, to, prompts, partial, errors, warnings, skipped } = diff;
  const rows = tabulatePrompts(diff);
  const table = collapse(
    count(rows.length, "prompt"),
    `${showTable(STAT_HEADINGS, rows)}<p class="range">${escapeHtml(ENCODING_NOTE)}</p>`,
    rows.length <= OPEN_TABLE_ROWS,
  );
  const format = (diagnostics: Diagnostic[]): string[] => diagnostics.map(formatDiagnostic);
  const body = [
    `<h1>${escapeHtml(summarize(diff))}</h1>`,
    `<p class="range">Rendered prompts, from ${escapeHtml(from)} to ${escapeHtml(to)}</p>`,
    ...(rows.length > 0 ? [table] : []),
    ...listProblems(
      "Weaker checks",
      diff.weakened.map((each) => `${formatPlace(each)}: ${each.message}`),
    ),
    ...listProblems(
      "No longer watched",
      prompts.filter(({ unwatched }) => unwatched).map(({ name }) => name),
    ),
    ...listProblems("New errors", format(errors)),
    ...listProblems("New warnings", format(warnings)),
    ...listProblems("Broken on both sides, and not compared", skipped),
    ...listProblems(
      "Compared in part",
      partial.map((item) => `${item.prompt} ${describePartly(item)}`),
    ),
    ...showChanges(diff),
    ...(diff.notWatched
      ? [
          `<h1>${escapeHtml(UNWATCHED.title)}</h1>`,
          `<p class="range">${escapeHtml(UNWATCHED.advice)}</p>`,
          ...showChanges(diff.notWatched),
          ...listProblems("Its errors", format(diff.notWatched.errors)),
        ]
      : []),
    ...showOtherProse(diff),
  ];
  return readTemplate("report.html")
    .replace("<!-- report -->", () => body.join("\n"))
    .trimEnd();
}
