// Works out what is known of an expression without the inputs, and reports the parts of it that can only raise.

import { remember } from "../../core/model/collections.js";
import type { Expression, LinkNode, Node, Template } from "../../core/model/template.js";
import { listRead, namesBoundBy, rootOf, walk } from "../../core/model/template.js";
import { isSequence } from "../../core/template/python/types.js";
import { Calculator, type Outcome } from "./calculator.js";
import { checkMacroCall, explain } from "./calls.js";
import { BOOLEAN, type Known, merge, NUMBER, TEXT, widen } from "./known.js";
import type { Lead, Macro, Names } from "./names.js";

/** Is told of what a tour comes upon. */
export interface Sights {
  link(node: LinkNode, template: Template, lead: Lead): void;
  /** A call of a plain name. `isDefined` says whether a template defines that name. */
  call(expression: Expression, template: Template, isDefined: boolean): void;
  raise(expression: Expression, template: Template, message: string): void;
}

export interface Position {
  template: Template;
  /** A variable that is here with no value has been set or tested, and nothing is known of it. */
  variables: Map<string, Known | undefined>;
  /** The template and those that extend it, the youngest first. */
  family: readonly Template[];
  /** After `extends`, a template prints nothing itself. */
  isMuted?: boolean;
}

interface Bodies {
  visit(nodes: readonly Node[], position: Position): void;
  call(macro: Macro, family: readonly Template[]): void;
}

/** Each branch copies the variables, so only this many are tracked. */
const MAX_VARIABLES = 100;
/** How many constants that are made from each other are followed. */
const MAX_DEPTH = 5;
const LOOP_NUMBER = /^loop\.(?:(?:rev)?index0?|length)$/;

/** A list in a variable can be changed later. */
function toLasting(known: Known | undefined): Known | undefined {
  return isSequence(known?.sample) ? widen(known) : known;
}

export function bind({ variables }: Position, name: string, known: Known | undefined): void {
  if (variables.size < MAX_VARIABLES || variables.has(name)) variables.set(name, toLasting(known));
}

/** A scope inside this one, where nothing is known of the variables `bound`. */
export function enter(position: Position, bound: readonly string[] = []): Position {
  const inner = { ...position, variables: new Map(position.variables) };
  for (const name of bound) bind(inner, name, undefined);
  return inner;
}

/** The scope under a condition that we cannot decide. What the condition may have ruled out is forgotten. */
export function assume(test: Expression, position: Position): Position {
  const nodes: Node[] = [{ type: "print", value: test, line: test.line }];
  let asksType = false;
  walk(nodes, {
    expression({ op }) {
      asksType ||= op === "test";
    },
  });
  const isKept = (name: string): boolean => !asksType && position.variables.get(name)?.isExact === false;
  return enter(
    position,
    listRead(nodes).filter((name) => !isKept(name)),
  );
}

const isPython = ({ dialect }: Template): boolean => dialect.syntax === "jinja" || dialect.syntax === "python-format";
const isLogic = ({ op, name }: Expression): boolean => op === "operator" && (name === "and" || name === "or");

export class Evaluator {
  readonly #calculators = new Map<Template, Calculator>();
  readonly #constants = new Map<Node, Known | undefined>();
  #depth = 0;

  constructor(
    readonly names: Names,
    readonly sights: Sights,
    readonly bodies: Bodies,
  ) {}

  #calculatorOf({ template }: Position): Calculator {
    return remember(this.#calculators, template, () => new Calculator(template));
  }

