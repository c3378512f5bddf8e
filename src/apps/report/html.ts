import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { type Diagnostic, formatDiagnostic, formatPlace } from "../../core/model/diagnostic.js";
import { count } from "../../core/model/wording.js";
import { readTemplate } from "../../repo/package.js";
import type { DiffReport } from "../../review/diff/diff.js";
import type { BookDiff, Edit } from "../../review/diff/result.js";
import {
  describeLooked,
  describeUnparsed,
  POSSIBLE_TITLE,
  possibleRows,
  STAT_HEADINGS,
  summarize,
  tabulatePrompts,
  UNWATCHED,
} from "../../review/diff/summary.js";
import {
  commandFor,
  describeEdit,
  describeExample,
  describePartly,
  describeReach,
  listSections,
  type Section,
  tabulateReach,
} from "../../review/diff/wording.js";
import { displayPieces, SIGNS } from "../../review/text/display.js";
import { isChanged, type Row } from "../../review/text/hunks.js";
import { escapeHtml } from "./inert.js";

/** More prompts than this, and their table starts closed, so that the changes stay on the first screen. */
const OPEN_TABLE_ROWS = 15;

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

function showEdit(edit: Edit): string[] {
  const [note, command] = [describeExample(edit, String), commandFor(edit, true)];
  const effect = (edit.example?.effect ?? []).filter(isChanged).map(showRow);
  const example = [...effect, `<p><code>${escapeHtml(command ?? "")}</code></p>`].join("\n");
  return [
    `<div class="place">${escapeHtml([`line ${edit.line}`, describeEdit(edit)].filter(Boolean).join(", "))}</div>`,
    ...edit.rows.map(showRow),
    ...(note ? [`<p>${escapeHtml(note)}</p>`] : []),
    ...(command && !edit.example?.isWritten
      ? [collapse("See it", edit.kind === "text" ? `<p><code>${escapeHtml(command)}</code></p>` : example)]
      : []),
  ];
}

function showSection(each: Section): string {
  const { edits, reach } = each;
  const cells = reach.map(tabulateReach).map((row) => (edits.length === 1 ? row : [row[0]]));
  const table = showTable(edits.length === 1 ? ["Prompt", "Where", "Cases"] : ["Prompt"], cells);
  return section((edits[0] as Edit).file, [...edits.flatMap(showEdit), collapse(describeReach(each, String), table)]);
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
    ...listSections(diff.edits).map(showSection),
    ...listProblems(
      "Renamed",
      diff.renamed.map((each) => `${each.from} → ${each.to}`),
    ),
    ...diff.prompts.flatMap(({ name, status, rows }) =>
      rows ? section(`${name} (${status})`, rows.map(showRow)) : [],
    ),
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
