// The shortcut for the commonest edit to a book: the text of some plain fragments changes, and nothing else does. Both sides then select
// the same fragments, so a context shows the edit exactly if it selects one of those, and need not be rendered. Wherever a condition of that
// argument fails, this declines.
import { findRuleAxes, type Point, toContext, toRegion } from "../../../analysis/space/axes.js";
import { sizeOf } from "../../../analysis/space/points.js";
import { limitFor } from "../../../analysis/space/search.js";
import { listSelections } from "../../../analysis/space/selections.js";
import { toCase } from "../../../analysis/space/variants.js";
import type { Cut } from "../../../analysis/tokens/count.js";
import type { Case, Composition, Fragment, Prompt } from "../../../core/model/book.js";
import { own, remember } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { LIMITS } from "../../../core/model/limits.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import { isPlainFragment } from "../../../core/model/traits.js";
import { runCascade } from "../../../core/render/cascade.js";
import { tryCase } from "../../../core/render/cases.js";
import { matches } from "../../../core/render/conditions.js";
import { addCost } from "../cost.js";
import type { Sides } from "../result.js";
import { countFilled, describeValues, type Filled, Filler, toCuts } from "./filler.js";
import type { Example, Judge, Variant } from "./judge.js";
import { isEnumerable, type VariantsCompared } from "./variants.js";

/** For each id, its fragment on both sides, with one context's values. */
type Fills = Map<string, Sides<Filled>>;

/** What the prompts of one diff share. */
export class Rewordings {
  readonly filler = new Filler();
  /** The sets of edited fragments, with their values, that have been rendered once to find new holes. */
  readonly rendered = new Set<string>();
}

function isSimple(prompt: Prompt): prompt is Composition {
  return (
    isEnumerable(prompt) && !prompt.output && !prompt.gates && Object.values(prompt.fragments).every(isPlainFragment)
  );
}

export class Reworded {
  /** The ids of the fragments whose text differs. */
  readonly edited: string[];
  /** Those that either version prints. */
  readonly #variables: string[];
  /** By the values of those. */
  readonly #fills = new Map<string, Fills | false>();
  /** For each arrangement of the edited fragments, the fewest tokens that have stood before them. */
  readonly #leads = new Map<string, number>();

  private constructor(
    readonly judge: Judge,
    readonly shared: Rewordings,
    readonly prompts: Sides<Composition>,
  ) {
    const [old, fresh] = [prompts.before.fragments, prompts.after.fragments];
    this.edited = Object.keys(fresh).filter((id) => old[id]?.body !== fresh[id]?.body);
    const variables = new Set<string>();
    for (const fragment of [...Object.values(old), ...Object.values(fresh)])
      for (const name of shared.filler.variablesOf(fragment)) variables.add(name);
    this.#variables = [...variables];
  }

  /** Undefined unless the two versions differ only in the text of plain fragments. */
  static find(
    judge: Judge,
    shared: Rewordings,
    { before, after }: Sides<Prompt>,
    editedFiles: ReadonlySet<string>,
  ): Reworded | undefined {
    if (!isSimple(before) || !isSimple(after)) return undefined;
    const hasSameRules = before.name === after.name && before.file === after.file && !editedFiles.has(after.file);
    const entries = Object.entries(after.fragments);
    const hasSameFragments =
      entries.length === Object.keys(before.fragments).length &&
      entries.every(([id, { role }]) => own(before.fragments, id)?.role === role);
    return hasSameRules && hasSameFragments ? new Reworded(judge, shared, { before, after }) : undefined;
  }

