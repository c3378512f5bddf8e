import { isInferred } from "../../core/logic/inputs.js";
import type { Case, Prompt } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { compositionsOf } from "../../core/model/traits.js";
import { tryCase } from "../../core/render/cases.js";
import { withTag } from "../../core/render/tags.js";
import { kindOf } from "../kinds/index.js";
import type { BranchExample } from "../search/branches.js";
import { searchBranches } from "../search/branches.js";
import { findAxes, nameContext, toContext, toRegion } from "./axes.js";
import { samplePoints } from "./points.js";
import { reachOf } from "./reach.js";
import { limitFor, shrink } from "./search.js";
import { toCase } from "./variants.js";

/** Once single steps lead nowhere new, so many combinations are tried. */
const COMBINATIONS = 512;

/** The branches of a prompt's templates, the forms of its sections, its overrides, or the texts of a registry. No proof can say where they show, so they are searched for. */
export class Branches {
  /** What each is called, by the mark that a render reports. */
  readonly labels: Map<object, string>;
  readonly #prompt: Prompt;
  readonly #seen = new Map<string, Set<object>>();
  readonly #meter = { steps: 0 };
  #witnesses?: Map<object, Context>;

  constructor(prompt: Prompt) {
    this.#prompt = prompt;
    const own = new Map(kindOf(prompt).listMarks(false));
    // Whatever a tag's patches made anew is its own, and the rest is the prompt's.
    const plain = new Set(
      prompt.tags
        ? kindOf(prompt)
            .listMarks(true)
            .map(([mark]) => mark)
        : [],
    );
    const tagged = (prompt.tags ?? []).flatMap((tag) =>
      kindOf(withTag(prompt, tag))
        .listMarks(true)
        .flatMap(([mark, label]): [object, string][] =>
          plain.has(mark) ? [] : [[mark, `${label} under ${tag.name}`]],
        ),
    );
    this.labels = new Map([...own, ...tagged]);
  }

  shownBy(item: Case): Set<object> {
    const marks = new Set<object>();
    const options = { brief: true, meter: this.#meter, visit: (mark: object) => void marks.add(mark) };
    return this.labels.size > 0 && tryCase(this.#prompt, item, options).rendered ? marks : new Set();
  }

  #try(context: Context): Set<object> {
    return remember(this.#seen, nameContext(context), () => this.shownBy(toCase(context)));
  }

  /** From each context that shows something new, tries every choice on one more axis. That finds nested branches. */
  #search(): Map<object, Context> {
    const prompt = this.#prompt;
    const axes = findAxes([prompt]);
    const limit = limitFor([prompt]);
    const found = new Map<object, Context>();
    const frontier: Context[] = [];
    const visit = (context: Context, isSeed = false): void => {
      if (found.size === this.labels.size || this.#seen.size > limit) return;
      const fresh = [...this.#try(context)].filter((mark) => this.labels.has(mark) && !found.has(mark));
      for (const mark of fresh)
        found.set(
          mark,
          shrink(context, (smaller) => this.#try(smaller).has(mark)),
        );
      if (isSeed || fresh.length > 0) frontier.push(context);
    };
    const spread = (): void => {
      for (let start = frontier.shift(); start; start = frontier.shift()) {
        for (const { key, choices } of axes)
          for (const { value } of choices.slice(1)) visit({ ...start, [key]: value });
      }
    };
    for (const seed of [{}, ...compositionsOf([prompt]).flatMap((each) => reachOf(each).listWitnesses())])
      visit(seed, true);
    spread();
    if (found.size === this.labels.size) return found;
    for (const point of samplePoints(toRegion(axes), COMBINATIONS).points) visit(toContext(axes, point));
    spread();
    return found;
  }

  /** A small context for each of these marks that the search reaches. */
  listWitnesses(marks: readonly object[] = [...this.labels.keys()]): Context[] {
    if (marks.length === 0) return [];
    if (isInferred(this.#prompt)) return this.searchFor(marks).map(({ context }) => context);
    this.#witnesses ??= this.#search();
    return marks.flatMap<Context>((mark) => this.#witnesses?.get(mark) ?? []);
  }

  /** Contexts for these marks, built from the conditions that lead to each. */
  searchFor(marks: readonly object[]): BranchExample[] {
    return searchBranches(this.#prompt, marks, (context) => this.shownBy(toCase(context)));
  }

  listMissed(cases: readonly Case[]): object[] {
    const shown = cases.map((item) => this.shownBy(item));
    return [...this.labels.keys()].filter((mark) => !shown.some((marks) => marks.has(mark)));
  }
}

const known = new WeakMap<Prompt, Branches>();

export function branchesOf(prompt: Prompt): Branches {
  return remember(known, prompt, () => new Branches(prompt));
}
