import type { Composition, Condition, Rule } from "../../core/model/book.js";
import { idsBroughtBy, idsNamedBy } from "../../core/model/book.js";
import { remember, sameItems } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { runCascade } from "../../core/render/cascade.js";
import { matches } from "../../core/render/conditions.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { growTree, type Placed } from "../../core/render/tree.js";
import { type Axis, findAxes, pickSmallest, toContext, toRegion } from "./axes.js";
import { Diagram, NEVER, type Witness } from "./diagram.js";
import { samplePoints } from "./points.js";
import { Presence } from "./presence.js";
import { findSmallest, limitFor } from "./search.js";

/** Something of a prompt that a golden file should show: a fragment's text, or a rule's effect. */
export type Target = { kind: "fragment"; id: string } | { kind: "rule"; rule: Rule };

/** The least that makes a condition hold. */
export function satisfy(when: readonly Condition[]): Context {
  return Object.fromEntries(when.map(({ key, values }) => [key, values.toSorted()[0]]));
}

const pathsOf = (placed: readonly Placed[]): string[] => placed.map(({ path }) => path);

/** The fragments whose presence a rule could change: those that it names, and whatever may come to replace them. */
function listSwayed({ rules, fragments, childIds }: Composition, rule: Rule): string[] {
  if (rule.action === "order") return [];
  const ids = new Set(idsNamedBy(rule));
  const swaps = rules.flatMap((each) => (each.action === "replace" ? each.swaps : []));
  for (const id of ids) for (const { from, to } of swaps) if (from === id) ids.add(to);
  return Object.keys(fragments).filter((id) => childIds !== undefined || ids.has(id));
}

interface Proofs {
  axes: Axis[];
  diagram: Diagram;
  presence: Presence;
}

/** Answers in which contexts the parts of one prompt show. */
export class Reach {
  readonly targets: Target[];
  readonly #prompt: Composition;
  readonly #selections = new WeakMap<Context, Placed[]>();
  readonly #witnesses = new Map<Target, Witness>();
  #proofs?: Proofs;

  constructor(prompt: Composition) {
    this.#prompt = prompt;
    this.targets = [
      ...Object.keys(prompt.fragments).map((id): Target => ({ kind: "fragment", id })),
      ...prompt.rules.map((rule): Target => ({ kind: "rule", rule })),
    ];
  }

  /** Built on first use, since most targets are settled by trying the obvious context. */
  get proofs(): Proofs {
    if (!this.#proofs) {
      const axes = findAxes([this.#prompt]);
      const diagram = new Diagram(axes);
      this.#proofs = { axes, diagram, presence: new Presence(diagram, this.#prompt) };
    }
    return this.#proofs;
  }

  #select(context: Context, without?: Rule): Placed[] {
    const bound = bindLoosely(this.#prompt, context);
    const fired = this.#prompt.rules.map((rule) => rule !== without && matches(rule.when, bound));
    return growTree(this.#prompt, runCascade(this.#prompt, fired), bound).placed;
  }

  #place(context: Context): Placed[] {
    return remember(this.#selections, context, () => this.#select(context));
  }

  /** The ids of the fragments that are rendered. */
  select(context: Context): string[] {
    return this.#place(context).map(({ id }) => id);
  }

  /** A rule shows where deleting it would change which fragments are rendered, or their order. */
  shows(target: Target, context: Context): boolean {
    if (target.kind === "fragment") return this.#place(context).some(({ id }) => id === target.id);
    return (
      matches(target.rule.when, bindLoosely(this.#prompt, context)) &&
      !sameItems(pathsOf(this.#place(context)), pathsOf(this.#select(context, target.rule)))
    );
  }

  #findEffect(rule: Rule): Witness {
    const { axes, diagram, presence } = this.proofs;
    if (diagram.ask(() => presence.acts(rule)) === "none") return "none";
    const without = new Presence(diagram, {
      ...this.#prompt,
      rules: this.#prompt.rules.filter((each) => each !== rule),
    });
    const ids = listSwayed(this.#prompt, rule);
    const found = diagram.ask(() => ids.reduce((any, id) => diagram.or(any, presence.differs(without, id)), NEVER));
    if (typeof found === "object" || (found === "none" && rule.action === "forbid")) return found;

    // All that is left is an effect on the order, which only trying can find.
    const limit = Math.ceil(limitFor([this.#prompt]) / Math.max(1, this.#prompt.rules.length / 100));
    const { method, points } = samplePoints(toRegion(axes, rule.when), limit);
    const contexts = points.map((point) => toContext(axes, point));
    const tried = findSmallest(contexts, (context) => this.shows({ kind: "rule", rule }, context));
    return tried ?? (method === "all" ? "none" : "unknown");
  }

  #listObvious(target: Target): Context[] {
    // Defaults can make a condition hold with no key set, and an enum can rule its values out.
    const least = (when: readonly Condition[]): Context[] => {
      if (!this.#prompt.params?.length) return [satisfy(when)];
      const { axes } = this.proofs;
      const region = toRegion(axes, when);
      return region.every(({ length }) => length > 0)
        ? [
            toContext(
              axes,
              region.map(([choice = 0]) => choice),
            ),
          ]
        : [];
    };
    if (target.kind === "rule") return least(target.rule.when);
    const bringers = this.#prompt.rules.filter((rule) => idsBroughtBy(rule).includes(target.id));
    return [{}, ...bringers.flatMap(({ when }) => least(when))];
  }

  /** A small context that shows the target. It depends only on the rules that bear on that target. */
  findWitness(target: Target): Witness {
    return remember(this.#witnesses, target, () => {
      const obvious = pickSmallest(this.#listObvious(target).filter((context) => this.shows(target, context)));
      if (obvious) return obvious;
      if (target.kind === "rule") return this.#findEffect(target.rule);
      return this.proofs.diagram.ask(() => this.proofs.presence.renders(target.id));
    });
  }

  listWitnesses(targets: readonly Target[] = this.targets): Context[] {
    return targets.map((target) => this.findWitness(target)).filter((witness) => typeof witness === "object");
  }
}

const reaches = new WeakMap<Composition, Reach>();

/** For one use. Proofs are large, and a walk over a whole book should not keep them all. */
export function reachOnce(prompt: Composition): Reach {
  return reaches.get(prompt) ?? new Reach(prompt);
}

export function reachOf(prompt: Composition): Reach {
  return remember(reaches, prompt, () => new Reach(prompt));
}
