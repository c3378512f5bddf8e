// Jinja settles where a variable lives when it compiles. Two of the results cannot be had by looking names up while rendering.
import {
  branchesIn,
  type Expression,
  expressionsOf,
  listRead,
  type Node,
  namesBoundBy,
  namesSetBy,
  rootOf,
  walk,
} from "../../../core/model/template.js";

function listReadHere(expression: Expression): string[] {
  const own = expression.op === "name" || expression.op === "function" ? [rootOf(expression.name)] : [];
  return [...own, ...expression.args.flatMap(listReadHere)];
}

function listCaptures({ nodes, args }: Expression): Node[][] {
  return [...(nodes ? [nodes] : []), ...args.flatMap(listCaptures)];
}

/**
 * A variable whose first mention in a scope is a plain `set` belongs to that scope from its start. A loop above the `set` finds it
 * unset, whatever the context holds. `outer` are the names that the scopes around this one mention.
 */
export function settleScopes(nodes: Node[], outer: ReadonlySet<string> = new Set()): void {
  const known = new Set(outer);
  const [early, hidden] = [new Set<string>(), [] as string[]];
  const inner: { nodes: Node[]; bound: string[]; isApart: boolean }[] = [];
  const visit = (list: readonly Node[], isCertain: boolean): void => {
    for (const node of list) {
      const expressions = expressionsOf(node);
      const here = node.type === "macro" ? [] : node.type === "for" ? [node.over] : expressions;
      for (const name of here.flatMap(listReadHere)) known.add(name);
      const branches = branchesIn(node);
      const scopes = [
        ...expressions.flatMap(listCaptures),
        ...(node.type === "if" ? [] : branches.map((each) => each.nodes)),
      ];
      for (const each of scopes) inner.push({ nodes: each, bound: namesBoundBy(node), isApart: node.type === "block" });
      if (node.type === "if") for (const branch of branches) visit(branch.nodes, false);
      else if (node.type !== "block") for (const name of listRead([node])) early.add(name);
      for (const name of namesSetBy(node).map(rootOf)) {
        if (isCertain && !known.has(name) && early.has(name) && node.type !== "macro") hidden.push(name);
        known.add(name);
      }
    }
  };
  visit(nodes, true);
  for (const scope of inner) settleScopes(scope.nodes, scope.isApart ? undefined : new Set([...known, ...scope.bound]));
  if (hidden.length > 0) nodes.unshift({ type: "hide", names: hidden, line: nodes[0]?.line ?? 1 });
}

/** Whether a loop's body gets `loop`. */
export function needsLoop(nodes: readonly Node[]): boolean {
  let hasScoped = false;
  walk(nodes, {
    node(node) {
      if (node.type === "block" && node.scoped) hasScoped = true;
    },
  });
  return hasScoped || listRead(nodes).includes("loop");
}
