import { own, remember } from "../../model/collections.js";
import { describeTrap } from "../../model/rendered.js";
import type { Expression, Template } from "../../model/template.js";
import { didYouMean } from "../../model/wording.js";
import type { Job } from "../../render/job.js";
import { nameInPlaceholder, placeholderFor } from "../../render/template.js";
import { Loop } from "../loop.js";
import { Attributes, Callable, type Keywords, type Machine } from "../machine.js";
import { spellExpression } from "../spell.js";
import { isAttributeOf } from "./attributes.js";
import { ALIASES, FILTERS } from "./filters.js";
import { DICT_METHODS, FUNCTIONS, LIST_METHODS, TUPLE_METHODS } from "./methods.js";
import { toInteger } from "./numbers.js";
import { OPERATORS } from "./operators.js";
import { TESTS } from "./tests.js";
import { TEXT_METHODS } from "./text-methods.js";
import {
  as,
  Fault,
  fromData,
  isIndexed,
  isSequence,
  lack,
  Markup,
  Method,
  numberOf,
  raise,
  textOf,
  toFloat,
  typeOf,
} from "./types.js";
import { type Builtin, Values } from "./values.js";

const METHODS: Record<string, Record<string, Builtin>> = {
  str: TEXT_METHODS,
  list: LIST_METHODS,
  tuple: TUPLE_METHODS,
  dict: DICT_METHODS,
};
const CHANGING = /^(?:append|extend|insert|remove|clear|reverse|sort|pop|update|setdefault)$/;
const NO_KEYWORDS: Keywords = new Map();

/** Puts the arguments in the order of the parameters. One that ends in `!` is needed. */
export function bind(
  m: Pick<Values, "noteUnset">,
  name: string,
  { params }: Builtin,
  args: unknown[],
  keywords: Keywords,
): unknown[] {
  if (params[0] === "*") return [args, keywords];
  if (args.length > params.length) raise(`\`${name}\` is given too many arguments`);
  for (const [keyword, value] of keywords) {
    const at = params.findIndex((param) => param.replace(/\W+$/, "") === keyword);
    if (at < 0 || at in args) raise(`\`${name}\` takes no \`${keyword}\`, or has it already`);
    args[at] = value;
  }
  for (const [at, param] of params.entries()) {
    if (!(at in args) && param.endsWith("!")) raise(`\`${name}\` is given too few arguments`);
    if (at in args && args[at] === undefined && !param.includes("?")) m.noteUnset(`an argument of ${name}`);
  }
  return args;
}

/** Jinja2 3.1, and the Python below it. What it cannot do exactly is a diagnostic. */
class Python extends Values implements Machine {
  /** How often each list and dict has been changed. */
  readonly #changes = new Map<unknown, number>();
  readonly #inputs = new Map<string, unknown>();

  input(name: string): unknown {
    return remember(this.#inputs, name, () => fromData(own(this.job.context, name), () => this.spend(1)));
  }

  noteUnset(name: string): void {
    this.warn(
      "missing-variable",
      `\`${name}\` needs a value that is unset, and Jinja would fail.`,
      "Set it in the fixture.",
    );
  }

  /** What comes of a Python exception. Where a value is unset or only a placeholder, rendering goes on. */
  #recover(thrown: unknown, spelling: string, values: readonly unknown[]): unknown {
    if (!(thrown instanceof Fault)) throw thrown;
    if (thrown.isOurs) return this.hole(spelling, `needs ${thrown.message}, which promptbook lacks`);
    if (this.job.options.placeholders || values.some((value) => nameInPlaceholder(value) !== undefined))
      return this.hole(spelling, "works on a placeholder");
    if (values.includes(undefined)) return this.noteUnset(spelling);
    const fix = "Correct the template, or the value that it is given.";
    return this.fail("template-error", `In \`${spelling}\`, ${thrown.message}.`, fix);
  }