  #report(expression: Expression, { template }: Position, { known, raises }: Outcome): Known | undefined {
    if (raises) this.sights.raise(expression, template, raises);
    return raises ? undefined : known;
  }

  /** Whether a condition holds. Undefined if that depends on the inputs. */
  decide(test: Expression, position: Position): boolean | undefined {
    if (test.op === "literal" && typeof test.value === "boolean") return test.value;
    if (!isLogic(test)) return this.#calculatorOf(position).truthOf(this.evaluate(test, position));
    const [left, right] = test.args as [Expression, Expression];
    const [decisive, first] = [test.name === "or", this.decide(left, position)];
    if (first === decisive) return first;
    const second = this.decide(right, assume(left, position));
    return first !== undefined || second === decisive ? second : undefined;
  }

  /** What is known of the passes of a loop. */
  iterate(over: Expression, position: Position): { isEmpty?: boolean; item?: Known } {
    const known = this.evaluate(over, position);
    if (!known) return {};
    const calculator = this.#calculatorOf(position);
    this.#report(over, position, calculator.iterate(over, known));
    const isRange = isSequence(known.sample) && known.sample.kind === "range";
    return { isEmpty: calculator.truthOf(known) === false, item: isRange ? NUMBER : undefined };
  }

  spread(names: readonly string[], known: Known, value: Expression, position: Position): void {
    this.#report(value, position, this.#calculatorOf(position).spread(names, known));
  }

  /** Undefined if it is no call of something that a template defines. */
  #call(expression: Expression, { template, variables, family }: Position): Outcome | undefined {
    const { op, name, args, nodes } = expression;
    const owner = op === "method" && args[0]?.op === "name" ? args[0].name : undefined;
    if (op !== "function" && owner === undefined) return undefined;
    const isLocal = variables.has(owner ?? name);
    if (op === "function" && !isLocal) this.sights.call(expression, template, this.names.has(name));
    const macro = isLocal ? undefined : this.names.findMacro(owner ?? name, owner && name, template);
    if (!macro) return op === "function" && this.names.has(name) ? {} : undefined;
    if ("absentFrom" in macro) return { raises: explain(expression, `the macro is not in ${macro.absentFrom}`) };
    this.bodies.call(macro, family);
    const reason = checkMacroCall(macro.node, args.slice(owner ? 1 : 0), nodes !== undefined);
    return { known: TEXT, raises: explain(expression, reason) };
  }

  #choose({ args }: Expression, position: Position): Known | undefined {
    const [test, ...sides] = args as [Expression, ...Expression[]];
    const [truth, inner] = [this.decide(test, position), assume(test, position)];
    const [yes, no] = sides.map((side, at) => (truth === (at === 1) ? undefined : this.evaluate(side, inner)));
    return truth === undefined ? merge(yes, no) : (yes ?? no);
  }

  #read({ name, line }: Expression, { template, variables }: Position): Known | undefined {
    if (variables.has(rootOf(name)) || variables.size >= MAX_VARIABLES)
      return variables.get(LOOP_NUMBER.test(name) ? "loop.index" : name);
    const constant = this.#depth < MAX_DEPTH ? this.names.findConstant(name, line, template) : undefined;
    if (!constant) return undefined;
    if (!this.#constants.has(constant.node)) {
      const home: Position = { template: constant.template, family: [constant.template], variables: new Map() };
      this.#constants.set(constant.node, undefined);
      this.#depth++;
      this.#constants.set(constant.node, toLasting(this.evaluate(constant.node.value, home)));
      this.#depth--;
    }
    return this.#constants.get(constant.node);
  }

  evaluate(expression: Expression, position: Position): Known | undefined {
    const { op, args, nodes } = expression;
    if (op === "name") return isPython(position.template) ? this.#read(expression, position) : undefined;
    if (op === "keyword") return args[0] && this.evaluate(args[0], position);
    if (op === "choose") return this.#choose(expression, position);
    if (isLogic(expression)) return void this.decide(expression, position);
    // A chain of comparisons may stop after its first.
    const values = (op === "chain" ? args.slice(0, 2) : args).map((argument) => this.evaluate(argument, position));
    const caller = op === "function" && nodes?.[0]?.type === "macro" ? nodes[0] : undefined;
    if (nodes)
      this.bodies.visit(caller?.body.nodes ?? nodes, {
        ...enter(position, caller && namesBoundBy(caller)),
        isMuted: false,
      });
    const called = this.#call(expression, position);
    if (!isPython(position.template)) return undefined;
    if (op === "capture" || op === "chain") return op === "capture" ? TEXT : BOOLEAN;
    return this.#report(expression, position, called ?? this.#calculatorOf(position).apply(expression, values));
  }
}
