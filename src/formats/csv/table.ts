import { CsvError, type Info, parse } from "csv-parse/sync";
import { fail } from "../../core/model/diagnostic.js";

export interface Row {
  line: number;
  cells: string[];
}

export interface Table {
  delimiter: string;
  header: Row;
  rows: Row[];
}

/** The one that most often stands outside quotes in the first line. A locale with decimal commas saves with semicolons. */
function findDelimiter(text: string): string {
  const [header = ""] = text
    .trimStart()
    .replace(/"[^"]*"/g, "")
    .split("\n", 1);
  return [",", ";", "\t"].reduce((best, each) => (header.split(each).length > header.split(best).length ? each : best));
}

function split(line: string): string[] {
  return line.split(/[,;\t]/).map((cell) => cell.replaceAll('"', "").trim());
}

/** How many lines a title may take up. */
const TITLE_LINES = 10;

/** What stands above the header: a `sep=` line and, if the header has a column `prompt`, a title. */
function findPreamble(text: string): string {
  const lines = text.split("\n", TITLE_LINES + 1);
  const countFilled = (line: string): number => split(line).filter(Boolean).length;
  const at = lines.findIndex((line) => split(line).some((cell) => cell.toLowerCase() === "prompt"));
  // A title has fewer cells than the header, which tells it from a header above a value that reads `prompt`.
  const isTitled = at > 0 && lines.slice(0, at).every((line) => countFilled(line) < countFilled(lines[at] ?? ""));
  return isTitled ? `${lines.slice(0, at).join("\n")}\n` : (/^"?sep=."?\n/i.exec(text)?.[0] ?? "");
}

/** The header, split without the parser, for a file that it refuses. */
export function peekHeader(text: string): string[] {
  return split(text.slice(findPreamble(text).length).trimStart().split("\n", 1)[0] ?? "");
}

/** Rows with nothing in them are left out. */
export function parseTable(text: string, file: string): Table {
  const [preamble, named] = [findPreamble(text), /^"?sep=(.)"?\n/i.exec(text)?.[1]];
  const body = text.slice(preamble.length);
  const delimiter = named ?? findDelimiter(body);
  const rows: Row[] = [];
  let line = preamble.split("\n").length;
  const offset = line;
  try {
    parse(body, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // Someone who types a space after each comma of the header does so in the rows too.
      ltrim: delimiter !== "\t" && body.trimStart().split("\n", 1)[0]?.includes(`${delimiter} `),
      on_record(cells: string[], { lines }: Pick<Info, "lines">) {
        if (cells.some((cell) => cell.trim() !== "")) rows.push({ line, cells });
        line = offset + lines;
        return null;
      },
    });
  } catch (thrown) {
    if (!(thrown instanceof CsvError)) throw thrown;
    const reason = thrown.code === "CSV_QUOTE_NOT_CLOSED" ? "a quote in this row is never closed" : thrown.message;
    fail("bad-csv", `This is not valid CSV: ${reason}.`, {
      file,
      line,
      fix: 'Inside a quoted cell, write a quote as "".',
    });
  }
  const [header = { line, cells: [] }, ...rest] = rows;
  return {
    delimiter,
    header: { ...header, cells: header.cells.map((cell) => cell.trim().normalize("NFC")) },
    rows: rest,
  };
}
