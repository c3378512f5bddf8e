import type { Expression, NodeOf } from "../model/template.js";
import { type Frame, HIDDEN } from "./frame.js";
import { Loop } from "./loop.js";
import { Attributes, Callable, type Keywords } from "./machine.js";
import { defineMacro } from "./macros.js";
import type { Run } from "./run.js";

const NONE: Keywords = new Map();

/** A flat key such as `user.name` wins over the path, as it does for `${user.name}`. */
export function read({ m }: Run, path: string, frame: Frame): unknown {
  const keys = path.includes(".") ? path.split(".") : undefined;
  const root = keys?.[0] ?? path;
  const local = frame.find(root);
  let value = local ? local.values.get(root) : frame.blind ? undefined : m.input(root);
  if (value === HIDDEN) value = undefined;
  if (!keys) return value;
  const flat = local || frame.blind ? undefined : m.input(path);
  if (flat !== undefined && flat !== null) return flat;
  for (let at = 1; at < keys.length; at++) value = m.attribute(value, keys[at] as string, path);
  return value;
}

/** In Nunjucks, the caller works out the defaults, and what a macro does not take is dropped. */
function callByName(run: Run, expression: Expression, frame: Frame): unknown {
  const { name, args } = expression;
  const values = args.filter(({ op }) => op !== "keyword").map((each) => evaluate(run, each, frame));
  const macro = run.macros.get(name);
  if (!macro) return run.m.apply(expression, values, NONE);
  for (const argument of args) run.out.strings.note(argument, run.m.template);
  const bound = macro.node.params.map((param, at) => {
    const given = args.find((each) => each.op === "keyword" && each.name === param.name) ?? param.fallback;
    return at < values.length ? values[at] : given && evaluate(run, given, frame);
  });
  return macro.callable.call(bound, NONE);
}

/** `a < b < c`, which stops at the first that fails. */
function compareAll(run: Run, expression: Expression, frame: Frame): boolean {
  const { name, args } = expression;
  let left = evaluate(run, args[0] as Expression, frame);
  return name.split(",").every((comparison, at) => {
    const [first, second] = [left, evaluate(run, args[at + 1] as Expression, frame)];
    left = second;
    const pair = { ...expression, op: "operator" as const, args: args.slice(at, at + 2) };
    const holds = run.m.apply({ ...pair, name: comparison.replace("not ", "") }, [first, second], NONE);
    return run.m.truthy(holds) !== comparison.startsWith("not ");
  });
}

function applyTo(run: Run, expression: Expression, frame: Frame): unknown {
  const { m } = run;
  const values: unknown[] = [];
  let keywords: Map<string, unknown> | undefined;
  for (const argument of expression.args) {
    const value = evaluate(run, argument, frame);
    if (argument.op === "keyword" && m.isLexical) keywords = (keywords ?? new Map()).set(argument.name, value);
    else values.push(value);
  }
  const caller = expression.nodes?.[0] as NodeOf<"macro"> | undefined;
  if (caller) keywords = (keywords ?? new Map()).set("caller", defineMacro(run, caller, frame));
  const named = expression.op === "function" ? frame.find(expression.name)?.values.get(expression.name) : undefined;
  const callee = named instanceof Loop ? named.again : named;
  if (callee instanceof Callable || values[0] instanceof Attributes)
    for (const argument of expression.args) run.out.strings.note(argument, m.template);
  if (callee instanceof Callable) return callee.call(values, keywords ?? NONE);
  const result = m.apply(expression, values, keywords ?? NONE);
  run.out.derive(result, values);
  if (typeof result === "string" && (expression.op === "filter" || expression.op === "method"))
    run.out.strings.derive(result, values[0]);
  return result;
}

export function evaluate(run: Run, expression: Expression, frame: Frame): unknown {
  const { m } = run;
  const { op, name, args } = expression;
  m.spend(1);
  switch (op) {
    case "name":
      return read(run, name, frame);
    case "literal":
      return name === "" ? expression.value : m.apply(expression, [], NONE);
    case "keyword":
      return args[0] && evaluate(run, args[0], frame);
    case "capture":
      return run.out.capture(() => run.execute(expression.nodes ?? [], m.isLexical ? frame.seal() : frame));
    case "chain":
      return compareAll(run, expression, frame);
    case "choose": {
      const taken = args[m.truthy(evaluate(run, args[0] as Expression, frame)) ? 1 : 2];
      if (!taken) return m.isLexical ? undefined : "";
      m.job.options.visit?.(taken);
      return evaluate(run, taken, frame);
    }
  }
  if (op === "operator" && (name === "and" || name === "or")) {
    const left = evaluate(run, args[0] as Expression, frame);
    return m.truthy(left) === (name === "and") ? evaluate(run, args[1] as Expression, frame) : left;
  }
  return op === "function" && !m.isLexical ? callByName(run, expression, frame) : applyTo(run, expression, frame);
}
