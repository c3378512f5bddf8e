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

/** Whether its value may be unset. */
export function mayBeUnset({ op, name, args }: Expression): boolean {
  if (op === "choose") return args.slice(1).some(mayBeUnset);
  if (op === "operator")
    return name === "and" ? args.some(mayBeUnset) : name === "or" && args.slice(1).some(mayBeUnset);
  if (op === "filter" && /^(?:default|d)$/.test(name)) return args[1] === undefined || mayBeUnset(args[1]);
  if (op === "filter") return /^(?:first|last|random)$/.test(name);
  return op === "keyword" ? args.some(mayBeUnset) : op === "name" || op === "member" || op === "method";
}