  /** False if their tokens do not stay apart with these values. */
  #fill(context: Context, placeholders: boolean): Fills | false {
    return remember(this.#fills, describeValues(this.#variables, context, placeholders), () => {
      const fills: Fills = new Map();
      let length = 0;
      for (const [id, fragment] of Object.entries(this.prompts.after.fragments)) {
        const fill = (each: Fragment): Filled => this.shared.filler.fill(each, context, placeholders);
        const after = fill(fragment);
        const before = this.edited.includes(id) ? fill(this.prompts.before.fragments[id] as Fragment) : after;
        if (!after.standsApart || !before.standsApart) return false;
        length += Math.max(before.text.length, after.text.length) + SEPARATOR.length;
        fills.set(id, { before, after });
      }
      return length < LIMITS.outputCharacters && fills;
    });
  }

  /** Counts the tokens, unless an earlier selection had the edited fragments among the same neighbours, and no further from the start. */
  #addCost(ids: readonly string[], fills: Fills): void {
    let [key, lead] = ["", 0];
    for (const [at, id] of ids.entries()) {
      const { before, after } = fills.get(id) as Sides<Filled>;
      const next = fills.get(ids[at + 1] as string)?.after;
      if (before.text !== after.text) key += `${before.serial} ${after.serial} ${next?.serial},`;
      else if (key === "") lead += countFilled(after, next);
    }
    if (lead >= (this.#leads.get(key) ?? Number.POSITIVE_INFINITY)) return;
    this.#leads.set(key, lead);
    this.judge.cost = addCost(this.judge.cost, this.#cut(ids, fills, "before"), this.#cut(ids, fills, "after"));
  }

  #cut(ids: readonly string[], fills: Fills, side: keyof Sides<unknown>): Cut[] {
    return toCuts(ids.map((id) => (fills.get(id) as Sides<Filled>)[side]));
  }

  /** Whether the fragments with these ids come to another text. A paragraph may have passed from one to the next. */
  #differs(ids: readonly string[], fills: Fills): boolean {
    let count = 0;
    for (const id of this.edited)
      if (ids.includes(id) && fills.get(id)?.before.text !== fills.get(id)?.after.text) count++;
    const spell = (side: keyof Sides<unknown>): string => JSON.stringify(this.#cut(ids, fills, side));
    if (count === 0 || (count > 1 && spell("before") === spell("after"))) return false;
    if (this.judge.countsTokens) this.#addCost(ids, fills);
    return true;
  }

  #noteHoles(item: Case, ids: readonly string[], fills: Fills): void {
    const key = this.edited
      .flatMap((id) => (ids.includes(id) ? [fills.get(id)?.before.serial, fills.get(id)?.after.serial] : []))
      .join();
    if (key === "" || this.shared.rendered.has(key)) return;
    this.shared.rendered.add(key);
    const { before, after } = this.prompts;
    this.judge.judgeErrors(tryCase(before, item, { brief: true }), tryCase(after, item, { brief: true }));
  }

  /** The case as an example if it differs, and none if it does not. Undefined if it has to be rendered. */
  compareCase(item: Case): Example[] | undefined {
    const { context, origin, errors } = item;
    const { prompts } = this;
    // A tag or a route can be refused.
    if (errors.length > 0 || Object.keys(context).some((key) => key.startsWith("@"))) return undefined;
    const fills = this.#fill(context, origin !== "fixture");
    if (!fills) return undefined;
    const { slots } = runCascade(
      prompts.after,
      prompts.after.rules.map(({ when }) => matches(when, context)),
    );
    const ids = slots.map(({ id }) => id).filter((id) => fills.has(id));
    this.#noteHoles(item, ids, fills);
    return this.#differs(ids, fills) ? [{ prompts, item, written: { isCurrent: true }, fragments: ids }] : [];
  }

  /** Undefined if they have to be rendered. */
  compareVariants(): VariantsCompared | undefined {
    const { prompts } = this;
    const axes = findRuleAxes(prompts.after);
    const printed = this.#variables.map((name) => name.split(".")[0]);
    const isPrinted = axes.some(({ key }) => printed.includes(key.split(".")[0]));
    if (isPrinted || sizeOf(toRegion(axes)) > limitFor([prompts.before, prompts.after])) return undefined;
    const fills = this.#fill({}, true);
    // Each selection is then a variant of its own.
    const areDistinct = fills && new Set([...fills.values()].map(({ after }) => after.firstLine)).size === fills.size;
    const selections = areDistinct && listSelections(prompts.after, axes);
    if (!fills || !selections) return undefined;

    const space = { axes, method: "all" as const, changed: 0, total: selections.length };
    const alike = new Map<string, Example & { variant: Variant }>();
    for (const { ids, points } of selections) {
      if (!this.#differs(ids, fills)) continue;
      const fragments = this.edited.filter((id) => ids.includes(id));
      const { variant } = remember(alike, fragments.join(), () => ({
        prompts,
        item: toCase(toContext(axes, points[0] as Point)),
        variant: { points: [], count: 0, space },
        fragments,
      }));
      variant.count++;
      space.changed++;
      for (const point of points) variant.points.push(point);
    }
    return { space, examples: [...alike.values()] };
  }
}
