// What stands inside a tag: paths, literals, and the helpers that give a value.

import { own } from "../../../core/model/collections.js";
import type { Dialect, Expression } from "../../../core/model/template.js";
import { HISTORY } from "../../../core/model/template.js";
import { count } from "../../../core/model/wording.js";
import type * as AST from "./ast.js";
import { isScoped, literal, make, readPath, type Scope } from "./scope.js";

/** The place in a template that is being read. */
export interface Site {
  scope: Scope;
  dialect: Dialect;
  fail(node: AST.Node, message: string, fix: string): never;
}

type Named = ReadonlyMap<string, Expression>;

interface Helper {
  /** How many arguments it takes, if that is fixed. */
  takes?: number;
  lower(args: Expression[], named: Named): Expression;
}

const UNSET = literal(undefined);
const operator = (name: string): Helper => ({ takes: 2, lower: (args) => make("operator", name, ...args) });
const filter = (name: string): Helper => ({ takes: 1, lower: (args) => make("filter", name, ...args) });
const chain = (name: string): Helper => ({
  lower: ([first = UNSET, ...rest]) => rest.reduce((a, b) => make("operator", name, a, b), first),
});
/** With no argument, the engine's helper is given its own options. */
const mark = (name: string): Helper => ({
  lower: ([value = literal("[object Object]")]) => make("function", name, value),
});

const BUILT_IN: Record<string, Helper> = {
  lookup: { takes: 2, lower: (args) => make("member", "", ...args) },
  log: { lower: () => literal("") },
};

const HELPERS: Record<NonNullable<Dialect["flavor"]>, Record<string, Helper>> = {
  mustache: {},
  dotprompt: {
    ...BUILT_IN,
    role: mark("role"),
    section: mark("section"),
    history: { lower: () => make("function", "history", make("name", HISTORY)) },
    media: {
      takes: 0,
      lower: (_args, named) =>
        make("function", "media", named.get("url") ?? UNSET, ...[named.get("contentType") ?? []].flat()),
    },
    json: {
      takes: 1,
      lower: (args, named) => make("filter", "tojson", ...args, ...[named.get("indent") ?? []].flat()),
    },
  },
  prompd: {
    ...BUILT_IN,
    lower: filter("lower"),
    upper: filter("upper"),
    title: filter("title"),
    eq: operator("==="),
    ne: operator("!=="),
    and: chain("and"),
    or: chain("or"),
    not: { takes: 1, lower: (args) => make("operator", "not", ...args) },
    includes: { takes: 2, lower: (args) => make("operator", "in", ...args.toReversed()) },
  },
};

export function findHelper(name: string | undefined, { flavor }: Dialect): Helper | undefined {
  return name === undefined ? undefined : own(flavor ? HELPERS[flavor] : BUILT_IN, name);
}

function toPath(node: AST.Node, site: Site): AST.PathExpression {
  if (node.type === "PathExpression" && (node as AST.PathExpression).parts.every((part) => typeof part === "string"))
    return node as AST.PathExpression;
  if (!("original" in node) || node.type === "PathExpression")
    return site.fail(node, "Handlebars 4 has no such expression.", "Write a path, a literal, or (helper arguments).");
  // A literal at the start of a tag is a name.
  const original = String(node.original);
  return {
    ...node,
    type: "PathExpression",
    data: false,
    depth: 0,
    parts: [original],
    original,
  };
}

/** The helper that a tag may mean. Undefined if it can only be a path. */
export function nameOfCall({ path }: AST.Call, site: Site): string | undefined {
  const { parts, data, original } = toPath(path, site);
  const isSimple = parts.length === 1 && !data && !isScoped({ original }) && !site.scope.params.has(original);
  return isSimple ? original : undefined;
}

export function readNamed({ hash }: AST.Arguments, site: Site): Map<string, Expression> {
  return new Map(hash?.pairs.map(({ key, value }) => [key, readValue(value, site)]));
}

export function readArguments(call: AST.Call, site: Site, takes?: number): Expression[] {
  const { params } = call;
  if (takes !== undefined && params.length !== takes) {
    const name = nameOfCall(call, site);
    const fix = params.length === 0 ? `For a variable of that name, write this.${name}` : "Correct the call.";
    site.fail(call, `The helper \`${name}\` takes ${count(takes, "argument")}, and is given ${params.length}.`, fix);
  }
  return params.map((param) => readValue(param, site));
}

export function hasArguments({ params, hash }: AST.Call): boolean {
  return params.length > 0 || hash !== undefined;
}

/** A helper that only the application has. */
export function toHole(call: AST.Call, site: Site, sign = ""): Expression {
  const keywords = [...readNamed(call, site)].map(([key, value]) => make("keyword", key, value));
  return make("function", sign + toPath(call.path, site).original, ...readArguments(call, site), ...keywords);
}

export function readCall(call: AST.Call, site: Site): Expression {
  // Prompd has no list of helpers, so there `{{title}}` alone is a variable.
  const isVariable = site.dialect.flavor === "prompd" && !hasArguments(call);
  const helper = isVariable ? undefined : findHelper(nameOfCall(call, site), site.dialect);
  if (helper) return helper.lower(readArguments(call, site, helper.takes), readNamed(call, site));
  if (hasArguments(call) || call.type === "SubExpression") return toHole(call, site);
  return readPath(toPath(call.path, site), site.scope, site.dialect);
}

export function readValue(node: AST.Node, site: Site): Expression {
  if (node.type === "SubExpression") return readCall(node as AST.Call, site);
  if (/^(?:String|Number|Boolean|Null|Undefined)Literal$/.test(node.type)) return literal((node as AST.Literal).value);
  return readPath(toPath(node, site), site.scope, site.dialect);
}
