import type { Book as LoadedBook } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import { type Choices, withChoices } from "../../core/model/params.js";
import type { Rendered } from "../../core/model/rendered.js";
import { Project } from "../../repo/project.js";
import { toContext, walkSections } from "../code/compile.js";
import { CodePrompt } from "../code/prompt.js";
import type { Provider, ToolContext } from "../code/resources.js";
import type { Handler } from "./converse.js";
import { OutputParseError } from "./errors.js";
import { type RunResult, type RunSettings, runPrompt } from "./run.js";
import { parseOutput, toZod } from "./structured.js";

export { OutputParseError, RunError } from "./errors.js";
export type { RunResult } from "./run.js";

export interface RunOptions extends RunSettings, Choices {
  /** By the tool's name. What one throws is told to the model. */
  tools?: Readonly<Record<string, (input: never, context: ToolContext) => unknown>>;
  resources?: readonly Provider[];
  /** Lets script tools and gates' commands run, from the project at or above this folder. */
  allowScriptsIn?: string;
}

function toHandlers({ tools = {} }: RunOptions): Record<string, Handler> {
  return Object.fromEntries(Object.entries(tools).map(([name, execute]) => [name, { execute }]));
}

function runCode({ state }: CodePrompt<never>, values: Context, options: RunOptions): Promise<RunResult> {
  const { definition, model, bound, tag, resources = [] } = state;
  const providers = [...(definition.resources ?? [])];
  const handlers = new Map<string, Handler>();
  walkSections(definition.sections, (section) => {
    providers.push(...(section.resources ?? []));
    for (const { name, parameters, execute } of section.tools ?? [])
      if (execute) handlers.set(name, { parameters, execute });
  });
  const context = withChoices(toContext(definition.sections, { ...bound, ...values }), { tag, open: options.open });
  const wiring = { output: definition.output, handlers: { ...Object.fromEntries(handlers), ...toHandlers(options) } };
  return runPrompt(model, context, options, {
    ...wiring,
    providers: [...providers, ...resources, ...(options.resources ?? [])],
  });
}

/** The JSON in a reply that you got yourself, checked against the output schema of a render or of a prompt in code. Throws `OutputParseError`. */
export function parseStructuredOutput<Output>(text: string, prompt: CodePrompt<never, Output>): Output;
export function parseStructuredOutput(text: string, rendered: Pick<Rendered, "output">): unknown;
export function parseStructuredOutput(text: string, from: CodePrompt<never> | Pick<Rendered, "output">): unknown {
  const [schema, check] =
    from instanceof CodePrompt ? [from.state.model.output?.schema, from.state.definition.output] : [from.output];
  if (!schema) return fail("no-output", "The prompt declares no output schema.", { fix: "Give it an `output`." });
  const { value, problem } = parseOutput(text, schema, check ?? toZod(schema, "the output"));
  if (problem !== undefined) throw new OutputParseError(problem, text);
  return value;
}

/** Runs a prompt of a book from `loadBook`, or one that is built in code, with any model of the AI SDK. */
export function run(
  book: { prompts: readonly object[] },
  prompt: string,
  context: Context,
  options: RunOptions,
): Promise<RunResult>;
export function run<Input, Output>(
  prompt: CodePrompt<Input, Output>,
  values: NoInfer<Input>,
  options: Omit<RunOptions, "tag" | "route" | "seed">,
): Promise<RunResult<Output>>;
export async function run(first: object, ...rest: unknown[]): Promise<RunResult> {
  if (first instanceof CodePrompt) return runCode(first, ...(rest as [Context, RunOptions]));
  const [name, context, options] = rest as [string, Context, RunOptions];
  const scripts = options.allowScriptsIn === undefined ? undefined : { project: new Project(options.allowScriptsIn) };
  return runPrompt(findPrompt(first as LoadedBook, name), withChoices(context, options), options, {
    handlers: toHandlers(options),
    providers: options.resources,
    scripts,
  });
}
