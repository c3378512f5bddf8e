// The conditions that lead to a place in a template, in the author's words.
import { make } from "../../../core/logic/trace.js";
import type { Expression, Node } from "../../../core/model/template.js";
import { spellExpression } from "../../../core/template/spell.js";
import { bodiesOf } from "./units.js";

/** A node around some others, and which of its bodies they are in. */
export interface Step {
  node: Node;
  body: number;
}

const OPPOSITES: Record<string, string> = { "==": "!=", "!=": "==", "===": "!==", "!==": "===" };

const isOperator = ({ op, name }: Expression, sign: string): boolean => op === "operator" && name === sign;

function negate(test: Expression): Expression {
  if (isOperator(test, "not")) return test.args[0] as Expression;
  const opposite = test.op === "operator" ? OPPOSITES[test.name] : undefined;
  return opposite ? { ...test, name: opposite } : make("operator", "not", test);
}

const splitAtAnd = (test: Expression): Expression[] =>
  isOperator(test, "and") ? test.args.flatMap(splitAtAnd) : [test];

/** `mode != "a"` goes without saying where `mode == "b"` holds. */
function isImplied(test: Expression, all: readonly Expression[]): boolean {
  const variableOf = ({ args: [left, right] }: Expression): string | undefined =>
    left && right?.op === "literal" ? spellExpression(left) : undefined;
  const variable = isOperator(test, "!=") ? variableOf(test) : undefined;
  return variable !== undefined && all.some((other) => isOperator(other, "==") && variableOf(other) === variable);
}

export const isElse = ({ node, body }: Step): boolean =>
  (node.type === "if" || node.type === "for") && body === bodiesOf(node).length - 1;

function describeStep(step: Step): (Expression | string)[] {
  const { node } = step;
  if (node.type === "if") return splitAtAnd(isElse(step) ? negate(node.test) : node.test);
  if (node.type === "macro") return [`in the macro ${node.name}`];
  if (node.type === "set") return node.names.length > 0 ? [`in ${node.names.join(", ")}`] : [];
  if (node.type !== "for") return [];
  const over = spellExpression(node.over);
  if (isElse(step)) return [`when ${over} is empty`];
  return [`for each ${node.names.join(", ")} in ${over}`, ...(node.where ? splitAtAnd(node.where) : [])];
}

/** Such as `for each order in orders`, `when order.late`. */
export function listConditions(steps: readonly Step[]): string[] {
  const all = steps.flatMap(describeStep);
  const tests = all.filter((each) => typeof each !== "string");
  return all.flatMap((each) => {
    if (typeof each === "string") return each;
    const needsBrackets = tests.length > 1 && (isOperator(each, "or") || each.op === "choose");
    return isImplied(each, tests) ? [] : `when ${needsBrackets ? `(${spellExpression(each)})` : spellExpression(each)}`;
  });
}
