import { shrinkDeep } from "../../../analysis/search/shrink.js";
import type { Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import { toSortedJson } from "../../../core/model/context.js";
import type { Outcome } from "../../../core/render/cases.js";
import type { LogicChange } from "../outline/change.js";
import { isSameResult, tryContext } from "../outline/change.js";
import type { Sides } from "../result.js";

/** Contexts that are rendered, for one change and for all of one prompt's. */
const MAX_TRIES = { change: 400, prompt: 2000 };

/** A context in which real renders of the two sides differ. */
export interface Example {
  context: Context;
  /** Set if this side has an error there, and the other has none. */
  refusedBy?: keyof Sides<unknown>;
}

/** Finds, for each change to one prompt, a context that shows it. */
export class ExampleSearch {
  readonly #prompts: Sides<Prompt>;
  readonly #meter = { steps: 0 };
  #tries = 0;

  constructor(prompts: Sides<Prompt>) {
    this.#prompts = prompts;
  }

  /** As an application would render it: with no placeholders, and no leniency. */
  confirm(context: Context): Example | undefined {
    const [before, after] = [this.#prompts.before, this.#prompts.after].map((prompt) =>
      tryContext(prompt, context, { meter: this.#meter }),
    ) as [Outcome, Outcome];
    const errors = before.errors ?? after.errors;
    // A limit is ours, and no answer of the prompt's.
    if (isSameResult(before, after) || errors?.some(({ code }) => /limit|too-large/.test(code))) return undefined;
    return errors ? { context, refusedBy: before.errors ? "before" : "after" } : { context };
  }

  /** One in which both sides render is better than one that a side refuses. `known` are tried first, as they are. */
  find(change: LogicChange, isAlone: boolean, known: readonly Context[] = []): Example | undefined {
    const test = (context: Context): Example | undefined => {
      const example = this.confirm(context);
      return example && (isAlone || change.matters(context)) ? example : undefined;
    };
    for (const context of known) {
      const example = isAlone || change.matters(context) ? this.confirm(context) : undefined;
      if (example && !example.refusedBy) return example;
    }
    const seen = new Set<string>();
    let found: Example | undefined;
    let limit = MAX_TRIES.change;
    for (const context of this.#tries < MAX_TRIES.prompt ? change.suggest() : []) {
      const key = toSortedJson(context);
      if (seen.has(key)) continue;
      const example = test(context);
      if (example && !found) limit = Math.min(limit, seen.size + 60);
      if (example && (!found || !example.refusedBy)) found = example;
      if ((found && !found.refusedBy) || seen.add(key).size >= limit || ++this.#tries >= MAX_TRIES.prompt) break;
    }
    if (!found) return undefined;
    const { context, refusedBy } = found;
    const shows = (smaller: Context): boolean => {
      const example = test(smaller);
      return example !== undefined && example.refusedBy === refusedBy;
    };
    return { ...found, context: shrinkDeep(context, shows) };
  }
}
