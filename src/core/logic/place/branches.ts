// `{% if a %}{% set rule = "x" %}{% else %}{% set rule = "y" %}{% endif %}` becomes `{% set rule = "x" if a else "y" %}`. The variable then
// has one definition, which can be put in place as text under its condition.
import { type Branch, type Expression, listRead, listSet, type Node, type NodeOf } from "../../model/template.js";
import { copyExpression, copyOf } from "../rebuild.js";
import { asNodes } from "./movable.js";
import { holdsText, positionOf } from "./prints.js";

export interface Hoisting {
  /** Whether a variable has several possible values, and is only ever printed. */
  isPrinted(name: string): boolean;
  /** Whether an expression gives the same each time, and does nothing else. */
  isRepeatable(expression: Expression): boolean;
  /** Whether `set a = a` changes nothing, so that a branch that leaves the variable alone may have one. */
  isLexical: boolean;
}

/** The `set` that a branch starts with. */
function findSet(branch: Branch | undefined, { isPrinted, isRepeatable }: Hoisting): NodeOf<"set"> | undefined {
  const node = branch?.nodes.find(({ type }) => type !== "text");
  if (node?.type !== "set" || node.names.length !== 1) return undefined;
  return isPrinted(node.names[0] as string) && isRepeatable(node.value) ? node : undefined;
}

/** Undefined if the condition starts with no such `set`. */
export function hoistSet(node: NodeOf<"if">, hoisting: Hoisting): Node[] | undefined {
  const { test, body, otherwise } = node;
  const found = [findSet(body, hoisting), findSet(otherwise, hoisting)];
  const first = found.find((each) => each && holdsText(each.value));
  const name = first?.names[0];
  if (!first || !name || !hoisting.isRepeatable(test) || listRead(asNodes(test)).includes(name)) return undefined;
  const sets = found.map((each) => (each?.names[0] === name ? each : undefined));
  const keepsValue = (branch: Branch | undefined): boolean =>
    hoisting.isLexical && !listSet(branch?.nodes ?? []).includes(name);
  if (![body, otherwise].every((branch, at) => sets[at] ?? keepsValue(branch))) return undefined;

  const sides = sets.map((each): Expression => each?.value ?? { ...positionOf(first), op: "name", name, args: [] });
  const value: Expression = { ...positionOf(node), op: "choose", name: "", args: [copyExpression(test), ...sides] };
  const without = (branch: Branch): Branch =>
    copyOf(branch, { nodes: branch.nodes.filter((each) => !sets.some((set) => set === each)) });
  const rest = { ...node, body: without(body), otherwise: otherwise && without(otherwise) };
  const isEmpty = rest.body.nodes.length === 0 && !rest.otherwise?.nodes.length;
  return [{ ...first, value }, ...(isEmpty ? [] : [rest])];
}
