import { readJson } from "../../model/spelled.js";
import { CASING, replace } from "./builtins.js";
import { sliceText } from "./characters.js";
import type { Builtin, Values } from "./values.js";

function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
}

function wrap(m: Values, line: string, width: number): string {
  const lines: string[] = [];
  for (const word of m.split(line, " ").filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.join("\n");
}

/** RFC 4180, with the first row as the keys. */
function fromCsv(m: Values, value: unknown): object[] {
  const rows = [[""]];
  let [quoted, previous] = [false, ""];
  for (const token of m.split(value, /("|,|\r?\n)/).filter(Boolean)) {
    const row = rows.at(-1) as string[];
    if (token === '"') {
      quoted = !quoted;
      if (quoted && previous === '"') row[row.length - 1] += token;
    } else if (!quoted && token === ",") row.push("");
    else if (!quoted && token.endsWith("\n")) rows.push([""]);
    else row[row.length - 1] += token;
    previous = token;
  }
  const [keys = [], ...records] = rows.filter((row) => row.length > 1 || row[0]?.trim());
  m.spend(keys.length * records.length);
  return records.map((row) => Object.fromEntries(keys.map((key, at) => [key.trim(), row[at]?.trim() ?? ""])));
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
  "`": "&#96;",
  "\\": "&#92;",
};
const escapeHtml: Builtin = (m, value) =>
  m.join(
    m.split(value, /([&<>"'`\\])/).map((part, at) => (at % 2 ? ENTITIES[part] : part)),
    "",
  );
const toJson: Builtin = (m, value, indent = 0) => m.json(value, Math.min(Math.max(m.number(indent) || 0, 0), 10));

export const TEXT_FILTERS: Record<string, Builtin> = {
  ...CASING,
  replace,
  string: (m, value) => m.text(value),
  safe: (_m, value) => value,
  escape: escapeHtml,
  e: escapeHtml,
  dump: toJson,
  tojson: toJson,
  capitalize: (m, value) => capitalize(m.text(value)),
  title: (m, value) => m.split(value, " ").map(capitalize).join(" "),
  wordcount: (m, value) => m.split(value, /\W+/).filter(Boolean).length,
  lines: (m, value) => (m.text(value) === "" ? [] : m.split(value, /\r?\n/)),
  fromcsv: (m, value) => (typeof value === "string" ? fromCsv(m, value) : value),
  fromjson: (m, value) => {
    if (typeof value !== "string") return value;
    m.spend(value.length / 8);
    try {
      return readJson(value);
    } catch {
      return null;
    }
  },
  indent: (m, value, width, first) => {
    const size = Math.max(m.number(width) || 4, 0);
    m.reserve(size);
    const margin = " ".repeat(size);
    return m.text(value) && (first ? margin : "") + m.join(m.split(value, "\n"), `\n${margin}`);
  },
  dedent: (m, value) => {
    const lines = m.split(value, "\n");
    const margins = lines.filter((line) => line.trim()).map((line) => line.length - line.trimStart().length);
    const margin = margins.reduce((least, each) => Math.min(least, each), margins[0] ?? 0);
    return lines.map((line) => line.slice(margin)).join("\n");
  },
  truncate: (m, value, length, midWord, end) => {
    const [text, size] = [m.text(value), m.number(length) || 255];
    if (text.length <= size) return text;
    const space = midWord ? -1 : text.lastIndexOf(" ", size);
    const kept = sliceText(text, 0, space < 0 ? size : space);
    return kept === text ? text : kept + m.text(end ?? "...");
  },
  wordwrap: (m, value, width) =>
    m
      .split(value, "\n")
      .map((line) => wrap(m, line, m.number(width) || 80))
      .join("\n"),
  codeblock: (m, value, language) => {
    const longest = m.split(value, /[^`]+/).reduce((most, { length }) => Math.max(most, length), 2);
    const fence = "`".repeat(longest + 1);
    return m.join([fence + m.text(language), value, fence], "\n");
  },
};
