// Whether the value of a variable may be worked out where the variable is read, and not where it is set.
import { remember } from "../../model/collections.js";
import type { SyntaxRules } from "../../model/syntaxes.js";
import { type Expression, listRead, type Node, rootOf, walk } from "../../model/template.js";
import { mayHaveEffect } from "../effects.js";
import type { Naming } from "../names.js";
import { type Bindings, type Definition, listBetween } from "../variables.js";
import { isConstant } from "./fold.js";

/** In Jinja these give a generator, which can be read only once. */
const LAZY = /^(?:map|(?:select|reject)(?:attr)?|unique|reverse|batch|slice|items)$/;
/** These take any value. */
const NEVER_FAILING = /^(?:~|and|or|not|==|!=|default|defined|undefined|none)$/;
/** So do these in Jinja. */
const TAKING_TEXT = /^(?:string|trim|upper|lower)$/;

export const asNodes = (value: Expression): Node[] => [{ type: "print", value, line: value.line }];

/** Whether a sorted list has a number from `low` to `high`. */
function hasBetween(sorted: readonly number[] = [], low: number, high: number): boolean {
  let [from, to] = [0, sorted.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if ((sorted[middle] as number) < low) from = middle + 1;
    else to = middle;
  }
  return (sorted[from] ?? Number.POSITIVE_INFINITY) <= high;
}

function isPure(value: Expression): boolean {
  let isFound = false;
  walk(asNodes(value), {
    node({ type }) {
      isFound ||= type !== "text" && type !== "print" && type !== "if" && type !== "for";
    },
    expression(each) {
      isFound ||= mayHaveEffect(each);
    },
  });
  return !isFound;
}

/** All names here are those that `nameOf` gives. */
export class Movability {
  /** Where each name is defined. */
  readonly #writes = new Map<string, number[]>();
  readonly #items = new Set<string>();
  readonly #generators = new Set<string>();

  constructor(
    readonly bindings: Bindings,
    readonly rules: SyntaxRules,
    nameOf: Naming,
  ) {
    for (const use of bindings.uses) {
      if (!("node" in use)) continue;
      const { variable, node, position } = use;
      remember(this.#writes, nameOf(variable), (): number[] => []).push(position);
      if (node.type !== "for") continue;
      // A loop that has no `loop` of its own would get one from a value that reads it.
      remember(this.#writes, "loop", (): number[] => []).push(position);
      if (variable.definitions.length === 1 && !variable.isExposed) this.#items.add(nameOf(variable));
    }
  }

  #mayBeGenerator({ op, name, args }: Expression): boolean {
    if (op === "name") return this.#generators.has(rootOf(name));
    if (op === "filter" && name !== "default") return LAZY.test(name) && this.rules.values === "python";
    return args.some((each) => this.#mayBeGenerator(each));
  }

  isSetAfter(name: string, position: number): boolean {
    return hasBetween(this.#writes.get(name), position, Number.MAX_SAFE_INTEGER);
  }

  /** Whether it gives the same each time, and does nothing else. */
  isRepeatable(value: Expression): boolean {
    return isPure(value) && !listRead(asNodes(value)).some((name) => this.#generators.has(name));
  }

  /** Must be told of each value that stays in a variable. */
  noteKept(name: string, value: Expression): void {
    if (this.#mayBeGenerator(value)) this.#generators.add(name);
  }

  /** Whether working it out has no effect and never raises, so that it may be left out. */
  isHarmless(whole: Expression): boolean {
    const { op, name, args, nodes = [] } = whole;
    // Jinja raises for a member of what is unset. A loop's item is set.
    if (op === "name")
      return this.rules.values !== "python" || name.split(".").length <= (this.#items.has(rootOf(name)) ? 2 : 1);
    const isCall = op === "operator" || op === "filter" || op === "test";
    const isSafe = isCall
      ? (NEVER_FAILING.test(name) || (this.rules.values === "python" && TAKING_TEXT.test(name))) &&
        args.length <= (op === "operator" || name === "default" ? 2 : 1)
      : /^(?:literal|list|choose|capture)$/.test(op);
    return isSafe && args.every((each) => this.isHarmless(each)) && nodes.every((node) => this.#isHarmlessNode(node));
  }

  #isHarmlessNode(node: Node): boolean {
    if (node.type === "print") return this.isHarmless(node.value);
    if (node.type !== "if") return node.type === "text";
    return (
      this.isHarmless(node.test) &&
      [...node.body.nodes, ...(node.otherwise?.nodes ?? [])].every((each) => this.#isHarmlessNode(each))
    );
  }

  /** `definition` is the only one of its variable. */
  canMove(definition: Definition, value: Expression): boolean {
    const { variable, region, scope, position } = definition;
    const isAlias = value.op === "name" && !value.name.includes(".");
    if (variable.reads.some(({ expression }) => !expression || (expression.op === "function" && !isAlias)))
      return false;
    if (isConstant(value)) return true;
    if (!isPure(value)) return false;
    let [end, isSure, isRepeated] = [position, false, variable.reads.length > 1];
    for (const read of variable.reads) {
      const regions = listBetween(read.region, region);
      isSure ||= !regions.some(({ isConditional }) => isConditional);
      isRepeated ||= regions.some((each) => each.isRepeated);
      const ends = regions.map((each) => (each.owner ? scope.end : each.isRepeated ? each.end : 0));
      end = Math.max(end, read.position, ...ends);
    }
    const names = listRead(asNodes(value));
    if (names.some((name) => hasBetween(this.#writes.get(name), position, end))) return false;
    if (isAlias) return true;
    if (hasBetween(this.bindings.effects, position, end) || names.some((name) => this.#generators.has(name)))
      return false;
    return (isSure || this.isHarmless(value)) && !(isRepeated && this.#mayBeGenerator(value));
  }
}