  toData(value: unknown, depth = 0): unknown {
    const inner = (item: unknown): unknown => this.toData(item, this.descend(depth));
    if (value instanceof Map)
      return Object.fromEntries([...value].map(([key, item]) => [textOf(key) ?? key, inner(item)]));
    if (isSequence(value)) return value.map(inner);
    return typeof value === "object" && value !== null ? (textOf(value) ?? numberOf(value)) : value;
  }

  print(value: unknown, expression: Expression): string {
    if (value instanceof Method) return this.#printMethod(value, expression);
    try {
      if (isSequence(value) && value.isStale?.()) this.#noteStale();
      return this.text(value);
    } catch (thrown) {
      return this.text(this.#recover(thrown, spellExpression(expression), []));
    }
  }

  /** Its address differs from run to run, and is left out. */
  #printMethod({ name, owner }: Method, expression: Expression): string {
    const message = `\`${spellExpression(expression)}\` is a method of a ${owner}, so Jinja prints its address.`;
    const fix = `Call it, or for a key of that name write ["${name}"].`;
    this.spend(20);
    this.job.warnings.push(describeTrap(message, { file: this.template.file, line: this.line, fix }));
    return `<built-in method ${name} of ${owner} object at 0x…>`;
  }

  #watch(source: unknown): () => boolean {
    const changes = this.#changes.get(source);
    return (isSequence(source) && source.isStale) || (() => this.#changes.get(source) !== changes);
  }

