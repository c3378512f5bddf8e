import { branchesIn, type Expression, expressionsOf, type Node, type Range } from "../../core/model/template.js";

/** The lists that are done. Handlebars fills each block as it is read, and the blocks around it need not do that again. */
const filled = new WeakSet<readonly Node[]>();

function fillExpression(expression: Expression, outer: Range): void {
  expression.range ??= outer;
  for (const argument of expression.args) fillExpression(argument, expression.range);
  if (expression.nodes) fillRanges(expression.nodes, expression.range);
}

/** Gives each node and expression that has no range of its own the range of what holds it. */
export function fillRanges(nodes: Node[], outer: Range): Node[] {
  for (const node of filled.has(nodes) ? [] : nodes) {
    node.range ??= outer;
    for (const expression of expressionsOf(node)) fillExpression(expression, node.range);
    for (const branch of branchesIn(node)) filled.add(fillRanges(branch.nodes, node.range));
  }
  return nodes;
}
