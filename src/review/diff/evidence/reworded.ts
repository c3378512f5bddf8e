// The shortcut for the commonest edit: the text of some fragments changes, and nothing else does. Both sides then select the same
// fragments, and all the cases that hold the edited ones in the same way have the same changes. So only the first of those is rendered.
// Wherever a condition of that argument fails, this declines, and the case is rendered like any other.

import type { Point } from "../../../analysis/space/axes.js";
import { findRuleAxes, toContext, toRegion } from "../../../analysis/space/axes.js";
import { sizeOf } from "../../../analysis/space/points.js";
import { limitFor } from "../../../analysis/space/search.js";
import { listSelections } from "../../../analysis/space/selections.js";
import { toCase } from "../../../analysis/space/variants.js";
import type { Case, Composition, Fragment, Prompt } from "../../../core/model/book.js";
import { own, remember } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { LIMITS } from "../../../core/model/limits.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import { runCascade } from "../../../core/render/cascade.js";
import { tryCase } from "../../../core/render/cases.js";
import { matches } from "../../../core/render/conditions.js";
import { isEnumerable } from "../compare-logic.js";
import { addCost } from "../cost.js";
import type { Subject, Variant } from "../reach.js";
import type { Sides } from "../result.js";
import type { Filled } from "./filler.js";
import { describeValues, isPlain, toCuts } from "./filler.js";
import type { Judge, Rendering, Rewordings } from "./judge.js";
import type { VariantsCompared } from "./variants.js";

type Fill = Sides<Filled> & { isEdited: boolean; label: string };
/** For each id, its fragment on both sides. */
type Fills = Map<string, Fill>;

function isSimple(prompt: Prompt): prompt is Composition {
  return isEnumerable(prompt) && !prompt.output && !prompt.gates && Object.values(prompt.fragments).every(isPlain);
}

/** Whether the paragraphs of each edited fragment are in no other, so that no other bears on how they are lined up. */
function areSeparate(fills: Fills): boolean {
  const owners = new Map<string, Fill>();
  for (const fill of fills.values()) {
    if (!fill.isEdited) continue;
    for (const paragraph of [...fill.before.paragraphs, ...fill.after.paragraphs])
      if (remember(owners, paragraph, () => fill) !== fill) return false;
  }
  const isOwned = (paragraph: string): boolean => owners.has(paragraph);
  for (const fill of fills.values()) if (!fill.isEdited && fill.after.paragraphs.some(isOwned)) return false;
  return true;
}

/** Whether two different lists of these fragments always give two different texts. */
function areDistinct(fills: Fills): boolean {
  return new Set([...fills.values()].map(({ after }) => after.paragraphs[0])).size === fills.size;
}

/** The edited fragments among `ids`, and which of them touch. Empty if there are none. */
function describeEdited(ids: readonly string[], fills: Fills): string {
  let key = "";
  let previous: Filled | undefined;
  for (const id of ids) {
    const fill = fills.get(id);
    if (fill?.isEdited) key += previous?.role === fill.after.role ? `+${fill.label}` : fill.label;
    previous = fill?.isEdited ? fill.after : undefined;
  }
  return key;
}

export class Rewording {
  readonly #judge: Judge;
  readonly #shared: Rewordings;
  readonly #prompts: Sides<Composition>;
  /** Those that either version prints. */
  readonly #variables: string[];
  /** By the values of those. */
  readonly #fills = new Map<string, Fills | false>();

  private constructor(judge: Judge, shared: Rewordings, prompts: Sides<Composition>) {
    this.#judge = judge;
    this.#shared = shared;
    this.#prompts = prompts;
    const fragments = [...Object.values(prompts.before.fragments), ...Object.values(prompts.after.fragments)];
    const variables = new Set<string>();
    for (const fragment of fragments) for (const name of shared.filler.variablesOf(fragment)) variables.add(name);
    this.#variables = [...variables];
  }

  /** Undefined unless the two versions differ only in the text of plain fragments. */
  static find(judge: Judge, { before, after }: Sides<Prompt>): Rewording | undefined {
    const { rewordings, edited } = judge.shared;
    if (!rewordings || !isSimple(before) || !isSimple(after)) return undefined;
    const hasSameRules = before.name === after.name && before.file === after.file && !edited.has(after.file);
    const isInPlace = ([id, fresh]: [string, Fragment]): boolean => {
      const old = own(before.fragments, id);
      return old?.role === fresh.role && old.file === fresh.file;
    };
    const entries = Object.entries(after.fragments);
    const hasSameFragments = entries.length === Object.keys(before.fragments).length && entries.every(isInPlace);
    return hasSameRules && hasSameFragments ? new Rewording(judge, rewordings, { before, after }) : undefined;
  }

