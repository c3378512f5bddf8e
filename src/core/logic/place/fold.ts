// Works out expressions over constants. It knows only what means the same in Python and in JavaScript.
import type { Expression } from "../../model/template.js";
import { isString, joinStrings } from "../locate.js";

export const isConstant = (expression: Expression | undefined): expression is Expression & { op: "literal" } =>
  expression?.op === "literal" && expression.name === "";

export const isJoin = ({ op, name }: Expression): boolean => op === "operator" && name === "~";

export function toConstant({ line, file, range }: Expression, value: Expression["value"]): Expression {
  return { op: "literal", name: "", args: [], value, line, file, range };
}

/** Undefined where the engines differ, as they do on `1 == "1"`. */
function areEqual({ value: a }: Expression, { value: b }: Expression): boolean | undefined {
  const isBlank = (value: unknown): boolean => value === undefined || value === null;
  return typeof a === typeof b ? a === b : isBlank(a) !== isBlank(b) ? false : undefined;
}

function foldOperator(whole: Expression, left: Expression, right: Expression | undefined): Expression | undefined {
  const { name } = whole;
  if (right && isString(left) && isString(right) && (name === "~" || name === "+")) return joinStrings(left, right);
  if (!isConstant(left)) return undefined;
  if (name === "not") return toConstant(whole, !left.value);
  if (name === "and" || name === "or") return Boolean(left.value) === (name === "and") ? right : left;
  if (name === "in" && isString(left) && right?.op === "list" && right.args.every(isString))
    return toConstant(
      whole,
      right.args.some(({ value }) => value === left.value),
    );
  const isEqual = (name === "==" || name === "!=") && isConstant(right) ? areEqual(left, right) : undefined;
  return isEqual === undefined ? undefined : toConstant(whole, isEqual === (name === "=="));
}

/** The arguments are folded already. */
export function fold(whole: Expression): Expression {
  const { op, name, args } = whole;
  const [first, second, third] = args;
  if (op === "operator" && first) return foldOperator(whole, first, second) ?? whole;
  if (!isConstant(first)) return whole;
  const { value } = first;
  if (op === "choose") return (value ? second : third) ?? whole;
  if (op === "test" && !second && (name === "defined" || name === "undefined"))
    return toConstant(whole, (value === undefined) === (name === "undefined"));
  if (op === "test" && !second && name === "none" && value !== undefined) return toConstant(whole, value === null);
  if (op === "filter" && name === "default" && second && !third && second.op !== "keyword" && value !== null)
    return value === undefined ? second : isConstant(second) ? first : whole;
  return whole;
}

/** Only the truth of a condition matters, so `a and true` is `a`. */
export function foldCondition(test: Expression): Expression {
  const [left, right] = test.args;
  if (test.op !== "operator" || !left || !right || (test.name !== "and" && test.name !== "or")) return test;
  const first = foldCondition(left);
  return isConstant(right) && Boolean(right.value) === (test.name === "and")
    ? first
    : { ...test, args: [first, right] };
}
