import { explore } from "../../analysis/space/explore.js";
import { identify, openVariants, toCase } from "../../analysis/space/variants.js";
import { partsCounted } from "../../analysis/tokens/count.js";
import type { Book, Case, Prompt } from "../../core/model/book.js";
import { remember, sameItems, unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { type Diagnostic, findNew } from "../../core/model/diagnostic.js";
import { describeUnfresh } from "../../core/model/overrides.js";
import { partsSent, sameParts } from "../../core/model/rendered.js";
import { casesOf, type Outcome, tryCase } from "../../core/render/cases.js";
import { findCauses } from "./causes.js";
import { addCost, type Cost } from "./cost.js";
import type { ChangeCollector } from "./groups.js";
import type { Subject, Variant } from "./reach.js";
import type { BookDiff, CaseChange, PromptChange, Status } from "./result.js";

export interface Sides<T> {
  before: T;
  after: T;
}

/** What the comparisons of all the prompts of a book share. */
export interface Comparison {
  books: Sides<Book>;
  edited: ReadonlySet<string>;
  tokens: boolean;
  collector: ChangeCollector<Subject>;
  result: BookDiff;
}

export function pairByName<T extends { name: string }>(
  before: readonly T[],
  after: readonly T[],
): [string, Partial<Sides<T>>][] {
  const index = (items: readonly T[]): Map<string, T> => new Map(items.map((item) => [item.name, item]));
  const [old, fresh] = [index(before), index(after)];
  return unique([...old.keys(), ...fresh.keys()])
    .sort()
    .map((name) => [name, { before: old.get(name), after: fresh.get(name) }]);
}

interface Rendering {
  item: Case;
  outcome: Outcome;
}

/** Compares the written cases of one prompt, and then its variants. */
export class PromptComparison {
  readonly #shared: Comparison;
  readonly #name: string;
  readonly #prompts: Partial<Sides<Prompt>>;
  readonly #changes: CaseChange[] = [];
  readonly #holes: Sides<Diagnostic[]> = { before: [], after: [] };
  #cost?: Cost;

  constructor(shared: Comparison, name: string, prompts: Partial<Sides<Prompt>>) {
    this.#shared = shared;
    this.#name = name;
    this.#prompts = prompts;
  }

  #judge(subject: Subject, old: Rendering | undefined, fresh: Rendering): Status | undefined {
    const { books, collector, result, tokens } = this.#shared;
    const { rendered, errors } = fresh.outcome;
    if (!rendered) {
      if (!old?.outcome.errors) result.errors.push(...errors);
      else if (!subject.variant) result.skipped.push(this.#name);
      return old?.outcome.errors ? undefined : "broken";
    }
    const earlier = old?.outcome.rendered;
    const holes = rendered.trace.warnings.filter(({ hole }) => hole);
    if (holes.length > 0) this.#holes.after.push(...findNew(earlier?.trace.warnings ?? [], holes));
    if (!old) return "added";
    if (!earlier) return "fixed";
    const [oldParts, parts] = [partsSent(earlier), partsSent(rendered)];
    if (sameParts(oldParts, parts)) return undefined;

    const prompts = this.#prompts as Sides<Prompt>;
    const before = {
      book: books.before,
      prompt: prompts.before,
      item: old.item,
      output: { ...earlier, ...old.item, messages: oldParts },
    };
    const after = {
      book: books.after,
      prompt: prompts.after,
      item: fresh.item,
      output: { ...rendered, ...fresh.item, messages: parts },
    };
    collector.add(subject, before.output, after.output, (edit) => findCauses(edit, before, after));
    if (tokens) this.#cost = addCost(this.#cost, partsCounted(earlier), partsCounted(rendered));
    return "changed";
  }

  #compareCases(untouched: boolean): void {
    const { before, after } = this.#prompts;
    let [oldCases, newCases] = [before ? casesOf(before) : [], after ? casesOf(after) : []];
    // A broken file may hide which cases a prompt has, so the side that works names them.
    if (before && after?.errors.length && oldCases.length > 0) newCases = oldCases;
    else if (after && before?.errors.length && newCases.length > 0) oldCases = newCases;

    const renderOn = (prompt?: Prompt, item?: Case): Rendering | undefined =>
      prompt && item && { item, outcome: tryCase(prompt, item, { brief: true }) };
    for (const [name, cases] of pairByName(oldCases, newCases)) {
      this.#shared.result.compared.cases++;
      const [old, fresh] = [cases.before, cases.after].map((item) => item && toSortedJson([item.context, item.errors]));
      if (untouched && old === fresh && cases.after?.errors.length === 0) continue;
      const subject = { prompt: this.#name, case: name };
      const now = renderOn(after, cases.after);
      const status = now ? this.#judge(subject, renderOn(before, cases.before), now) : "removed";
      if (status) this.#changes.push({ ...subject, status });
    }
  }

  #compareVariants(before: Prompt, after: Prompt): PromptChange["variants"] {
    const { axes, size, method, contexts, points } = explore([before, after]);
    const space = { axes, method, changed: 0, total: 0 };
    const variants = new Map<string, Variant>();
    const [renderOld, renderFresh] = [openVariants(before), openVariants(after)];
    for (const [at, context] of contexts.entries()) {
      const [old, fresh] = [renderOld(context), renderFresh(context)];
      const variant = remember(variants, `${identify(old)} ${identify(fresh)}`, (): Variant => {
        const [item, first] = [toCase(context), { context, points: [], space }];
        const subject = { prompt: this.#name, case: item.name };
        const status = this.#judge({ ...subject, variant: first }, { item, outcome: old }, { item, outcome: fresh });
        if (status) space.changed++;
        if (status && status !== "changed" && !this.#changes.some((change) => change.status === status))
          this.#changes.push({ ...subject, context, status });
        return first;
      });
      if (points[at]) variant.points.push(points[at]);
    }
    space.total = variants.size;
    const { compared, partial } = this.#shared.result;
    compared.variants += space.total;
    if (method !== "all") partial.push({ prompt: this.#name, method, contexts: size, tried: contexts.length });
    return { changed: space.changed, total: space.total, method };
  }

  #describe(variants: PromptChange["variants"]): PromptChange {
    const [name, { before, after }] = [this.#name, this.#prompts];
    if (this.#changes.some(({ status }) => status === "broken")) return { name, status: "broken" };
    if (after && before?.errors.length === 0) return { name, status: "changed", variants, tokens: this.#cost };
    const prompt = (after ?? before) as Prompt;
    const [first] = casesOf(prompt);
    const messages = first && tryCase(prompt, first).rendered?.messages;
    const tokens =
      this.#shared.tokens && messages ? addCost(undefined, after ? [] : messages, after ? messages : []) : undefined;
    if (!after) return { name, status: "removed", tokens };
    return { name, status: before ? "fixed" : "added", preview: messages && { case: first.name, messages }, tokens };
  }

  run(): void {
    const { edited, result } = this.#shared;
    const { before, after } = this.#prompts;
    const sound = before?.errors.length === 0 && after?.errors.length === 0;
    const untouched = sound && sameItems(before.files, after.files) && !after.files.some((file) => edited.has(file));
    this.#compareCases(untouched);
    const hasSpace = sound && !untouched && before.kind !== "code" && after.kind !== "code";
    const variants = hasSpace ? this.#compareVariants(before, after) : undefined;

    const [old = [], fresh = []] = [before, after].map((side) =>
      side?.tags?.flatMap((tag) => describeUnfresh(this.#name, tag)),
    );
    this.#holes.after.push(...findNew(old, fresh));
    result.compared.prompts++;
    result.changes.push(...this.#changes);
    result.warnings.push(
      ...new Map(this.#holes.after.map((hole) => [`${hole.line}${hole.file}${hole.message}`, hole])).values(),
    );
    if (this.#changes.length > 0 || variants?.changed || !before || !after)
      result.prompts.push(this.#describe(variants));
  }
}
