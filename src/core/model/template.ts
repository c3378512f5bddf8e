import type { ComputedLinks } from "./computed.js";

/** How a template's text is read. The names of the flags are in content hashes. */
export interface Dialect {
  /** Nunjucks, if unset. */
  syntax?: "jinja" | "python-format" | "handlebars";
  /** In Handlebars, whose helpers it has. Mustache has none, and Python's values. */
  flavor?: "dotprompt" | "prompd" | "mustache";
  /** Handlebars' own options. */
  noEscape?: boolean;
  compat?: boolean;
  /** A file that it includes or extends is taken without its front matter. */
  bodyOnly?: boolean;
  /** Nunjucks as Prompd has it: `{name}` and `[file:path]` insert, and an empty list is false. */
  jinja?: boolean;
  /** In Nunjucks, `trimBlocks` and `lstripBlocks` together. */
  trim?: boolean;
  /** `# System`, `# User` and their kin start sections. */
  headings?: boolean;
  trimBlocks?: boolean;
  lstripBlocks?: boolean;
  keepTrailingNewline?: boolean;
}

/** The start and end of something, as offsets in the source of the template that it was parsed from. */
export type Range = [start: number, end: number];

/** Where a node or an expression was written. None of this bears on a render. */
export interface Position {
  line: number;
  range?: Range;
  /** Set by flattening, which mixes the nodes of several files. */
  file?: string;
  /** Set by flattening if the line breaks in its text are not the file's. */
  flat?: boolean;
}

export interface Expression extends Position {
  op: "literal" | "name" | "member" | "list" | "dict" | "choose" | "chain" | "capture" | "keyword" | Callable;
  /**
   * Of the variable with its members (`user.name`), the keyword, or what is called. A chain has its comparisons, with commas. In
   * Jinja, a literal can be a `float` or an `integer` of many digits, a list a `tuple`, and a member an `attribute`.
   */
  name: string;
  args: Expression[];
  value?: string | number | boolean | null;
  /** What is captured. Of a function, the body of its `call` block. */
  nodes?: Node[];
}

type Callable = "operator" | "filter" | "method" | "test" | "function";

/** The function that gives the whole context. */
export const WHOLE_CONTEXT = "@root";
/** The key of the context that holds a conversation's earlier messages. */
export const HISTORY = "@history";
/** As a variable of `with`, it indents each line that the body prints. */
export const INDENT = "@indent";

export interface Branch {
  line: number;
  nodes: Node[];
}

/** Names another template. */
interface Link {
  target: string;
  /** If the name is worked out: what gives it. `target` is then how that is spelt. */
  choice?: Expression;
  /** Set by flattening, where it has replaced `target` with a number. */
  written?: string;
  /** Set by flattening. Each template that `choice` could name has a branch of its own, and this link stands for any other name. */
  isRest?: boolean;
  /** Set by flattening, and put before each name in `links`. A relative name may mean another file in each template. */
  prefix?: string;
}

export type Node = Position &
  (
    | { type: "text"; text: string }
    /** Flattening sets `untrimmed` where it has put a variable's value in place, since trimming never cuts such a value. */
    | { type: "print"; value: Expression; untrimmed?: boolean }
    /** `{a.b}`, which is text unless `a` is known. `alone` says that nothing else is on its line. */
    | { type: "slot"; path: string; alone: boolean }
    | { type: "section"; name: string; text: string }
    | { type: "if"; test: Expression; body: Branch; otherwise?: Branch }
    | {
        type: "for";
        names: string[];
        over: Expression;
        where?: Expression;
        /** In Handlebars, what the author calls the item, as in `as |doc|`. The tree calls it `this`. */
        itemName?: string;
        recursive?: boolean;
        /** Jinja gives `loop` only to a body that mentions it, so an include may lack it. */
        loopless?: boolean;
        body: Branch;
        otherwise?: Branch;
      }
    | { type: "jump"; to: "break" | "continue" }
    /** With no names, only for what the value's calls do. A name with a dot is a member of a namespace. Flattening adds `implied` ones. */
    | { type: "set"; names: string[]; value: Expression; implied?: boolean }
    /** These are set further down, and until then Jinja reads them as unset. */
    | { type: "hide"; names: string[] }
    /** What is set in it stays in it. Its variables are the keywords `values`. */
    | { type: "with"; values: Expression[]; body: Branch }
    | { type: "macro"; name: string; params: { name: string; fallback?: Expression }[]; body: Branch }
    | { type: "block"; name: string; scoped?: boolean; required?: boolean; body: Branch }
    /** `blind` is set for Jinja's `without context`. Bundles hold that name. */
    | (Link & { type: "include"; kind: "include" | "ref" | "file"; optional?: boolean; blind?: boolean })
    | (Link & { type: "extends" })
    /** `*` stands for the whole module. */
    | (Link & { type: "import"; names: [name: string, alias: string][]; blind?: boolean })
    /** Code that we cannot follow. It prints as `«source»`, unless the context has a value under that name. */
    | { type: "opaque"; source: string }
    /** What was written here and is not in the tree, although it may matter. It prints nothing, and makes an edit to it a change. */
    | { type: "unread"; source: string }
    | { type: "script"; id: string; field?: string; inputs: Record<string, string | number | boolean> }
  );

export type NodeOf<T extends Node["type"]> = Extract<Node, { type: T }>;
export type LinkNode = NodeOf<"include" | "extends" | "import">;

export function isLink(node: Node): node is LinkNode {
  return "target" in node;
}

