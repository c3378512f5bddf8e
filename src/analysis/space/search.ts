import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { LIMITS } from "../../core/model/limits.js";
import { kindOf } from "../kinds/index.js";
import { pickSmallest } from "./axes.js";

/** How many contexts of these prompts may be tried one by one. */
export function limitFor(prompts: readonly Prompt[]): number {
  const weights = prompts.map((prompt) => kindOf(prompt).weigh());
  return Math.min(LIMITS.contexts, Math.ceil(LIMITS.spaceCharacters / Math.max(...weights)));
}

/** Drops every key that a context does not need in order to pass `test`. */
export function shrink(context: Context, test: (context: Context) => boolean): Context {
  return Object.keys(context).reduce((kept, key) => {
    const { [key]: _dropped, ...rest } = kept;
    return test(rest) ? rest : kept;
  }, context);
}

/** `contexts` must have those with the fewest keys first. */
export function findSmallest(contexts: readonly Context[], test: (context: Context) => boolean): Context | undefined {
  const at = contexts.findIndex(test);
  if (at < 0) return undefined;
  const size = Object.keys(contexts[at] as Context).length;
  const ties = contexts.slice(at).filter((context) => Object.keys(context).length === size && test(context));
  return shrink(pickSmallest(ties) as Context, test);
}
