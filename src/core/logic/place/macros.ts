// Puts a macro's body in the place of a call.
import type { SyntaxRules } from "../../model/syntaxes.js";
import { type Expression, has, isLink, listRead, type Node, type NodeOf } from "../../model/template.js";
import { mayBeUnset } from "../effects.js";
import { readsOuterLoop } from "../loops.js";
import { copyNodes } from "../rebuild.js";
import { type Definition, isNumbered, listBetween, numberName, type Read, type Region } from "../variables.js";
import { type Allowance, type Extent, measure } from "./allowance.js";
import { isConstant, toConstant } from "./fold.js";
import { asNodes } from "./movable.js";
import { positionOf } from "./prints.js";

export interface Macro {
  definition: Definition;
  /** With its variables numbered, and all that it calls in place. */
  node: NodeOf<"macro">;
  extent: Extent;
  /** The names that it reads, but for its parameters. */
  names: ReadonlySet<string>;
  hasLinks: boolean;
}

/** Undefined for a macro that calls itself, or that takes any arguments. */
export function toMacro(definition: Definition, node: NodeOf<"macro">): Macro | undefined {
  const isInside = ({ region }: Read): boolean =>
    listBetween(region, undefined).some(({ owner }) => owner === definition.node);
  const names = new Set(listRead([node]));
  if (!readsOuterLoop([node])) names.delete("loop");
  for (const { name } of node.params) names.delete(name);
  if (definition.variable.reads.some(isInside) || names.has("varargs") || names.has("kwargs")) return undefined;
  if (has([node], ({ type }) => type === "block")) return undefined;
  return { definition, node, names, extent: measure([node]), hasLinks: has([node], isLink) };
}

/** Whether a variable around a call would take the place of one that the macro reads. `namesIn` gives those of a region. */
export function isHidden(
  macro: Macro,
  { region }: Read,
  { isLexical }: SyntaxRules,
  namesIn: (region: Region) => ReadonlySet<string>,
): boolean {
  const { definition, names, hasLinks } = macro;
  const around = isLexical
    ? listBetween(region, definition.region).filter(({ isScope }) => isScope)
    : listBetween(region, definition.scope);
  return around
    .map(namesIn)
    .some(
      (own) =>
        [...names].some((name) => name !== "caller" && own.has(name)) || (hasLinks && ![...own].every(isNumbered)),
    );
}

/** The value of each parameter that a call gives. Undefined if the engine would refuse the call. */
function matchArguments({ params }: NodeOf<"macro">, { args }: Expression): Map<string, Expression> | undefined {
  const given = new Map<string, Expression>();
  for (const [at, argument] of args.entries()) {
    const isNamed = argument.op === "keyword";
    const name = isNamed ? params.find((param) => param.name === argument.name)?.name : params[at]?.name;
    if (name === undefined || given.has(name) || (!isNamed && args[at - 1]?.op === "keyword")) return undefined;
    given.set(name, isNamed ? (argument.args[0] as Expression) : argument);
  }
  return given;
}

/** The text that a call gives, as a capture. Undefined if the call must stay. */
export function expandCall(
  macro: Macro,
  call: Expression,
  read: Read,
  rules: SyntaxRules,
  { allowance, isInBook }: { allowance: Allowance; isInBook?: boolean },
): Expression | undefined {
  const given = matchArguments(macro.node, call);
  const caller = call.nodes?.[0] as NodeOf<"macro"> | undefined;
  if (!given || macro.names.has("caller") !== (caller !== undefined)) return undefined;
  // A macro of Nunjucks gives an object, which acts as text only where it is printed.
  if (!rules.isLexical && !read.isPrinted) return undefined;
  // An application's own Nunjucks looks past an unset argument if the parameter has a default.
  const mayLookPast = ({ name, fallback }: NodeOf<"macro">["params"][number]): boolean =>
    fallback !== undefined && mayBeUnset(given.get(name) ?? fallback);
  if (!rules.isLexical && !isInBook && macro.node.params.some(mayLookPast)) return undefined;
  const missing = macro.node.params.filter(({ name }) => !given.has(name));
  const isEarly = (name: string): boolean => missing.some((param) => param.name === name);
  if (missing.some(({ fallback }) => fallback && listRead(asNodes(fallback)).some(isEarly))) return undefined;
  if (!allowance.take(macro.extent, read.region.depth)) return undefined;

  const { params, body } = copyNodes([macro.node])[0] as NodeOf<"macro">;
  const position = positionOf(call);
  const pass = (name: string, value: Expression): Expression => ({
    ...positionOf(value),
    op: "keyword",
    name,
    args: [value],
  });
  const enclose = (values: Expression[], nodes: Node[]): Node => ({
    ...position,
    type: "with",
    values,
    body: { line: call.line, nodes },
  });
  const values = [...given].map(([name, value]) => pass(name, value));
  const defaults = params.flatMap(({ name, fallback = toConstant(call, undefined) }) =>
    given.has(name) ? [] : pass(name, fallback),
  );
  const around: Node[] = [];
  if (caller) {
    const name = numberName("caller", allowance.nextNumber());
    around.push({ ...caller, name });
    values.push(pass("caller", { ...position, op: "name", name, args: [] }));
  }
  // A default may read the arguments, so it is worked out inside them.
  const inner = defaults.every(({ args }) => isConstant(args[0]))
    ? enclose([...values, ...defaults], body.nodes)
    : enclose(values, [enclose(defaults, body.nodes)]);
  return { ...position, op: "capture", name: "", args: [], nodes: [...around, inner] };
}