  /** False if they do not stay apart with these values. */
  #fill(context: Context, placeholders: boolean): Fills | false {
    return remember(this.#fills, describeValues(this.#variables, context, placeholders), () =>
      this.#fillAnew(context, placeholders),
    );
  }

  #fillAnew(context: Context, placeholders: boolean): Fills | false {
    const { filler } = this.#shared;
    const fills: Fills = new Map();
    let length = 0;
    for (const id of Object.keys(this.#prompts.after.fragments)) {
      const old = this.#prompts.before.fragments[id] as Fragment;
      const fresh = this.#prompts.after.fragments[id] as Fragment;
      const isEdited = old.body !== fresh.body;
      const after = filler.fill(fresh, context, placeholders);
      const before = isEdited ? filler.fill(old, context, placeholders) : after;
      if (!after.standsApart || !before.standsApart) return false;
      length += Math.max(before.text.length, after.text.length) + SEPARATOR.length;
      fills.set(id, { before, after, isEdited, label: isEdited ? `${before.serial}>${after.serial};` : "" });
    }
    return length < LIMITS.outputCharacters && areSeparate(fills) && fills;
  }

  #addCost(ids: readonly string[], fills: Fills): void {
    if (!this.#judge.shared.tokens) return;
    const pairs = ids.map((id) => fills.get(id) as Sides<Filled>);
    if (pairs.every(({ before, after }) => before.text === after.text)) return;
    this.#judge.cost = addCost(
      this.#judge.cost,
      toCuts(pairs.map(({ before }) => before)),
      toCuts(pairs.map(({ after }) => after)),
    );
  }

  /** Returns whether the subject differs. */
  #collect(key: string, subject: Subject): boolean {
    const { collector } = this.#judge.shared;
    const known = this.#shared.changes.get(key);
    if (known) {
      collector.addAgain(subject, known);
      return known.length > 0;
    }
    const { item } = subject.shown;
    const renderOn = (prompt: Prompt): Rendering => ({ prompt, item, outcome: tryCase(prompt, item, { brief: true }) });
    const [old, fresh] = [renderOn(this.#prompts.before), renderOn(this.#prompts.after)];
    this.#judge.judgeErrors(subject, old.outcome, fresh.outcome);
    const differs = this.#judge.collect(subject, old, fresh);
    this.#shared.changes.set(key, differs ? collector.last : []);
    return differs;
  }

  /** The case as a subject if it differs, and none if it does not. Undefined if it has to be rendered. */
  compareCase(item: Case): Subject[] | undefined {
    const { context, origin, errors } = item;
    const prompts = this.#prompts;
    // A tag or a route can be refused.
    if (errors.length > 0 || Object.keys(context).some((key) => key.startsWith("@"))) return undefined;
    const fills = this.#fill(context, origin !== "fixture");
    if (!fills) return undefined;
    const { slots } = runCascade(
      prompts.after,
      prompts.after.rules.map(({ when }) => matches(when, context)),
    );
    const ids = slots.map(({ id }) => id).filter((id) => fills.has(id));
    const key = describeEdited(ids, fills);
    if (key === "") return [];
    this.#addCost(ids, fills);
    const subject = { prompt: prompts.after.name, case: item.name, shown: { prompts, item, isCurrent: true } };
    return this.#collect(key, subject) ? [subject] : [];
  }

  /** Undefined if they have to be rendered. */
  compareVariants(): Omit<VariantsCompared, "count"> | undefined {
    const prompts = this.#prompts;
    const { before, after } = prompts;
    const axes = findRuleAxes(after);
    const printed = this.#variables.map((name) => name.split(".")[0]);
    const isPrinted = axes.some(({ key }) => printed.includes(key.split(".")[0]));
    if (isPrinted || sizeOf(toRegion(axes)) > limitFor([before, after])) return undefined;
    const fills = this.#fill({}, true);
    const selections = fills && areDistinct(fills) && listSelections(after, axes);
    if (!selections) return undefined;

    const space = { axes, method: "all" as const, changed: 0, total: selections.length };
    const alike = new Map<string, Variant>();
    for (const { ids, points } of selections) {
      const key = describeEdited(ids, fills);
      if (key === "") continue;
      this.#addCost(ids, fills);
      const variant = remember(alike, key, () => ({
        context: toContext(axes, points[0] as Point),
        points: [],
        count: 0,
        space,
      }));
      variant.count++;
      for (const point of points) variant.points.push(point);
    }
    const showing = [...alike].flatMap(([key, variant]) => {
      const item = toCase(variant.context);
      const subject = { prompt: after.name, case: item.name, variant, shown: { prompts, item } };
      if (!this.#collect(key, subject)) return [];
      space.changed += variant.count;
      return subject;
    });
    return { space, changes: [], showing };
  }
}
