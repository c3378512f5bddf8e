import type { Document, Fragment, Prompt, Registry, Turns } from "../model/book.js";
import type { Context } from "../model/context.js";
import type { Param } from "../model/params.js";
import type { Rendered, Trace, TraceWarning } from "../model/rendered.js";
import type { Template } from "../model/template.js";
import type { Machine } from "../template/machine.js";
import type { Block, Piece } from "./join.js";

export interface RenderOptions {
  /** Throw on a hole instead of noting it in the trace. */
  strict?: boolean;
  /** Give `«name»`, or a value of its type, to a variable that is needed and unset. */
  placeholders?: boolean;
  /** Take values and routes that the prompt would refuse, so that one context can be tried on two versions of it. */
  lenient?: boolean;
  /** For parameters that have neither a value nor a default of their own. */
  defaults?: Context;
  /** For a code-prompt, the label of the sample to show. Without it, the context picks one. */
  sample?: string;
  /** Leave out the hash, the rules' steps and the unmatched values. They cost more than the text does. */
  brief?: boolean;
  /** Is told of each template branch and each registry text that is rendered. */
  visit?(mark: object): void;
  /** Shared by many renders, it bounds their steps together. */
  meter?: { steps: number };
}

/** What selecting and filling come to. */
export interface Draft {
  extras?: Pick<Rendered, "tools" | "output" | "settings">;
  blocks: Block[];
  trace?: Partial<Trace>;
}

/** The parts of rendering that only some books need, so that a bundle can go without them. */
export interface Engines {
  hash?(prompt: Prompt): string;
  template?(templates: readonly Template[], job: Job): Piece[];
  /** The semantics of Jinja and of Python's format strings. */
  python?(job: Job, template: Template): Machine;
  handlebars?(job: Job, template: Template): Machine;
  /** Cuts what a document renders into messages. */
  turns?(turns: Turns, part: Fragment, render: (job: Job) => Piece[], job: Job): Block[];
  pattern?(pattern: string, text: string): boolean;
  document?(prompt: Document, job: Job): Draft;
  registry?(prompt: Registry, job: Job): Draft;
}

/** One render in progress. */
export interface Job {
  engines: Engines;
  options: RenderOptions;
  params: readonly Param[];
  /** With the parameters' values converted, and their defaults filled in. */
  context: Context;
  /** What templates have set at their top level. */
  variables: Map<string, unknown>;
  /** The text of a document's sections, which `{system}` and its kin stand for. */
  sections: Map<string, string>;
  steps: number;
  warnings: TraceWarning[];
}

export function need<K extends keyof Engines>(engines: Engines, name: K): NonNullable<Engines[K]> {
  const engine = engines[name];
  if (!engine) throw new TypeError(`This prompt needs the ${name} engine.`);
  return engine;
}

export function startJob(
  engines: Engines,
  context: Context,
  options: RenderOptions = {},
  params: readonly Param[] = [],
): Job {
  return { engines, options, params, context, variables: new Map(), sections: new Map(), steps: 0, warnings: [] };
}
