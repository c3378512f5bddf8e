// Jinja settles where a variable lives when it compiles. Two of the results cannot be had by looking names up while rendering.
import { type Expression, expressionsOf, type Node, rootOf, walk } from "../../../core/model/template.js";

function listRead(expression: Expression): string[] {
  const own = expression.op === "name" || expression.op === "function" ? [rootOf(expression.name)] : [];
  return [...own, ...expression.args.flatMap(listRead)];
}

function listSet(node: Node): string[] {
  if (node.type === "set") return node.names;
  return node.type === "macro" ? [node.name] : node.type === "import" ? node.names.map(([, alias]) => alias) : [];
}

function listCaptures({ nodes, args }: Expression): Node[][] {
  return [...(nodes ? [nodes] : []), ...args.flatMap(listCaptures)];
}

function listBound(node: Node): string[] {
  if (node.type === "for") return [...node.names, "loop"];
  if (node.type === "with") return node.values.map(({ name }) => name);
  return node.type === "macro" ? node.params.map(({ name }) => name) : [];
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
      for (const name of here.flatMap(listRead)) known.add(name);
      const branches =
        "body" in node ? [node.body, ...("otherwise" in node && node.otherwise ? [node.otherwise] : [])] : [];
      const scopes = [
        ...expressions.flatMap(listCaptures),
        ...(node.type === "if" ? [] : branches.map((each) => each.nodes)),
      ];
      for (const each of scopes) inner.push({ nodes: each, bound: listBound(node), isApart: node.type === "block" });
      if (node.type === "if") for (const branch of branches) visit(branch.nodes, false);
      else if (node.type !== "block") for (const name of listMentioned([node])) early.add(name);
      for (const name of listSet(node).map(rootOf)) {
        if (isCertain && !known.has(name) && early.has(name) && node.type !== "macro") hidden.push(name);
        known.add(name);
      }
    }
  };
  visit(nodes, true);
  for (const scope of inner) settleScopes(scope.nodes, scope.isApart ? undefined : new Set([...known, ...scope.bound]));
  if (hidden.length > 0) nodes.unshift({ type: "hide", names: hidden, line: nodes[0]?.line ?? 1 });
}

/** The variables that some nodes read, at any depth. */
export function listMentioned(nodes: readonly Node[]): Set<string> {
  const names = new Set<string>();
  walk(nodes, {
    node: (node) => void (node.type === "block" && node.scoped && names.add("loop")),
    expression: ({ op, name }) => void ((op === "name" || op === "function") && names.add(rootOf(name))),
  });
  return names;
}
