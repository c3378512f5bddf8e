import { shapeOf } from "../../core/logic/inputs.js";
import { placesOf } from "../../core/logic/places.js";
import type { Shape } from "../../core/logic/shape.js";
import { standIn } from "../../core/logic/shape.js";
import type { Goal } from "../../core/logic/trace.js";
import { make } from "../../core/logic/trace.js";
import type { Document, Prompt } from "../../core/model/book.js";
import { own, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import type { Expression, Template } from "../../core/model/template.js";
import { rootOf } from "../../core/model/template.js";
import { conditionsOf, traitsOf } from "../../core/model/traits.js";
import { ENGINES } from "../../core/render/engines.js";
import { startJob } from "../../core/render/job.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { nameInPlaceholder } from "../../core/render/template.js";
import { evaluateAlone } from "../../core/template/interpreter.js";
import { spellExpression } from "../../core/template/spell.js";
import type { PromptText } from "../outline/texts.js";
import { reachOf } from "../space/reach.js";
import type { Guide } from "./invert.js";
import { assign, withMember } from "./invert.js";
import { accepts } from "./start.js";
import type { Constants } from "./values.js";
import { FALSY, listExtremes, listNear, TRUTHY } from "./values.js";

/** Evaluations and guesses, for one set of goals. */
const MAX_WORK = 1500;
/** Ways of meeting one goal that are followed up. */
const MAX_WAYS = 6;

function* take<T>(items: Iterable<T>, limit: number): Iterable<T> {
  let left = limit;
  for (const item of left > 0 ? items : []) {
    yield item;
    if (--left === 0) return;
  }
}

function listInside(whole: Expression): Expression[] {
  return [whole, ...whole.args.flatMap(listInside)];
}

function findConstants(expressions: readonly Expression[]): Constants {
  const values = unique(expressions.flatMap(listInside).map(({ op, value }) => (op === "literal" ? value : undefined)));
  return {
    numbers: values.filter((value) => typeof value === "number").slice(0, 8),
    texts: values.filter((value): value is string => typeof value === "string" && value !== "").slice(0, 8),
  };
}

const isAccess = ({ op, name }: Expression): boolean =>
  op === "name" || op === "member" || name === "last" || name === "get";
const COMPARISON = /^(?:[=!]==?|[<>]=?)$/;
const CONTAINS = /^(?:startswith|endswith|includes|contains)$/;

/** Builds contexts in which tests over the context come out as wanted. */
export class Solver implements Guide {
  readonly #prompt: Prompt;
  readonly #text: PromptText;
  readonly #bag?: Document["bag"];
  #work = 0;

  /** The tests are those of `text`. */
  constructor(prompt: Prompt, text: PromptText) {
    this.#prompt = prompt;
    this.#text = text;
    this.#bag = traitsOf(prompt).bag;
  }

  goesOn(): boolean {
    return ++this.#work < MAX_WORK;
  }

  evaluate(expression: Expression, context: Context): unknown {
    try {
      const bound = bindLoosely(this.#prompt, context);
      const whole = this.#bag ? { ...bound, [this.#bag.name]: { ...this.#bag.base, ...bound } } : bound;
      // A short leash, as a test that takes long is no use to a search.
      const job = { ...startJob(ENGINES, whole, {}, this.#prompt.params), steps: LIMITS.templateSteps * 0.9 };
      return evaluateAlone(expression, this.#text.templates[0] as Template, job);
    } catch (thrown) {
      if (thrown instanceof PromptbookError) return undefined;
      throw thrown;
    }
  }

  fill(expression: Expression, context: Context): unknown {
    const value = this.evaluate(expression, context);
    const [place] = value === undefined || value === null || value === false ? placesOf(expression) : [];
    if (!place) return value;
    const shape = place.steps.reduce<Shape | undefined>(
      (outer, step) => outer?.members.get(step),
      shapeOf(this.#prompt),
    );
    const label = place.steps
      .map((step) => (typeof step === "string" ? `.${step}` : "[0]"))
      .join("")
      .slice(1);
    return shape && standIn(shape, label);
  }

  set(path: string, value: unknown, context: Context): Context[] {
    const keys = path.split(".");
    if (keys[0] === this.#bag?.name && keys.length > 1) keys.shift();
    const [root = ""] = keys;
    // A parameter's default has the other members.
    const start = keys.length > 1 ? { ...context, [root]: own(bindLoosely(this.#prompt, context), root) } : context;
    const { [keys.join(".")]: _flat, ...rest } = start;
    const changed = withMember(keys.length > 1 ? rest : start, keys, value) as Context;
    return accepts(this.#prompt, root, own(changed, root)) && this.#staysSelected(root, changed) ? [changed] : [];
  }

  /** A variable that the rules test too must not take the text out of the prompt. */
  #staysSelected(variable: string, context: Context): boolean {
    const prompt = this.#prompt;
    if (prompt.kind !== "composition" || !conditionsOf(prompt).some(({ key }) => rootOf(key) === variable)) return true;
    return reachOf(prompt).select(context).includes(String(this.#text.at[1]));
  }

  #holds({ test, holds }: Goal, context: Context): boolean {
    return this.evaluate(make("operator", "not", test), context) === !holds;
  }

  *#assignEach(target: Expression | undefined, values: readonly unknown[], context: Context): Iterable<Context> {
    for (const value of target ? values : []) yield* assign(this, target as Expression, value, context);
  }

  *#guessMembership(needle: Expression, haystack: Expression, context: Context): Iterable<Context> {
    const [part, whole] = [this.fill(needle, context), this.fill(haystack, context)];
    const known = Array.isArray(whole) ? whole : isRecord(whole) ? Object.keys(whole) : [whole];
    yield* this.#assignEach(needle, [...known.slice(0, 50), "other"], context);
    const parts = [part].flat();
    const wholes = Array.isArray(whole)
      ? [
          [...whole.filter((each) => nameInPlaceholder(each) === undefined), part],
          whole.filter((each) => each !== part),
        ]
      : isRecord(whole)
        ? [{ [String(part)]: "value", ...whole }, withMember(whole, [String(part)], undefined)]
        : [...parts.flatMap((each) => [each, `${each}${whole ?? ""}`, `${whole ?? ""}${each}`]), [part], "other"];
    yield* this.#assignEach(haystack, wholes, context);
  }

  *#guess(test: Expression, holds: boolean, context: Context): Iterable<Context> {
    const {
      op,
      name,
      args: [left, right],
    } = test;
    if (left && right && (op === "test" || (op === "operator" && COMPARISON.test(name)))) {
      const other = this.fill(right, context);
      yield* this.#assignEach(left, [...listNear(other), ...(Array.isArray(other) ? other : [])], context);
      yield* this.#assignEach(right, listNear(this.fill(left, context)), context);
    } else if (left && right && op === "operator" && name === "in") yield* this.#guessMembership(left, right, context);
    else if (left && right && CONTAINS.test(name)) yield* this.#guessMembership(right, left, context);
    else if (op === "test")
      yield* this.#assignEach(
        left,
        [this.fill(left as Expression, context), undefined, null, 2, ...TRUTHY, ...FALSY],
        context,
      );
    else yield* this.#assignEach(test, holds ? [this.fill(test, context), ...TRUTHY] : FALSY, context);
    yield* this.#listExtremes([test], context);
  }

  *#listExtremes(values: readonly Expression[], context: Context): Iterable<Context> {
    const constants = findConstants(values);
    const subjects = new Map(
      values
        .flatMap(listInside)
        .filter(isAccess)
        .map((each) => [spellExpression(each), each]),
    );
    const lists = [...subjects.values()]
      .slice(0, 12)
      .map((subject) => ({ subject, values: listExtremes(this.fill(subject, context), constants) }));
    // The likeliest value of each, and then the next.
    for (let at = 0; lists.some(({ values: each }) => at < each.length); at++)
      for (const { subject, values: each } of lists)
        if (at < each.length) yield* take(assign(this, subject, each[at], context), 2);
  }

  *meet(test: Expression, holds: boolean, context: Context): Iterable<Context> {
    const { op, name, args } = test;
    if (op === "operator" && name === "not") return yield* this.meet(args[0] as Expression, !holds, context);
    if (op === "chain") {
      const pairs = name.split(",").map((sign, at) => {
        const pair = make("operator", sign.replace("not ", ""), ...args.slice(at, at + 2));
        return sign.startsWith("not ") ? make("operator", "not", pair) : pair;
      });
      return yield* this.meet(
        pairs.reduce((a, b) => make("operator", "and", a, b)),
        holds,
        context,
      );
    }
    if (op === "operator" && (name === "and" || name === "or")) {
      if (holds === (name === "and"))
        return yield* this.#meetAll(
          args.map((each) => ({ test: each, holds })),
          context,
        );
      for (const each of args) yield* take(this.meet(each, holds, context), MAX_WAYS);
      return;
    }
    if (this.#holds({ test, holds }, context)) yield context;
    for (const guess of this.#guess(test, holds, context)) {
      if (!this.goesOn()) return;
      if (this.#holds({ test, holds }, guess)) yield guess;
    }
  }

  *#meetAll(goals: readonly Goal[], context: Context, done = 0): Iterable<Context> {
    const goal = goals[done];
    if (!goal) return yield context;
    const keeps = (next: Context): boolean =>
      next === context || goals.slice(0, done).every((each) => this.#holds(each, next));
    let ways = 0;
    for (const next of this.meet(goal.test, goal.holds, context)) {
      if (!this.goesOn()) return;
      if (!keeps(next)) continue;
      yield* this.#meetAll(goals, next, done + 1);
      if (++ways === MAX_WAYS) return;
    }
  }

  /** A few contexts near `start` that meet all the goals. If there are none, one that meets as many as it can: a goal may be a wrong guess. */
  solve(goals: readonly Goal[], start: Context, limit = 2): Context[] {
    this.#work = 0;
    const found = [...take(this.#meetAll(goals, start), limit)];
    if (found.length > 0) return found;
    this.#work = MAX_WORK / 2;
    return [
      goals.reduce((context, { test, holds }) => [...take(this.meet(test, holds, context), 1)][0] ?? context, start),
    ];
  }

  /** Contexts near `start` that take each way through these expressions, and that give them extreme values. */
  *strain(values: readonly Expression[], start: Context): Iterable<Context> {
    const inside = values.flatMap(listInside);
    for (const {
      op,
      name,
      args: [first, second],
    } of inside.slice(0, 100)) {
      this.#work = MAX_WORK / 2;
      if (first && (op === "choose" || (op === "operator" && /^(?:and|or|not)$/.test(name))))
        for (const holds of [true, false]) yield* [...take(this.meet(first, holds, start), 3)];
      // Each entry of a table.
      const table =
        first && second?.op !== "literal" && (op === "member" || name === "get" || name === "in")
          ? this.evaluate(name === "in" ? (second as Expression) : first, start)
          : undefined;
      const keys = Array.isArray(table)
        ? name === "in"
          ? table
          : [...table.keys()]
        : isRecord(table)
          ? Object.keys(table)
          : [];
      yield* [...this.#assignEach(name === "in" ? first : second, keys.slice(0, 100), start)];
    }
    this.#work = 0;
    yield* [...this.#listExtremes(values, start)];
  }
}
