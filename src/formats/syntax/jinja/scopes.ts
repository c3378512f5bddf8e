// Jinja settles where a variable lives when it compiles. Some of the results cannot be had by looking names up while rendering.

import { fail } from "../../../core/model/diagnostic.js";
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
 * unset, whatever the context holds. `outer` has the names that each scope around this one mentions.
 */
export function settleScopes(nodes: Node[], file: string, outer: readonly ReadonlySet<string>[] = []): void {
  const known = new Set<string>();
  const isKnown = (name: string): boolean => known.has(name) || outer.some((names) => names.has(name));
  const [early, inMacros, certain] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const hidden: string[] = [];
  let hasParent = false;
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
      else if (node.type !== "block")
        for (const name of listRead([node])) (node.type === "macro" ? inMacros : early).add(name);
      hasParent ||= node.type === "extends";
      for (const name of namesSetBy(node).map(rootOf)) {
        // Macros may call each other in any order.
        const isEarly = early.has(name) || (inMacros.has(name) && node.type !== "macro");
        if (isCertain && isEarly && !isKnown(name)) hidden.push(name);
        if (isCertain) certain.add(name);
        known.add(name);
      }
    }
  };
  visit(nodes, true);
  for (const scope of inner)
    settleScopes(scope.nodes, file, scope.isApart ? [] : [...outer, known, new Set(scope.bound)]);
  const line = nodes[0]?.line ?? 1;
  // A child's macros keep the value that a variable of its top level had, whatever a parent sets later.
  for (const name of hasParent ? inMacros : []) {
    if (isKnown(name) && !certain.has(name))
      nodes.unshift({ type: "set", names: [name], value: { op: "name", name, args: [], line }, line });
  }
  if (hidden.length === 0) return;
  const scoped = findScoped(nodes);
  if (scoped)
    fail(
      "bad-template",
      `\`${hidden[0]}\` is read above its \`set\`, and in Jinja2 this block sees another value of it than the text around.`,
      { file, line: scoped.line, fix: "Move the `set` up, or give that variable a name of its own." },
    );
  nodes.unshift({ type: "hide", names: hidden, line });
}

function findScoped(nodes: readonly Node[]): Node | undefined {
  let found: Node | undefined;
  walk(nodes, {
    node(node) {
      if (node.type === "block" && node.scoped) found ??= node;
    },
  });
  return found;
}

/** Whether a loop's body gets `loop`. */
export function needsLoop(nodes: readonly Node[]): boolean {
  return findScoped(nodes) !== undefined || listRead(nodes).includes("loop");
}
