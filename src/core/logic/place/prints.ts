// Turns what is printed into text and conditions, where it is made of them.
import type { SyntaxRules } from "../../model/syntaxes.js";
import { type Branch, type Expression, has, type Node, type Position } from "../../model/template.js";
import { isString, toText } from "../locate.js";
import { copyOf } from "../rebuild.js";
import { isConstant, isJoin } from "./fold.js";

export const positionOf = ({ line, range, file, flat }: Position): Position => ({ line, range, file, flat });

/** Whether some of its value is text that the template's author wrote. */
export function holdsText(whole: Expression): boolean {
  const { op, args } = whole;
  if (op === "choose") return args.slice(1).some(holdsText);
  if (op === "filter") return args[0] !== undefined && holdsText(args[0]);
  return isJoin(whole) ? args.some(holdsText) : op === "capture" || isString(whole);
}

/** `"text" | upper` becomes what `{% filter upper %}` is, so that its lines are compared as text. */
function captureFiltered(whole: Expression): Expression {
  const [first, ...rest] = whole.args;
  if (isString(whole)) return { ...positionOf(whole), op: "capture", name: "", args: [], nodes: [toText(whole)] };
  const inner = whole.op === "filter" && first ? captureFiltered(first) : first;
  return inner === first ? whole : copyOf(whole, { args: [inner as Expression, ...rest] });
}

/** The nodes that print a value. Undefined if one plain `print` of it is all there is to say. */
export function spreadPrint(value: Expression, rules: SyntaxRules): Node[] | undefined {
  const { op, args, nodes = [] } = value;
  const [test, yes, no] = args;
  const position = positionOf(value);
  const print = (part: Expression): Node[] =>
    spreadPrint(part, rules) ?? [{ ...positionOf(part), type: "print", value: part }];
  const toBranch = (side: Expression): Branch => ({ line: side.line, nodes: print(side) });
  if (isString(value)) return [toText(value)];
  if (isConstant(value) && value.value === undefined) return [];
  if (isConstant(value) && Number.isSafeInteger(value.value)) return [toText({ ...value, value: String(value.value) })];
  if (!holdsText(value)) return undefined;
  if (op === "choose" && test && yes)
    return isConstant(test)
      ? []
      : [{ ...position, type: "if", test, body: toBranch(yes), otherwise: no && toBranch(no) }];
  // Nunjucks joins an unset value as "undefined", and prints it as nothing.
  if (isJoin(value)) return rules.values === "python" ? args.flatMap(print) : undefined;
  if (op === "filter") {
    const captured = captureFiltered(value);
    return captured === value ? undefined : [{ ...position, type: "print", value: captured }];
  }
  // A heading starts a section only where it is not captured.
  if (has(nodes, ({ type }) => type === "section")) return undefined;
  return rules.isLexical ? [{ ...position, type: "with", values: [], body: { line: value.line, nodes } }] : nodes;
}
