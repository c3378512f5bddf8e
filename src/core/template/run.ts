import type { Expression, Node, NodeOf, Template } from "../model/template.js";
import type { Frame } from "./frame.js";
import type { Callable, Machine } from "./machine.js";
import type { Output } from "./output.js";

export type Jump = "break" | "continue" | undefined;

/** One render of a template, as the parts of the interpreter see it. */
export interface Run {
  readonly m: Machine;
  readonly out: Output;
  readonly templates: readonly Template[];
  /** The template of each include, block and macro that is running. */
  readonly stack: readonly Template[];
  /** In Nunjucks, where a macro is no value. */
  readonly macros: Map<string, { node: NodeOf<"macro">; callable: Callable }>;
  evaluate(expression: Expression, frame: Frame): unknown;
  execute(nodes: readonly Node[], frame: Frame): Jump;
  /** Does work that was written in `template`, one level deeper. */
  within<T>(template: Template, work: () => T): T;
}
