// What the computed name of an include can come to, going by the text of its template.

import { remember } from "../../core/model/collections.js";
import type { Expression, LinkNode, Node, Template } from "../../core/model/template.js";
import {
  branchesIn,
  expressionsOf,
  isLink,
  namesBoundBy,
  namesSetBy,
  rootOf,
  walk,
} from "../../core/model/template.js";

export interface NamePattern {
  /** The constant parts of the name, with anything between them. A name that is known in full has one part. */
  parts: string[];
  /** It is one of a list or a mapping, so it need not exist while another does. */
  isOptional?: boolean;
}

/** A variable that is not here can be anything. */
type Variables = Map<string, NamePattern[]>;

export const ANY_NAME: NamePattern = { parts: ["", ""] };
const ANY = [ANY_NAME];

/** Of the patterns of one value, of their parts' characters, and of the variables that are tracked. */
const [MAX_PATTERNS, MAX_LENGTH, MAX_VARIABLES] = [200, 1000, 200];

const PERCENT_FIELD = /%(?:\(\w*\))?[-#0 +\d.]*[a-zA-Z]/;
const BRACE_FIELD = /\{[^{}]*\}/;

export function isAnyName({ parts }: NamePattern): boolean {
  return parts.length > 1 && parts.join("") === "";
}

export function fitsPattern({ parts: [first = "", ...rest] }: NamePattern, name: string): boolean {
  const last = rest.pop();
  if (last === undefined || !name.startsWith(first)) return name === first;
  let end = first.length;
  for (const part of rest) {
    const at = name.indexOf(part, end);
    if (at < 0) return false;
    end = at + part.length;
  }
  return name.slice(end).endsWith(last);
}

function unite(...lists: (readonly NamePattern[])[]): NamePattern[] {
  const all = [...new Map(lists.flat().map((pattern) => [JSON.stringify(pattern.parts), pattern])).values()];
  return all.length > MAX_PATTERNS ? ANY : all;
}

function concatenate(left: readonly NamePattern[], right: readonly NamePattern[]): NamePattern[] {
  const join = (a: NamePattern, b: NamePattern): NamePattern => {
    const joined = [...a.parts.slice(0, -1), `${a.parts.at(-1)}${b.parts[0]}`, ...b.parts.slice(1)];
    const parts = joined.filter((part, at) => part !== "" || at === 0 || at === joined.length - 1);
    return parts.join("*").length > MAX_LENGTH ? ANY_NAME : { parts, isOptional: a.isOptional || b.isOptional };
  };
  return left.length * right.length > MAX_PATTERNS ? ANY : unite(left.flatMap((a) => right.map((b) => join(a, b))));
}

const mark = (patterns: readonly NamePattern[], isOptional: boolean): NamePattern[] =>
  patterns.map(({ parts }) => ({ parts, isOptional }));

const cutAt = (patterns: readonly NamePattern[], field: RegExp): NamePattern[] =>
  patterns.map((pattern) => ({ ...pattern, parts: pattern.parts.flatMap((part) => part.split(field)) }));

/** A list or a mapping has the patterns of all its values. */
function toPatterns({ op, name, args, value, nodes = [] }: Expression, variables: Variables): NamePattern[] {
  const of = (each: Expression | undefined): NamePattern[] => (each ? toPatterns(each, variables) : []);
  const joinAll = (pieces: NamePattern[][]): NamePattern[] => pieces.reduce(concatenate, [{ parts: [""] }]);
  const [first, second] = args;
  switch (op === "operator" || op === "filter" || op === "method" ? `${op} ${name}` : op) {
    case "literal":
      return typeof value === "string" ? [{ parts: [value] }] : value === null ? [] : ANY;
    case "name": {
      const known = variables.get(rootOf(name)) ?? ANY;
      return name.includes(".") ? mark(known, true) : known;
    }
    case "list":
    case "dict":
      // An empty one is there to be filled.
      return first ? mark(unite(...args.filter((_, at) => op === "list" || at % 2).map(of)), true) : ANY;
    case "member":
      return mark(of(first), true);
    case "method get":
      return mark(unite(of(first), of(args[2])), true);
    case "choose":
      return unite(...args.slice(1).map(of));
    case "operator or":
    case "filter default":
      return unite(of(first), of(second));
    case "operator +":
    case "operator ~":
      return args.some((each) => each.op === "list") ? unite(...args.map(of)) : joinAll(args.map(of));
    case "operator %":
    case "filter format":
      return cutAt(of(first), PERCENT_FIELD);
    case "method format":
      return cutAt(of(first), BRACE_FIELD);
    case "filter join":
      if (first?.op !== "list") return ANY;
      return joinAll(first.args.flatMap((item, at) => (at > 0 && second ? [of(second), of(item)] : [of(item)])));
    case "keyword":
    case "filter string":
    case "filter safe":
      return of(first);
    case "capture":
      return joinAll(
        nodes.map((node) =>
          node.type === "text" ? [{ parts: [node.text] }] : node.type === "print" ? of(node.value) : ANY,
        ),
      );
    default:
      return ANY;
  }
}

class Scanner {
  readonly found = new Map<LinkNode, NamePattern[]>();

  /** In Nunjucks, what a loop sets outlives the pass. */
  constructor(readonly loopsLeak: boolean) {}

  #set(variables: Variables, name: string, patterns: NamePattern[]): void {
    if (variables.size < MAX_VARIABLES || variables.has(name)) variables.set(name, patterns);
  }

  #loosen(variables: Variables, names: Iterable<string>): void {
    for (const name of [...names]) if (variables.has(name)) variables.set(name, unite(variables.get(name) ?? [], ANY));
  }

  #visitExpression({ op, name, args, nodes }: Expression, variables: Variables): void {
    if (op === "method" && /^(?:append|extend|insert|update|setdefault)$/.test(name))
      this.#loosen(variables, [rootOf(args[0]?.name ?? "")]);
    for (const argument of args) this.#visitExpression(argument, variables);
    if (nodes) this.visit(nodes, new Map(variables));
  }

  #visitBodies(node: Node, variables: Variables): void {
    if (node.type === "for" && this.loopsLeak)
      walk(node.body.nodes, { node: (each) => this.#loosen(variables, namesSetBy(each)) });
    const ends = branchesIn(node).map(({ nodes }) => {
      const inner = new Map(variables);
      // A parent or a child may have set a block's variables again.
      if (node.type === "block") this.#loosen(inner, inner.keys());
      for (const name of namesBoundBy(node)) inner.delete(name);
      if (node.type === "with")
        for (const value of node.values) this.#set(inner, value.name, toPatterns(value, variables));
      if (node.type === "for" && node.over.op !== "dict" && node.names.length === 1)
        this.#set(
          inner,
          node.names[0] as string,
          node.over.op === "list"
            ? mark(toPatterns(node.over, variables), false)
            : unite(toPatterns(node.over, variables), node.over.op === "name" ? [] : ANY),
        );
      this.visit(nodes, inner);
      return inner;
    });
    if (node.type !== "if") return;
    const [yes = variables, no = new Map(variables)] = ends;
    for (const name of new Set([...variables.keys(), ...yes.keys(), ...no.keys()]))
      if (yes.get(name) !== variables.get(name) || no.get(name) !== variables.get(name))
        this.#set(variables, name, unite(yes.get(name) ?? ANY, no.get(name) ?? ANY));
  }

  visit(nodes: readonly Node[], variables: Variables): void {
    for (const node of nodes) {
      for (const expression of expressionsOf(node)) this.#visitExpression(expression, variables);
      if (isLink(node) && node.choice) this.found.set(node, toPatterns(node.choice, variables));
      if ("body" in node) this.#visitBodies(node, variables);
      const value = node.type === "set" && node.names.length === 1 ? toPatterns(node.value, variables) : ANY;
      for (const name of namesSetBy(node)) this.#set(variables, name, value);
    }
  }
}

const scanned = new WeakMap<readonly Node[], Map<LinkNode, NamePattern[]>>();

/** For each link of a template whose name is no plain string, the patterns that the name is sure to fit one of. */
export function findNamePatterns({ nodes, dialect }: Template): ReadonlyMap<LinkNode, NamePattern[]> {
  return remember(scanned, nodes, () => {
    const scanner = new Scanner(!dialect.syntax);
    let hasChoice = false;
    walk(nodes, {
      node(node) {
        hasChoice ||= isLink(node) && node.choice !== undefined;
      },
    });
    if (hasChoice) scanner.visit(nodes, new Map());
    return scanner.found;
  });
}
