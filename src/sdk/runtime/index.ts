import type { Fragment, Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { type Choices, withChoices } from "../../core/model/params.js";
import type { Rendered } from "../../core/model/rendered.js";
import { unpackJson } from "../../core/model/spelled.js";
import type { Engines } from "../../core/render/job.js";
import { renderWith } from "../../core/render/render.js";

export { PromptbookError } from "../../core/model/diagnostic.js";
export type { Rendered } from "../../core/model/rendered.js";

/** Of the data that `bundle` writes. A runtime must read every earlier one. */
export const BUNDLE_VERSION = 1;

/** What a variable with no declared type can hold. */
export type Value = string | number | boolean | object;

export type Options<Shape extends PromptShape> = Omit<Choices, keyof Shape["options"]> &
  Shape["options"] & { strict?: boolean };

export interface PromptShape {
  context: object;
  options: object;
}

export interface Book<Prompts extends Record<keyof Prompts, PromptShape>> {
  names: (keyof Prompts)[];
  render<Name extends keyof Prompts>(
    name: Name,
    ...rest: Record<never, never> extends Prompts[Name]["context"]
      ? [context?: Prompts[Name]["context"], options?: Options<Prompts[Name]>]
      : [context: Prompts[Name]["context"], options?: Options<Prompts[Name]>]
  ): Rendered;
}

/** Each entry is JSON. A composition names its fragments by their place in the list, since many share one. */
export interface BundleData {
  version: number;
  fragments: string[];
  prompts: [name: string, json: string][];
}

/** For the module that `promptbook bundle` writes. A prompt is parsed when it is first rendered. */
export function createBook<Prompts extends Record<keyof Prompts, PromptShape>>(
  data: BundleData,
  extras: readonly Engines[] = [],
): Book<Prompts> {
  if (data.version > BUNDLE_VERSION)
    fail("newer-bundle", "This bundle was written in a newer format.", { fix: "Upgrade git-promptbook." });
  const engines: Engines = Object.assign({}, ...extras);
  const prompts = new Map<unknown, string | Prompt>(data.prompts);
  const fragments: Fragment[] = [];

  function load(name: unknown): Prompt {
    const found = prompts.get(name) ?? fail("unknown-prompt", `There is no prompt \`${name}\`.`);
    if (typeof found !== "string") return found;
    // biome-ignore lint/suspicious/noExplicitAny: it becomes a prompt below.
    const prompt = unpackJson(found) as any;
    for (const [id, at] of Object.entries<number>(prompt.fragments ?? {}))
      prompt.fragments[id] = fragments[at] ??= unpackJson(data.fragments[at] as string) as Fragment;
    prompt.stepPrompts = prompt.stepNames?.map(load);
    prompts.set(name, prompt);
    return prompt;
  }

  const render = (name: unknown, context: Context = {}, options: Choices & { strict?: boolean } = {}): Rendered =>
    renderWith(engines, load(name), withChoices(context, options), { strict: options.strict });
  return { names: [...prompts.keys()] as (keyof Prompts)[], render: render as Book<Prompts>["render"] };
}
