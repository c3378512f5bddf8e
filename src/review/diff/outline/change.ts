import type { Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import { partsSent, sameParts } from "../../../core/model/rendered.js";
import type { Outcome } from "../../../core/render/cases.js";
import { tryCase } from "../../../core/render/cases.js";
import type { RenderOptions } from "../../../core/render/job.js";

/** One difference between the outlines of two versions of a prompt. */
export interface LogicChange {
  file: string;
  line: number;
  /** The outline around it, old and new. */
  before: string;
  after: string;
  /** The conditions that lead to it, outermost first. */
  under?: string[];
  /** A render that shows it shows all of it. */
  isPlain: boolean;
  /** The prompt's variants tell exactly where it appears. */
  isExact: boolean;
  /** Contexts that may show it, the likeliest first. */
  suggest(): Iterable<Context>;
  /** Whether it makes a difference in this context. */
  matters(context: Context): boolean;
}

/** Whether a model is sent the same. All refusals are alike. */
export function isSameResult({ rendered: a }: Outcome, { rendered: b }: Outcome): boolean {
  return a && b ? sameParts(partsSent(a), partsSent(b)) : a === b;
}

export function tryContext(prompt: Prompt, context: Context, options: RenderOptions = {}): Outcome {
  return tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true, ...options });
}

/** For two prompts that differ in nothing but one change. */
export function tellApart(pair: () => [Prompt, Prompt]): LogicChange["matters"] {
  let prompts: [Prompt, Prompt] | undefined;
  return (context) => {
    prompts ??= pair();
    const [a, b] = prompts.map((prompt) => tryContext(prompt, context, { placeholders: true })) as [Outcome, Outcome];
    return !isSameResult(a, b);
  };
}
