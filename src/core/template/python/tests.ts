import { Loop } from "../loop.js";
import { Callable } from "../machine.js";
import { OPERATORS } from "./operators.js";
import { isFloat, isIndexed, isSequence, lack, Markup, Method, numberOf, textOf } from "./types.js";
import { type Builtin, define, type Values } from "./values.js";

const operate = (m: Values, sign: string, a: unknown, b: unknown): unknown => OPERATORS[sign]?.(m, a, b);
const is = (test: (value: unknown) => boolean): Builtin => define("", (_m, value) => test(value));
const hasItems = (value: unknown): boolean =>
  value === undefined || value instanceof Map || textOf(value) !== undefined;

export const isLower = (text: string): boolean => /\p{Lowercase}/u.test(text) && !/[\p{Uppercase}\p{Lt}]/u.test(text);
export const isUpper = (text: string): boolean => /\p{Uppercase}/u.test(text) && !/[\p{Lowercase}\p{Lt}]/u.test(text);

/** Tests that are an operator by another name. */
const COMPARISONS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["==", "!=", "<", "<=", ">", ">=", "in"].map((sign) => [sign, sign])),
  eq: "==",
  equalto: "==",
  ne: "!=",
  lt: "<",
  lessthan: "<",
  le: "<=",
  gt: ">",
  greaterthan: ">",
  ge: ">=",
};

export const TESTS: Record<string, Builtin> = {
  ...Object.fromEntries(
    Object.entries(COMPARISONS).map(([name, sign]) => [name, define("other?!", (m, a, b) => operate(m, sign, a, b))]),
  ),
  defined: is((value) => value !== undefined),
  undefined: is((value) => value === undefined),
  none: is((value) => value === null),
  true: is((value) => value === true),
  false: is((value) => value === false),
  boolean: is((value) => typeof value === "boolean"),
  number: is((value) => numberOf(value) !== undefined),
  float: is(isFloat),
  integer: is((value) => typeof value === "bigint" || Number.isInteger(value)),
  string: is((value) => textOf(value) !== undefined),
  escaped: is((value) => value instanceof Markup),
  mapping: is((value) => value instanceof Map),
  sequence: is((value) => hasItems(value) || isIndexed(value)),
  iterable: is((value) => hasItems(value) || isSequence(value) || value instanceof Loop),
  callable: is((value) => value === undefined || [Callable, Method, Loop].some((type) => value instanceof type)),
  lower: define("", (m, value) => isLower(m.text(value))),
  upper: define("", (m, value) => isUpper(m.text(value))),
  odd: define("", (m, value) => m.equal(operate(m, "%", value, 2), 1)),
  even: define("", (m, value) => m.equal(operate(m, "%", value, 2), 0)),
  divisibleby: define("num!", (m, value, by) => m.equal(operate(m, "%", value, by), 0)),
  sameas: define("other?!", (_m, a, b) => {
    const isInterned = typeof a === "string" || (typeof a === "number" && (isFloat(a) || a > 256 || a < -5));
    return a === b && isInterned ? lack("`sameas` on two equal values") : a === b && a !== undefined;
  }),
};
