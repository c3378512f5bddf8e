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

/** The first line, split without the parser, for a file that it refuses. */
export function peekHeader(text: string): string[] {
  const [header = ""] = text
    .replace(/^"?sep=."?\n/i, "")
    .trimStart()
    .split("\n", 1);
  return header.split(/[,;\t]/).map((cell) => cell.replaceAll('"', "").trim());
}

/** Rows with nothing in them are left out. */
export function parseTable(text: string, file: string): Table {
  const [hint = "", named] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const delimiter = named ?? findDelimiter(body);
  const rows: Row[] = [];
  let line = hint === "" ? 1 : 2;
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
