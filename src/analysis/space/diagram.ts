import type { Condition } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { LIMITS } from "../../core/model/limits.js";
import { type Axis, pickSmallest, toRegion } from "./axes.js";

/** A set of contexts. Two formulas of one diagram are the same number exactly when they are the same set. */
export type Formula = number;
export const NEVER: Formula = 0;
export const ALWAYS: Formula = 1;

/** The smallest context of a set, or why there is none to give. */
export type Witness = Context | "none" | "unknown";

interface Node {
  axis: number;
  branches: Formula[];
}

/** Hard questions share a budget, so that many of them cannot add up. Easy ones are still answered once it is spent. */
const HARD_QUESTIONS = 5;
const EASY_STEPS = 5000;

/** A reduced, ordered decision diagram. It grows with how the rules interact, and not with the number of contexts. */
export class Diagram {
  readonly #axes: readonly Axis[];
  readonly #nodes: Node[] = [NEVER, ALWAYS].map(() => ({ axis: Number.POSITIVE_INFINITY, branches: [] }));
  readonly #known = new Map<string, Formula>();
  #steps = 0;
  #allowed = 0;

  constructor(axes: readonly Axis[]) {
    this.#axes = axes;
  }

  #make(axis: number, branches: Formula[]): Formula {
    if (branches.every((branch) => branch === branches[0])) return branches[0] ?? NEVER;
    return remember(this.#known, `${axis}:${branches}`, () => this.#nodes.push({ axis, branches }) - 1);
  }

  #node(formula: Formula): Node {
    return this.#nodes[formula] as Node;
  }

  /** Counts work against the budget of the question that is being asked. */
  spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps > this.#allowed) throw new RangeError("Too many steps");
  }

  when(conditions: readonly Condition[]): Formula {
    return toRegion(this.#axes, conditions).reduceRight((rest, allowed, axis) => {
      const branches = this.#axes[axis]?.choices.map(() => NEVER) ?? [];
      for (const choice of allowed) branches[choice] = rest;
      return this.#make(axis, branches);
    }, ALWAYS);
  }

  /** Where the key's value passes a test. Undefined if the key is no axis. */
  where(key: string, test: (value: unknown) => boolean): Formula | undefined {
    const axis = this.#axes.findIndex((each) => each.key === key);
    const branches = this.#axes[axis]?.choices.map(({ value }) => (test(value) ? ALWAYS : NEVER));
    return branches && this.#make(axis, branches);
  }

  /** `then` where `test` holds, and `otherwise` elsewhere. */
  choose(test: Formula, then: Formula, otherwise: Formula): Formula {
    if (test === ALWAYS || then === otherwise) return then;
    if (test === NEVER) return otherwise;
    return remember(this.#known, `${test}?${then},${otherwise}`, () => {
      const axis = Math.min(...[test, then, otherwise].map((formula) => this.#node(formula).axis));
      const { choices } = this.#axes[axis] as Axis;
      this.spend(choices.length);
      const follow = (formula: Formula, choice: number): Formula =>
        this.#node(formula).axis === axis ? (this.#node(formula).branches[choice] as Formula) : formula;
      return this.#make(
        axis,
        choices.map((_, at) => this.choose(follow(test, at), follow(then, at), follow(otherwise, at))),
      );
    });
  }

  and(a: Formula, b: Formula): Formula {
    return this.choose(a, b, NEVER);
  }

  or(a: Formula, b: Formula): Formula {
    return this.choose(a, ALWAYS, b);
  }

  not(a: Formula): Formula {
    return this.choose(a, NEVER, ALWAYS);
  }

  #findSmallest(formula: Formula, found: Map<Formula, Context>): Context {
    if (formula === ALWAYS) return {};
    return remember(found, formula, () => {
      const { axis, branches } = this.#node(formula);
      const { key, choices } = this.#axes[axis] as Axis;
      const ways = branches.flatMap<Context>((branch, at) =>
        branch === NEVER ? [] : { ...(at > 0 && { [key]: choices[at]?.value }), ...this.#findSmallest(branch, found) },
      );
      return pickSmallest(ways) as Context;
    });
  }

  /** The first test of a formula that is neither NEVER nor ALWAYS, and where each choice leads. */
  open(formula: Formula): { axis: Axis; branches: readonly Formula[] } {
    const { axis, branches } = this.#node(formula);
    return { axis: this.#axes[axis] as Axis, branches };
  }

  ask(build: () => Formula): Witness {
    const find = (formula: Formula): Witness => (formula === NEVER ? "none" : this.#findSmallest(formula, new Map()));
    return this.attempt(() => find(build())) ?? "unknown";
  }

  /** Formulas are built inside this call, which bounds the work. Undefined if it is too much. */
  attempt<T>(work: () => T): T | undefined {
    const isSpent = this.#steps > LIMITS.proofSteps * HARD_QUESTIONS;
    this.#allowed = this.#steps + (isSpent ? EASY_STEPS : LIMITS.proofSteps);
    try {
      return work();
    } catch (thrown) {
      // Our budget, or the call stack's.
      if (thrown instanceof RangeError) return undefined;
      throw thrown;
    }
  }
}
