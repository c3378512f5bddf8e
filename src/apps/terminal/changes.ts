import { groupBy } from "../../core/model/collections.js";
import { formatPlace } from "../../core/model/diagnostic.js";
import { listSome, reveal, shorten } from "../../core/model/wording.js";
import type { CaseRef, Edit } from "../../review/diff/result.js";
import {
  commandFor,
  describeEdit,
  describeExample,
  describeReach,
  type Section,
  tabulateReach,
} from "../../review/diff/wording.js";
import { displayPieces, foldRows, markWords, SIGNS, trimRow } from "../../review/text/display.js";
import { type Hunk, isChanged, type Row } from "../../review/text/hunks.js";
import { indent, type Style, tabulate } from "./style.js";

/** Up to this many prompts get a line each, with their cases. Of more, only the first few are named. */
const DETAILED_PROMPTS = 25;
const BRIEF = { names: 5, conditions: 200 };
const LIST_ALL = "`promptbook diff --all` and `promptbook snapshot --all` list every prompt.";

export function showRow(row: Row, style: Style): string {
  const shown = style.listsAll ? row : trimRow(row);
  if (!style.isColorSupported) return markWords(shown);
  const paint = { removed: style.red, added: style.green, moved: style.cyan, context: style.dim, gap: style.dim }[
    row.kind
  ];
  const pieces = displayPieces(shown).map(({ text, changed }) => (changed ? style.inverse(text) : text));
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

export function showRows(rows: readonly Row[], style: Style): string[] {
  return (style.listsAll ? rows : foldRows(rows)).map((row) => showRow(row, style));
}

function showEdit(edit: Edit, command: string | undefined, style: Style): string[] {
  const label = style.listsAll ? describeEdit(edit) : shorten(describeEdit(edit), BRIEF.conditions);
  const note = describeExample(edit, reveal);
  const effect = style.listsAll ? (edit.example?.effect ?? []).filter(isChanged) : [];
  return [
    style.bold(reveal(formatPlace(edit))) + (label && `   ${style.cyan(reveal(label))}`),
    ...indent([
      ...showRows(edit.rows, style),
      ...(note ? [edit.example ? note : style.yellow(note)] : []),
      ...(effect.length > 0 ? [style.dim("In its example:"), ...indent(showRows(effect, style))] : []),
      ...(command ? [`${style.dim("See it:")} ${reveal(command)}`] : []),
    ]),
  ];
}

/** Some edits to one file, and then what they reach. Without `--all`, only the first that has a short command gives it. */
export function showSection(section: Section, style: Style): string[] {
  const { edits, reach } = section;
  const commands = edits.map((edit) => commandFor(edit, style.listsAll));
  const first = commands.findIndex(Boolean);
  const cells = style.listsAll && edits.length === 1 ? reach.map(tabulateReach) : [];
  const isTelling = cells.some(([, where, cases]) => where !== "" || cases !== "default");
  const line = describeReach(section, reveal, style.listsAll && !isTelling);
  const table = tabulate(
    cells.map((row) => row.filter(Boolean).map(reveal)),
    (cell, column) => (column === 0 ? cell : style.dim(cell)),
  );
  return [
    ...edits.flatMap((edit, at) => showEdit(edit, style.listsAll || at === first ? commands[at] : undefined, style)),
    ...indent([line, ...(isTelling ? indent(table) : [])]),
  ];
}

/** `files` are those that the hunk is shown under. */
function showHunk({ file, line, rows }: Hunk, files: readonly string[], style: Style): string[] {
  const place = files.length === 1 && files[0] === file ? `line ${line}` : `${file}:${line}`;
  const moved = rows.some((row) => row.kind === "moved") ? ", moved here" : "";
  return [
    style.cyan(reveal(file === undefined ? "@@" : `@@ ${place}${moved}`)),
    ...rows.map((row) => showRow(row, style)),
  ];
}

/** One change to golden files: its files, its lines, and then `reach`. */
export function showGroup(
  { files, hunks }: { files: string[]; hunks: Hunk[] },
  reach: string[],
  style: Style,
): string[] {
  const title = files.length > 0 ? listSome(files.map(reveal), 4) : "Text that is no longer rendered";
  return [style.bold(title), ...indent([...hunks.flatMap((hunk) => showHunk(hunk, files, style)), "", ...reach])];
}
