import { ENCODING_NOTE } from "../../analysis/tokens/count.js";
import { groupBy } from "../../core/model/collections.js";
import { type Diagnostic, formatDiagnostic, formatPlace } from "../../core/model/diagnostic.js";
import { count, listSome, reveal, shorten } from "../../core/model/wording.js";
import type { DiffReport } from "../../review/diff/diff.js";
import type { BookDiff, CaseRef, Edit, Possible } from "../../review/diff/result.js";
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
} from "../../review/diff/wording.js";
import { foldRows, showPlainly, trimRow } from "../../review/text/display.js";
import type { Row } from "../../review/text/hunks.js";
import { codeBlock, inlineCode, tableRow } from "./inert.js";

/** GitHub refuses a comment of more than 65,536 characters. This leaves room for what goes around the blocks. */
const BUDGET_BYTES = 60_000;
/** No change is cut shorter than this. If they still do not fit, the last are left out. */
const MIN_ROOM = 2000;
const SHOWN = { tableRows: 15, openSections: 5, listItems: 40, diagnostics: 20, notes: 5 };

function collapse(summary: string, blocks: readonly string[]): string[] {
  return blocks.length === 0 ? [] : [`<details><summary>${summary}</summary>`, ...blocks, "</details>"];
}

function keepFirst(lines: readonly string[], limit: number, describeRest: (amount: number) => string): string[] {
  return lines.length > limit ? [...lines.slice(0, limit), describeRest(lines.length - limit)] : [...lines];
}

/** Whole, unless it is over `room` bytes. */
function showRows(rows: readonly (Row | string)[], room: number): string {
  const lines = rows.map((row) => (typeof row === "string" ? reveal(shorten(row, 200)) : showPlainly(trimRow(row))));
  const kept: string[] = [];
  let left = room;
  for (const line of lines) {
    if (left <= 0) break;
    const size = Buffer.byteLength(line) + 1;
    kept.push(size <= left ? line : `${shorten(line, Math.ceil((line.length * left) / size))} [cut for length]`);
    left -= size;
  }
  return codeBlock(
    "diff",
    keepFirst([...kept, ...lines.slice(kept.length)], kept.length, (rest) => `⋮ ${count(rest, "more line")}`),
  );
}

function showSection(section: Section, room: number): string {
  const { edits } = section;
  const rows = edits.flatMap((edit) => [
    `@@ line ${edit.line}${describeEdit(edit) && `, ${describeEdit(edit)}`}`,
    ...foldRows(edit.rows),
  ]);
  const notes = edits.flatMap((edit) => {
    const note = describeExample(edit, inlineCode);
    return note ? `${edits.length > 1 ? `Line ${edit.line}: ` : ""}${note}` : [];
  });
  const command = edits.map((edit) => commandFor(edit)).find(Boolean);
  return [
    `#### ${inlineCode((edits[0] as Edit).file)}`,
    showRows(rows, room),
    ...keepFirst(notes, SHOWN.notes, (rest) => `And ${count(rest, "more such note")}.`),
    describeReach(section, inlineCode),
    ...(command ? [`See it: ${inlineCode(command)}`] : []),
  ].join("\n\n");
}

function listCases(cases: readonly CaseRef[]): string {
  const lines = [...groupBy(cases, (item) => item.prompt)].map(([prompt, items]) =>
    shorten(
      `${prompt}: ${listSome(
        items.map((item) => item.case),
        6,
      )}`,
      200,
    ),
  );
  return codeBlock(
    "text",
    keepFirst(lines, SHOWN.listItems, (rest) => `and ${count(rest, "more prompt")}`),
  );
}

export function listDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const lines = diagnostics.map((diagnostic) => shorten(formatDiagnostic(diagnostic), 300));
  return codeBlock(
    "text",
    keepFirst(lines, SHOWN.diagnostics, (rest) => `and ${rest} more`),
  );
}

function listNames(title: string, names: readonly string[]): string[] {
  const lines = keepFirst(
    names.map((name) => shorten(name, 300)),
    SHOWN.diagnostics,
    (rest) => `and ${rest} more`,
  );
  return names.length > 0 ? [`**${title}**\n\n${codeBlock("text", lines)}`] : [];
}

function showTable(diff: DiffReport): string[] {
  if (diff.prompts.length === 0) return [];
  // What is broken, gone or new must not be pushed out of the table by hundreds of plain changes.
  const ranked = tabulatePrompts(diff).sort(([, a], [, b]) => Number(a === "changed") - Number(b === "changed"));
  const rows = ranked.map(([name, status, ...rest]) =>
    tableRow([inlineCode(name), status === "broken" ? "**broken**" : status, ...rest]),
  );
  const shown = keepFirst(rows, SHOWN.tableRows, (rest) => tableRow([`and ${count(rest, "more prompt")}`]));
  return [[tableRow(STAT_HEADINGS), "|---|---|---|--:|--:|", ...shown].join("\n")];
}

function listPartial({ partial }: DiffReport): string[] {
  const lines = partial.map((item) => `${inlineCode(item.prompt)} ${describePartly(item)}`);
  return keepFirst(lines, SHOWN.notes, (rest) => `The same holds for ${count(rest, "more prompt")}.`);
}

type Block = (room: number) => string;

const listChanges = ({ edits }: BookDiff): Block[] =>
  listSections(edits).map((section) => (room) => showSection(section, room));

