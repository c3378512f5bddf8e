import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import { Spelled } from "../../core/model/spelled.js";
import { conditionsOf } from "../../core/model/traits.js";
import { toComparable } from "../../core/render/conditions.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { usageOf, variablesOf } from "../../core/render/usage.js";
import type { Row, Table } from "./table.js";

/** The columns that say something of the fixture, and are no keys of its context. */
const FIELDS = ["prompt", "name", "tag", "route", "seed"] as const;
type Field = (typeof FIELDS)[number];

export function fieldOf(column: string): Field | undefined {
  return FIELDS.find((field) => field === column.toLowerCase());
}

export function keyOfColumn(column: string): string {
  return column.replace(/^context\./, "");
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A spreadsheet quotes a cell only where it must, so the text alone gives the type. */
function toValue(cell: string, hasDecimalComma: boolean, wantsData: boolean): unknown {
  // The formula with which a spreadsheet is made to keep leading zeros.
  const [, text] = /^="([^"]*)"$/.exec(cell) ?? [];
  if (text !== undefined) return text;
  if (wantsData && /^[[{]/.test(cell)) return parseJsonOr(cell, cell);
  const isTyped =
    NUMBER.test(hasDecimalComma ? cell.replace(",", ".") : cell) || /^(?:true|false)$/.test(toComparable(cell));
  if (!isTyped) return cell;
  const spelled = new Spelled(cell);
  return typeof spelled.value !== "bigint" && String(spelled.value) === cell ? spelled.value : spelled;
}

/** Whether a template loops over a variable, or something reads its members. */
function isTakenApart(prompt: Prompt, key: string): boolean {
  const { uses, tested } = usageOf(prompt);
  return tested.has(key) || uses.some(({ name, path }) => name === key && path !== key);
}

/** Whether a column such as `name` is a variable of the prompt's, which no column `context.name` gives. */
export function isVariable(prompt: Prompt | undefined, columns: readonly string[], column: string): boolean {
  if (!prompt || prompt.errors.length > 0 || fieldOf(column) === "prompt" || columns.includes(`context.${column}`))
    return false;
  return variablesOf(prompt).includes(column) || conditionsOf(prompt).some(({ key }) => key === column);
}

/** An empty cell leaves its key unset. */
export function readRow({ header, delimiter }: Table, { cells }: Row, prompt: Prompt | undefined): Context {
  const entries = header.cells.flatMap((column, at): [string, unknown][] => {
    const [cell = "", field] = [cells[at], fieldOf(column)];
    if (cell === "" || column === "") return [];
    if (field && !isVariable(prompt, header.cells, column))
      return field === "prompt" || field === "name" ? [] : [[SPECIAL[field], cell.trim()]];
    const key = keyOfColumn(column);
    return [[key, toValue(cell, delimiter === ";", prompt !== undefined && isTakenApart(prompt, key))]];
  });
  return Object.fromEntries(entries);
}
