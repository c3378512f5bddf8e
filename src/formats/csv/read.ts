import type { Prompt } from "../../core/model/book.js";
import { localName } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { error, fail, warning } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { traitsOf } from "../../core/model/traits.js";
import { didYouMean } from "../../core/model/wording.js";
import { attachFixtures, openOwners } from "../book/attach-fixtures.js";
import type { FixtureReading } from "../book/fixture.js";
import { placeInBook } from "../book/layout.js";
import { dirName, isWithin, joinPath, stemOf } from "../common/paths.js";
import { type Reading, tryReading } from "../common/reading.js";
import type { Standalone } from "../common/standalone.js";
import type { Content } from "../common/text.js";
import { asWindows1252, legibleText } from "../common/text.js";
import type { Library, Provided } from "../format.js";
import type { TieReader } from "../ties.js";
import { toKey } from "../ties.js";
import { fieldOf, isVariable, keyOfColumn, readRow } from "./row.js";
import type { Row, Table } from "./table.js";
import { parseTable, peekHeader } from "./table.js";

/** The prompt that a name in this file means. */
type Find = (name: string) => Prompt | undefined;

function checkHeader({ header }: Table, file: string): void {
  const keys = header.cells.filter(Boolean).map((column) => fieldOf(column) ?? `context.${keyOfColumn(column)}`);
  const twice = [...groupBy(keys, String)].find(([, { length }]) => length > 1)?.[0];
  if (twice !== undefined)
    fail("bad-csv", `There are two columns \`${keyOfColumn(twice)}\`.`, {
      file,
      line: header.line,
      fix: "Rename one of them.",
    });
}

function checkRow({ header, delimiter }: Table, { cells, line }: Row, file: string): Diagnostic[] {
  const at = cells.findIndex((cell, column) => cell.trim() !== "" && !header.cells[column]);
  if (at < 0) return [];
  const fix = `Name the column in the first row, or put quotes around a cell that holds ${delimiter === "\t" ? "a tab" : `\`${delimiter}\``}.`;
  return [error("bad-csv", `Cell ${at + 1} of this row is under no column's name.`, { file, line, fix })];
}

function toReadings(table: Table, { file, stem }: Standalone, owner: string | undefined, find: Find): FixtureReading[] {
  const columns = table.header.cells;
  const [promptAt = -1, nameAt = -1] = ["prompt", "name"].map((field) =>
    columns.findIndex((each) => fieldOf(each) === field),
  );
  const taken = new Set<string>();
  return table.rows.map((row, at) => {
    const [written = "", given = ""] = [promptAt, nameAt].map((column) => row.cells[column]?.trim().normalize("NFC"));
    const prompt = written || owner || "";
    const found = find(prompt);
    // Two rows may well greet the same person.
    const isRepeat =
      taken.has(`${prompt}\n${given}`.toLowerCase()) && isVariable(found, columns, columns[nameAt] ?? "");
    taken.add(`${prompt}\n${given}`.toLowerCase());
    const name = given === "" || isRepeat ? `${given || stem}-${at + 1}` : given;
    const diagnostics = checkRow(table, row, file);
    if (prompt === "")
      diagnostics.push(
        error("missing-key", "This row names no prompt.", { file, line: row.line, fix: "Fill in its `prompt`." }),
      );
    const value = diagnostics.length > 0 ? undefined : readRow(table, row, found);
    return { file, name, prompt, value, diagnostics, line: row.line };
  });
}

/** Excel on Windows saves plain "CSV" in the system's code page, which the file does not name. */
function decode({ file, content }: Standalone): { text: Content; notes: Diagnostic[] } {
  const text = typeof content === "string" ? undefined : asWindows1252(content);
  if (typeof content === "string" || text === undefined) return { text: content, notes: [] };
  const details = { file, line: content.line, fix: 'Check its accents, and save it as "CSV UTF-8".' };
  return {
    text,
    notes: [warning("guessed-encoding", "This file is not UTF-8, so it is read as Windows-1252.", details)],
  };
}

