import type { Branch, Expression, Node } from "../model/template.js";

/** A property, since a WeakMap of millions of copies is slow. JSON leaves it out. */
const ORIGIN = Symbol("origin");

type Copy = { [ORIGIN]?: object };

/** The branch, expression or text of the parsed template that this one is a copy of. A render reports that one. */
export function originOf(mark: object): object {
  return (mark as Copy)[ORIGIN] ?? mark;
}

export function copyOf<T extends object>(original: T, changes: Partial<T>): T {
  const copy: T & Copy = Object.assign({}, original, changes);
  copy[ORIGIN] = originOf(original);
  return copy;
}

/** A changed copy that is its own origin. */
export function deriveFrom<T extends object>(original: T, changes: Partial<T>): T {
  const { [ORIGIN]: _, ...rest } = original as T & Copy;
  return Object.assign(rest as T, changes);
}

export interface Rebuilder {
  expression(expression: Expression): Expression;
  nodes(nodes: readonly Node[]): Node[];
}

/** A node whose own expressions and bodies have gone through a rebuilder. */
export function rebuild(node: Node, { expression, nodes }: Rebuilder): Node {
  const branch = (each: Branch): Branch => copyOf(each, { nodes: nodes(each.nodes) });
  switch (node.type) {
    case "print":
    case "set":
      return { ...node, value: expression(node.value) };
    case "if":
      return {
        ...node,
        test: expression(node.test),
        body: branch(node.body),
        otherwise: node.otherwise && branch(node.otherwise),
      };
    case "for": {
      const { over, where, body, otherwise } = node;
      return {
        ...node,
        over: expression(over),
        where: where && expression(where),
        body: branch(body),
        otherwise: otherwise && branch(otherwise),
      };
    }
    case "with":
      return { ...node, values: node.values.map(expression), body: branch(node.body) };
    case "macro": {
      const params = node.params.map(({ name, fallback }) => ({ name, fallback: fallback && expression(fallback) }));
      return { ...node, params, body: branch(node.body) };
    }
    case "block":
      return { ...node, body: branch(node.body) };
    case "include":
    case "extends":
    case "import":
      return node.choice ? { ...node, choice: expression(node.choice) } : { ...node };
    case "text":
      return copyOf(node, {});
    case "slot":
    case "section":
    case "jump":
    case "hide":
    case "opaque":
    case "unread":
    case "script":
      return { ...node };
  }
}

/** An expression whose arguments and captured text have gone through a rebuilder. */
export function rebuildInside(whole: Expression, { expression, nodes }: Rebuilder): Expression {
  return copyOf(whole, { args: whole.args.map(expression), nodes: whole.nodes && nodes(whole.nodes) });
}

const copier: Rebuilder = {
  expression: (each) => rebuildInside(each, copier),
  nodes: (nodes) => nodes.map((node) => rebuild(node, copier)),
};

/** Deep copies, for what is put in several places. */
export const { expression: copyExpression, nodes: copyNodes } = copier;