/** Under this, a template's `links` has the template of that name. */
export function linkKey(node: LinkNode, target = node.target): string {
  return `${node.type === "include" ? node.kind : "include"}:${node.prefix ?? ""}${target}`;
}

function listNames({ op, args, value }: Expression): string[] {
  if (op === "literal") return typeof value === "string" ? [value] : [];
  return op === "list" || op === "choose" ? args.slice(op === "list" ? 0 : 1).flatMap(listNames) : [];
}

/** The names that a link can come to, as far as they are written in it. */
export function targetsOf({ target, choice }: LinkNode): string[] {
  return choice ? listNames(choice) : [target];
}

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
  /** Set on the first template of a list in which some name is computed. */
  computed?: ComputedLinks;
  /** Set by flattening: the variables of its top level that other texts of the prompt read or set. */
  shared?: readonly string[];
  /** Set by flattening if promptbook renders it, and no application's own engine. */
  isInBook?: boolean;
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

const JINJA_REFERENCE = /(\{%[-+]?\s*(?:include|extends|import|from)\s+["'])([^"'{}[\]\n]{1,1000})(?=["'])/g;

export function rewriteReferences(source: string, rewrite: (target: string) => string, dialect: Dialect = {}): string {
  return source.replace(
    dialect.syntax ? JINJA_REFERENCE : REFERENCE,
    (_match, opening: string, target: string) => opening + rewrite(target),
  );
}

/** What one type of node holds, and what it does to variables. */
interface NodeRules<N> {
  expressions?(node: N): Expression[];
  /** The variables that it sets where it stands. */
  sets?(node: N): string[];
  /** The variables that only its body has. */
  binds?(node: N): string[];
}

const listChoice = ({ choice }: Link): Expression[] => (choice ? [choice] : []);

const NODES: { [T in Node["type"]]: NodeRules<NodeOf<T>> } = {
  text: {},
  print: { expressions: ({ value }) => [value] },
  slot: {},
  section: {},
  if: { expressions: ({ test }) => [test] },
  for: { expressions: ({ over, where }) => (where ? [over, where] : [over]), binds: ({ names }) => [...names, "loop"] },
  jump: {},
  set: { expressions: ({ value }) => [value], sets: ({ names }) => names },
  hide: { sets: ({ names }) => names },
  with: { expressions: ({ values }) => values, binds: ({ values }) => values.map(({ name }) => name) },
  macro: {
    expressions: ({ params }) => params.flatMap(({ fallback }) => fallback ?? []),
    sets: ({ name }) => [name],
    binds: ({ params }) => params.map(({ name }) => name),
  },
  block: {},
  include: { expressions: listChoice },
  extends: { expressions: listChoice },
  import: { expressions: listChoice, sets: ({ names }) => names.map(([, alias]) => alias) },
  opaque: {},
  unread: {},
  script: {},
};

const rulesFor = (node: Node): NodeRules<Node> => NODES[node.type];

export function expressionsOf(node: Node): Expression[] {
  return rulesFor(node).expressions?.(node) ?? [];
}

export function branchesIn(node: Node): Branch[] {
  if (!("body" in node)) return [];
  return "otherwise" in node && node.otherwise ? [node.body, node.otherwise] : [node.body];
}

/** The variables that a node sets where it stands. */
export function namesSetBy(node: Node): string[] {
  return rulesFor(node).sets?.(node) ?? [];
}

/** The variables that it has for its body alone. */
export function namesBoundBy(node: Node): string[] {
  return rulesFor(node).binds?.(node) ?? [];
}

/** The variables and functions that some nodes read, at any depth, once for each time. */
export function listRead(nodes: readonly Node[]): string[] {
  const names: string[] = [];
  walk(nodes, {
    node: (node) => void (node.type === "slot" && names.push(rootOf(node.path))),
    expression: ({ op, name }) => void ((op === "name" || op === "function") && names.push(rootOf(name))),
  });
  return names;
}

/** The variables that are set anywhere in some nodes, once for each time. */
export function listSet(nodes: readonly Node[]): string[] {
  const names: string[] = [];
  walk(nodes, { node: (node) => void names.push(...namesSetBy(node)) });
  return names;
}

/** Whether any node, at any depth, passes the test. */
export function has(nodes: readonly Node[], test: (node: Node) => boolean): boolean {
  let found = false;
  walk(nodes, {
    node(node) {
      found ||= test(node);
    },
  });
  return found;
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
    for (const branch of branchesIn(node)) walk(branch.nodes, visitor);
  }
}

/** `a.b.c`, if that is all that an expression is. */
export function pathOf({ op, name }: Expression): string | undefined {
  return op === "name" ? name : undefined;
}

/** The variable that an expression starts from: `a.b` in `a.b | upper`. */
export function firstPath(expression: Expression): string | undefined {
  return pathOf(expression) ?? (expression.args[0] && firstPath(expression.args[0]));
}

export function rootOf(path: string): string {
  const dot = path.indexOf(".");
  return dot < 0 ? path : path.slice(0, dot);
}

/** Under this, a context holds the result of one call of a script. A result under the bare id serves every call. */
export function scriptKey({ id, inputs }: Extract<Node, { type: "script" }>): string {
  return `${id} ${JSON.stringify(inputs)}`;
}

/** Whether an opaque node is a variable, and not a call or a marker between pieces. */
export function namesValue(source: string): boolean {
  return /^[\p{L}_$@][\p{L}\p{N}_.]*$/u.test(source) && !/^(?:or|else|end)$/.test(source);
}