function readTable(entry: Standalone, text: Content): Reading<Table> {
  return tryReading({ ...entry, content: text }, "", (content) => {
    const value = parseTable(content, entry.file);
    checkHeader(value, entry.file);
    return { value };
  });
}

const splitLoosely = (text: Content): string[] => legibleText(text).split(/[,;\t\n"]/);

function readSheet(entry: Standalone, prompts: readonly Prompt[], library: Library): Diagnostic[] {
  const { file, stem, path } = entry;
  const folder = joinPath(library.settings.promptsDir, placeInBook(path)?.bookDir ?? ".");
  const isOwn = (prompt: Prompt): boolean => traitsOf(prompt).isInBook;
  const isBeside = (prompt: Prompt): boolean =>
    ["rules", "code-prompts"].some((each) => isWithin(joinPath(folder, each), prompt.file));
  const book = prompts.find((prompt) => isOwn(prompt) && isBeside(prompt))?.book ?? "";
  const [own, others] = [
    prompts.filter((prompt) => isOwn(prompt) && prompt.book === book),
    prompts.filter((prompt) => !isOwn(prompt)),
  ];
  const findOwner = openOwners(book, own, others);
  const find: Find = (prompt) => findOwner({ prompt, file });

  const owner = [stem, stemOf(dirName(path))].find(find);
  const { text, notes } = decode(entry);
  const { value: table, diagnostics } = readTable(entry, text);
  const readings = table ? toReadings(table, entry, owner, find) : [];
  const hasColumn = (table?.header.cells ?? peekHeader(legibleText(text))).some(
    (column) => fieldOf(column) === "prompt",
  );
  // Other tools keep test data here too, in which a `prompt` is the user's question.
  if (table ? !readings.some(({ prompt = "" }) => find(prompt)) : !hasColumn && owner === undefined) {
    const meant = didYouMean(readings[0]?.prompt || stem, [...own, ...others].map(localName));
    const advice =
      "Put each row's prompt in a column `prompt`, name the file after its prompt, or start its name with `_`.";
    const message = "No row of this file names a prompt, so it gives no fixtures.";
    return [warning("ignored-file", message, { file, line: 1, fix: meant ? `${meant} ${advice}` : advice })];
  }
  if (!table) {
    // It stops the prompts that it seems to name, so that their snapshots are not taken for obsolete.
    const named = unique([owner ?? "", ...splitLoosely(text)].map((cell) => cell.trim())).slice(0, LIMITS.contexts);
    for (const prompt of unique(named.filter(Boolean).flatMap((name) => find(name)?.name ?? [])))
      readings.push({ file, name: stem, prompt, diagnostics, line: 1 });
  }
  const strays = attachFixtures(book, readings, own, others);
  return [...notes, ...diagnostics, ...readings.flatMap((reading) => reading.diagnostics), ...strays];
}

export async function read(
  files: readonly Standalone[],
  library: Library,
  earlier: readonly Prompt[],
): Promise<Provided> {
  // One that a prompt includes is that prompt's data.
  const included = new Set(earlier.flatMap((prompt) => prompt.files));
  const sheets = files.filter(({ file }) => !included.has(file));
  for (const sheet of sheets) library.keep(sheet);
  return { prompts: [], diagnostics: sheets.flatMap((sheet) => readSheet(sheet, earlier, library)) };
}

/** Every name that a sheet may give a prompt. One that does not parse may give any of its cells. */
function listNames(entry: Standalone): string[] {
  const { text } = decode(entry);
  const { value: table } = readTable(entry, text);
  const at = table?.header.cells.findIndex((column) => fieldOf(column) === "prompt") ?? -1;
  const cells = table?.rows.map((row) => row.cells[at] ?? "") ?? splitLoosely(text);
  return unique([entry.stem, stemOf(dirName(entry.path)), ...cells.map((cell) => cell.trim())]);
}

export const ties: TieReader = {
  roleOf: () => "attachment",
  namingPart: (file) => legibleText(decode(file).text),
  readTies: (file) => ({ provides: listNames(file).map((name) => toKey("prompt", name)), needs: [] }),
};

export const mayInclude = (): boolean => false;
