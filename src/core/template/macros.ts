import { remember } from "../model/collections.js";
import type { NodeOf } from "../model/template.js";
import { listRead } from "../model/template.js";
import { Frame } from "./frame.js";
import { Callable, type Keywords } from "./machine.js";
import type { Run } from "./run.js";

type Macro = NodeOf<"macro">;

const mentioned = new WeakMap<Macro, Set<string>>();

/** A Jinja macro takes `caller`, `varargs` and `kwargs` only if it mentions them. */
function mentions(macro: Macro, name: string): boolean {
  return remember(mentioned, macro, () => new Set(listRead(macro.body.nodes))).has(name);
}

function bindLexically(run: Run, macro: Macro, frame: Frame, args: unknown[], keywords: Keywords): void {
  const { m } = run;
  const { name, params, line } = macro;
  const rest = new Map(keywords);
  const refuse = (what: string): never =>
    m.fail("template-error", `The macro \`${name}\` is given ${what}.`, "Compare the call with the macro's head.");
  if (mentions(macro, "caller")) {
    frame.values.set("caller", rest.get("caller"));
    rest.delete("caller");
  }
  const unset = params.filter((param, at) => {
    frame.values.set(param.name, at < args.length ? args[at] : rest.get(param.name));
    return at >= args.length && !rest.delete(param.name);
  });
  const collect = (op: "list" | "dict", values: unknown[]): unknown =>
    m.apply({ op, name: op === "list" ? "tuple" : "", args: [], line }, values, new Map());
  if (mentions(macro, "varargs")) frame.values.set("varargs", collect("list", args.slice(params.length)));
  else if (args.length > params.length) refuse("too many arguments");
  if (mentions(macro, "kwargs")) frame.values.set("kwargs", collect("dict", [...rest].flat()));
  else if (rest.size > 0) refuse(`\`${[...rest.keys()][0]}\`, which it does not take, or has already`);
  for (const { name: each, fallback } of unset) if (fallback) frame.values.set(each, run.evaluate(fallback, frame));
}

/** `home` is where it is defined. */
export function defineMacro(run: Run, macro: Macro, home: Frame): Callable {
  const { m, out } = run;
  const { template } = m;
  return new Callable((args, keywords) => {
    m.spend((macro.params.length + 1) * (args.length + keywords.size + 1));
    for (const { fallback } of macro.params) if (fallback) out.strings.note(fallback, template);
    const outer = m.isLexical ? home : new Frame(undefined, { sealed: true, values: m.job.variables });
    const frame = new Frame(outer, { sealed: true });
    if (m.isLexical) bindLexically(run, macro, frame, args, keywords);
    else for (const [at, { name }] of macro.params.entries()) frame.values.set(name, args[at]);
    return run.within(template, () => out.capture(() => run.execute(macro.body.nodes, frame)));
  });
}