  #noteStale(): void {
    const message =
      "A list or a dict is changed while a loop or a filter reads it, so Jinja may give another text, or fail.";
    this.warn("template-error", message, "Read a copy: add `| list`.");
  }

  watch(value: unknown): () => void {
    const isStale = isSequence(value) && !value.kind ? undefined : this.#watch(value);
    return () => isStale?.() && this.#noteStale();
  }

  iterate(value: unknown, _names: number, over: Expression): readonly unknown[] {
    try {
      // The list itself, since the body may add to it.
      return isSequence(value) && !value.kind ? value : this.list(value);
    } catch (thrown) {
      const standIn = this.#recover(thrown, spellExpression(over), []);
      return standIn === undefined ? [] : isSequence(standIn) ? standIn : [placeholderFor(spellExpression(over))];
    }
  }

  spread(item: unknown, names: readonly string[]): readonly unknown[] {
    try {
      return this.unpack(item, names.length);
    } catch (thrown) {
      const standIn = this.#recover(thrown, names.join(", "), [item]);
      return names.map((name) => standIn && placeholderFor(name));
    }
  }

  describe(loop: Loop): unknown {
    return loop;
  }

  #readLoop(loop: Loop, name: string): unknown {
    const { index, passed, depth } = loop;
    if (name === "depth" || name === "depth0") return name === "depth" ? depth + 1 : depth;
    if (name === "previtem") return passed[index - 1];
    if (name === "nextitem") return loop.has(index + 1) ? passed[index + 1] : undefined;
    if (name === "cycle")
      return new Callable((items) => (items.length > 0 ? items[index % items.length] : raise("nothing to cycle")));
    if (name !== "changed") return loop.read(name);
    return new Callable((values) => {
      const isSame = this.equal(loop.seen, values);
      loop.seen = values;
      return !isSame;
    });
  }

  /** Python's own attribute comes before a key of that name. */
  attribute(target: unknown, name: string, path: string): unknown {
    if (target === undefined) return this.noteUnset(path);
    if (target instanceof Loop) return this.#readLoop(target, name);
    const value = this.item(target, name);
    if (name.startsWith("__") && value === undefined) return this.hole(path, "is Python's own");
    if (!isAttributeOf(typeOf(target), name) || nameInPlaceholder(target) !== undefined) return value;
    if (value === undefined)
      return typeOf(target) === "int" || typeOf(target) === "float"
        ? this.hole(path, "is Python's own")
        : new Method(name, typeOf(target));
    const message = `If the application passes a dict, \`${path}\` is that dict's method, and not its key.`;
    this.warn("shadowed-key", message, `Write ["${name}"] in place of .${name}`);
    return value;
  }

  #call(name: string, builtin: Builtin, [target, ...args]: unknown[], keywords: Keywords): unknown {
    return builtin.run(this, ...([target, ...bind(this, name, builtin, args, keywords)] as never[]));
  }

  invoke(kind: "filter" | "test", name: string, args: unknown[], keywords = NO_KEYWORDS): unknown {
    const builtin = kind === "test" ? own(TESTS, name) : own(FILTERS, own(ALIASES, name) ?? name);
    this.spend(1);
    return this.#call(name, builtin ?? lack(`the ${kind} \`${name}\``), args, keywords);
  }

  #callMethod(expression: Expression, [target, ...args]: unknown[], keywords: Keywords): unknown {
    const { name } = expression;
    const member =
      target instanceof Loop ? this.#readLoop(target, name) : target instanceof Attributes && target.values.get(name);
    if (member instanceof Callable) return member.call(args, keywords);
    const builtin = own(own(METHODS, typeOf(target)) ?? {}, name);
    if (!builtin) {
      const isUnset = target === undefined && Object.values(METHODS).some((table) => own(table, name));
      return isUnset ? this.noteUnset(spellExpression(expression)) : this.#askApplication(expression, {});
    }
    if (CHANGING.test(name)) this.#changes.set(target, (this.#changes.get(target) ?? 0) + 1);
    const text = textOf(target);
    if (text !== undefined) this.reserve(text.length);
    const result = this.#call(name, builtin, [text ?? target, ...args], keywords);
    if (!(target instanceof Markup)) return result;
    if (args.some((each) => /[&<>"']/.test(this.text(each)))) lack("this method of escaped text");
    const mark = (each: unknown): unknown => (typeof each === "string" ? new Markup(each) : each);
    return isSequence(result) ? as(result.kind, result.map(mark)) : mark(result);
  }

  #askApplication(expression: Expression, known: object): unknown {
    const fix = didYouMean(expression.name, Object.keys(known));
    return this.hole(spellExpression(expression), `calls \`${expression.name}\`, which only the application has`, fix);
  }

  #compute(expression: Expression, args: unknown[], keywords: Keywords): unknown {
    const { op, name, value } = expression;
    switch (op) {
      case "operator":
        return own(OPERATORS, name)?.(this, ...args);
      case "literal":
        return name === "float" ? toFloat(Number(value)) : toInteger(BigInt(String(value)));
      case "list":
        return name === "tuple" ? as("tuple", args) : args;
      case "dict":
        return this.toDict(args.flatMap((key, at) => (at % 2 ? [] : [[key, args[at + 1]]])));
      case "member": {
        const found = name === "attribute" || args[0] === undefined ? undefined : this.item(args[0], args[1]);
        if (found !== undefined || (args[0] !== undefined && typeof args[1] !== "string")) return found;
        return this.attribute(args[0], this.text(args[1]), spellExpression(expression));
      }
      case "method":
        return this.#callMethod(expression, args, keywords);
      case "function":
        return own(FUNCTIONS, name)?.(this, args, keywords) ?? this.#askApplication(expression, FUNCTIONS);
    }
    const table = op === "test" ? TESTS : FILTERS;
    const builtin = own(table, name);
    return builtin ? this.#call(name, builtin, args, keywords) : this.#askApplication(expression, table);
  }

  apply(expression: Expression, args: unknown[], keywords: Keywords): unknown {
    try {
      if (this.#changes.size > 0 && args.some((each) => isSequence(each) && each.isStale?.())) this.#noteStale();
      const result = this.#compute(expression, args, keywords);
      if (isSequence(result) && result.kind && !isIndexed(result)) result.isStale ??= this.#watch(args[0]);
      return result;
    } catch (thrown) {
      return this.#recover(thrown, spellExpression(expression), args);
    }
  }
}

export function startPython(job: Job, template: Template): Machine {
  return new Python(job, template);
}
