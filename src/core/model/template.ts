/** How a template's text is read. */
export interface Dialect {
  /** Prompd's: `{name}` and `[file:path]` insert, and an empty list is false. */
  jinja?: boolean;
  /** `trimBlocks` and `lstripBlocks`. */
  trim?: boolean;
  /** `# System`, `# User` and their kin start sections. */
  headings?: boolean;
}

export interface Expression {
  op: "literal" | "name" | "member" | "list" | "dict" | "choose" | "capture" | "keyword" | Callable;
  /** Of the variable with its members (`user.name`), the keyword, or what is called. */
  name: string;
  args: Expression[];
  line: number;
  value?: string | number | boolean | null;
  nodes?: Node[];
}

type Callable = "operator" | "filter" | "method" | "test" | "function";

export interface Branch {
  line: number;
  nodes: Node[];
}

export type Node = { line: number } & (
  | { type: "text"; text: string }
  | { type: "print"; value: Expression }
  /** `{a.b}`, which is text unless `a` is known. `alone` says that nothing else is on its line. */
  | { type: "slot"; path: string; alone: boolean }
  | { type: "section"; name: string; text: string }
  | { type: "if"; test: Expression; body: Branch; otherwise?: Branch }
  | { type: "for"; names: string[]; over: Expression; body: Branch; otherwise?: Branch }
  | { type: "set"; names: string[]; value: Expression }
  | { type: "macro"; name: string; params: { name: string; fallback?: Expression }[]; body: Branch }
  | { type: "include"; kind: "include" | "ref" | "file"; target: string; optional?: boolean }
  | { type: "script"; id: string; field?: string; inputs: Record<string, string | number | boolean> }
);

export interface Template {
  file: string;
  source: string;
  dialect: Dialect;
  /** The whole source stands on one line of the file, as a quoted string does. */
  flat?: boolean;
  /** The source is data, and no template. */
  literal?: boolean;
  nodes: Node[];
  /** For each `kind:target` that it includes, that template's place in the fragment's list. */
  links: Record<string, number>;
}

/** One file pointing at another. */
export interface Reference {
  file: string;
  written: string;
  target: string;
  /** What is taken from `target`, if that is not the whole file. */
  text?: string;
}

const REFERENCE = /(\{%-?\s*include\s+["']|\{\{-?\s*ref:\s*|\[file:)([^"'{}[\]\n]{1,1000}?)(?=["'\]]|\s{0,9}-?\}\})/g;

export function rewriteReferences(source: string, rewrite: (target: string) => string): string {
  return source.replace(REFERENCE, (_match, opening: string, target: string) => opening + rewrite(target));
}

function expressionsOf(node: Node): Expression[] {
  if (node.type === "print" || node.type === "set") return [node.value];
  if (node.type === "macro") return node.params.flatMap(({ fallback }) => fallback ?? []);
  return node.type === "if" ? [node.test] : node.type === "for" ? [node.over] : [];
}

export interface Visitor {
  node?(node: Node): void;
  expression?(expression: Expression): void;
}

export function walk(nodes: readonly Node[], visitor: Visitor): void {
  const descend = (expression: Expression): void => {
    visitor.expression?.(expression);
    for (const argument of expression.args) descend(argument);
    if (expression.nodes) walk(expression.nodes, visitor);
  };
  for (const node of nodes) {
    visitor.node?.(node);
    for (const expression of expressionsOf(node)) descend(expression);
    if ("body" in node) walk(node.body.nodes, visitor);
    if ("otherwise" in node && node.otherwise) walk(node.otherwise.nodes, visitor);
  }
}

/** `a.b.c`, if that is all that an expression is. */
export function pathOf({ op, name }: Expression): string | undefined {
  return op === "name" ? name : undefined;
}

/** Under this, a context holds the result of one call of a script. A result under the bare id serves every call. */
export function scriptKey({ id, inputs }: Extract<Node, { type: "script" }>): string {
  return `${id} ${JSON.stringify(inputs)}`;
}