const listPreviews = ({ prompts }: BookDiff): Block[] =>
  prompts.flatMap(({ name, status, rows }): Block[] =>
    rows ? [(room) => `${inlineCode(name)}, ${status}:\n\n${showRows(foldRows(rows), room)}`] : [],
  );

function showPossible(possible: readonly Possible[], room: number): string {
  const rows = possible.flatMap((each) => [`@@ ${formatPlace(each)}`, ...possibleRows(each)]);
  return `**${POSSIBLE_TITLE}**\n\n${showRows(rows, room)}`;
}

/** Lets blocks through while there is room, and counts those that it leaves out. */
class Budget {
  #left: number;
  readonly omissions: string[] = [];

  constructor(bytes: number) {
    this.#left = bytes;
  }

  /** Blocks that are whole if all fit. Otherwise the longest are cut, to the same length. */
  share(blocks: readonly Block[], noun: string): string[] {
    let [room, texts] = [BUDGET_BYTES, blocks.map((show) => show(BUDGET_BYTES))];
    while (room > MIN_ROOM && Buffer.byteLength(texts.join("\n\n")) + 2 > this.#left) {
      room = Math.floor(room * 0.8);
      texts = texts.map((text, at) => (text.length * 3 > room ? (blocks[at]?.(room) ?? text) : text));
    }
    return this.fit(texts, noun);
  }

  fit(blocks: readonly string[], noun: string): string[] {
    const kept = blocks.filter((block) => {
      const size = Buffer.byteLength(block) + 2;
      if (size > this.#left) return false;
      this.#left -= size;
      return true;
    });
    if (kept.length < blocks.length) this.omissions.push(count(blocks.length - kept.length, noun));
    return kept;
  }
}

/** A pull-request comment. `notices` and `after` are blocks of our own Markdown, to go above and below the changes. */
export function toMarkdown(diff: DiffReport, notices: readonly string[] = [], after: readonly string[] = []): string {
  const { from, to, prompts, changes, errors, warnings, skipped } = diff;
  const budget = new Budget(BUDGET_BYTES - Buffer.byteLength(after.join("\n\n")));
  const list = (title: string, diagnostics: Diagnostic[]): string[] =>
    diagnostics.length > 0 ? [`**${title}**\n\n${listDiagnostics(diagnostics)}`] : [];
  const uncompared = `Broken on both sides, and not compared: ${listSome(skipped.map(inlineCode))}.`;
  const top = [
    ...notices,
    ...listNames(
      "Weaker checks",
      diff.weakened.map((each) => `${formatPlace(each)}: ${each.message}`),
    ),
    ...listNames(
      "No longer watched, though their files are still there",
      prompts.filter(({ unwatched }) => unwatched).map(({ name }) => name),
    ),
    ...listNames(UNWATCHED.title, diff.unwatched).map((block) => `${block}\n\n${UNWATCHED.advice}`),
    ...listNames(
      "Not parsed",
      (diff.unparsed ?? []).map((each) => `${formatPlace(each)}: ${describeUnparsed(each)}`),
    ),
    ...showTable(diff),
    ...listNames(
      "Renamed",
      diff.renamed.map((each) => `${each.from} → ${each.to}`),
    ),
    ...listPartial(diff),
    ...list("New errors", errors),
    ...list("New warnings", warnings),
  ];
  const head = budget.fit([...top, ...(skipped.length > 0 ? [uncompared] : [])], "list");

  const shown = budget.share(listChanges(diff), "distinct change");
  const further = shown.slice(SHOWN.openSections);
  const unwatched = budget.share(
    diff.notWatched ? [...listChanges(diff.notWatched), ...listPreviews(diff.notWatched)] : [],
    "change that is not watched",
  );
  const possible = budget.share(
    diff.possible?.length ? [(room) => showPossible(diff.possible ?? [], room)] : [],
    "list",
  );
  const previews = budget.share(listPreviews(diff), "new or removed prompt");
  const changed = new Set(prompts.filter(({ status }) => status === "changed").map(({ name }) => name));
  const cases = (["added", "removed"] as const).flatMap((status) => {
    const found = changes.filter((change) => change.status === status && changed.has(change.prompt));
    return collapse(
      `${count(found.length, "case")} ${status}`,
      budget.fit(found.length > 0 ? [listCases(found)] : [], "list"),
    );
  });

  const { omissions } = budget;
  return [
    `### Rendered prompts: ${summarize(diff).replace(/^No/, "no").replace(/\.$/, "")}`,
    ...head,
    ...shown.slice(0, SHOWN.openSections),
    ...collapse(count(further.length, "more distinct change"), further),
    ...collapse(
      `The text of ${count(previews.length, prompts.some(({ status }) => status === "removed") ? "new or removed prompt" : "new prompt")}`,
      previews,
    ),
    ...cases,
    ...(unwatched.length > 0 ? ["**In the prompts that are not watched**", ...unwatched] : []),
    ...possible,
    ...(omissions.length > 0
      ? [`Left out for length: ${omissions.join(", ")}. \`promptbook diff\` shows them all.`]
      : []),
    ...after,
    `<sub>promptbook compared ${inlineCode(from)} with ${inlineCode(to)}.${prompts.length > 0 ? ` ${ENCODING_NOTE}` : ""}${describeLooked(diff) && ` ${describeLooked(diff)}`}</sub>`,
  ].join("\n\n");
}
