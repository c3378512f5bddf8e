// What working out an expression may do besides giving a value.
import type { Expression } from "../model/template.js";

/** The methods of texts and mappings that change nothing. */
const READING =
  /^(?:get|items|keys|values|[lr]?strip|r?split|splitlines|join|format|replace|upper|lower|title|capitalize|count|index|find|(?:starts|ends)[wW]ith|includes|trim|to(?:Upper|Lower)Case|is[a-z]{5,7})$/;

/** Whether this one call, its arguments aside, may change a value or give another result each time. */
export function mayHaveEffect({ op, name }: Expression): boolean {
  if (op === "function") return name !== "range";
  return op === "method" ? !READING.test(name) : op === "filter" && /^(?:random|shuffle|sample)$/.test(name);
}
