// Looks for an example of a change that no case or variant shows.
import { nameExample } from "../../../analysis/search/command.js";
import { shrinkDeep } from "../../../analysis/search/shrink.js";
import { numberItems } from "../../../analysis/search/values.js";
import type { Case, Prompt } from "../../../core/model/book.js";
import { type Context, toSortedJson } from "../../../core/model/context.js";
import { tryCase } from "../../../core/render/cases.js";
import type { Change } from "../outline/change.js";
import type { Sides } from "../result.js";
import type { Example, Judge } from "./judge.js";
import { isSameResult, matters, tryContext } from "./results.js";

/** The most contexts that are rendered for one change, and for all of one prompt's. */
const MAX_TRIES = { change: 400, prompt: 2000 };
/** Once a side has refused a context, this many more are tried for one that both sides render. */
const AFTER_REFUSAL = 60;

type Found = { context: Context } & Pick<Example, "refusedBy">;

export class ExampleSearch {
  readonly #meter = { steps: 0 };
  #tries = 0;

  /** `isAlone` says that the prompt has only one change, so any difference shows it. */
  constructor(
    readonly judge: Judge,
    readonly prompts: Sides<Prompt>,
    readonly isAlone: boolean,
  ) {}

  /** Renders as an application would: with no placeholders, and no leniency. */
  #test(change: Change, context: Context): Found | undefined {
    if (!this.isAlone && !matters(change, context)) return undefined;
    const before = tryContext(this.prompts.before, context, { meter: this.#meter });
    const after = tryContext(this.prompts.after, context, { meter: this.#meter });
    const errors = before.errors ?? after.errors;
    // Hitting a resource limit is not a difference.
    if (isSameResult(before, after) || errors?.some(({ code }) => /limit|too-large/.test(code))) return undefined;
    return errors ? { context, refusedBy: before.errors ? "before" : "after" } : { context };
  }

  #search(change: Change): Found | undefined {
    const seen = new Set<string>();
    let found: Found | undefined;
    let limit = MAX_TRIES.change;
    for (const context of this.#tries < MAX_TRIES.prompt ? change.suggest() : []) {
      const key = toSortedJson(context);
      if (seen.has(key)) continue;
      const example = this.#test(change, context);
      if (example && !found) limit = Math.min(limit, seen.size + AFTER_REFUSAL);
      if (example && (!found || !example.refusedBy)) found = example;
      if ((found && !found.refusedBy) || seen.add(key).size >= limit || ++this.#tries >= MAX_TRIES.prompt) break;
    }
    if (!found) return undefined;
    const { refusedBy } = found;
    const shows = (other: Context): boolean => {
      const example = this.#test(change, other);
      return example !== undefined && example.refusedBy === refusedBy;
    };
    const smallest = shrinkDeep(found.context, shows);
    const numbered = numberItems(smallest);
    return { context: shows(numbered) ? numbered : smallest, refusedBy };
  }

  /** It has placeholders for the variables that it leaves unset, if the sides differ that way too. */
  #toExample({ context, refusedBy }: Found): Example {
    const { prompts, judge } = this;
    const caseOf = (origin: Case["origin"]): Case => ({ name: nameExample(context), origin, context, errors: [] });
    const differs = (item: Case): boolean =>
      judge.differs(tryCase(prompts.before, item, { brief: true }), tryCase(prompts.after, item, { brief: true }));
    const item = refusedBy ? undefined : [caseOf("generated"), caseOf("fixture")].find(differs);
    return { prompts, item: item ?? caseOf("fixture"), refusedBy };
  }

  /** `known` are contexts that showed the same change in other prompts. They are tried first. */
  find(change: Change, known: readonly Context[]): Example | undefined {
    for (const context of known) {
      const found = this.#test(change, context);
      if (found && !found.refusedBy) return this.#toExample(found);
    }
    const found = this.#search(change);
    return found && this.#toExample(found);
  }
}
