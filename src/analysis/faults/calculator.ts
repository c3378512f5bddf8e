// Python's operations on values of which only some is known. One counts as raising only if it does for every such value.

import { own } from "../../core/model/collections.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Expression, Template } from "../../core/model/template.js";
import { ENGINES } from "../../core/render/engines.js";
import { startJob } from "../../core/render/job.js";
import type { Machine } from "../../core/template/machine.js";
import { isAttributeOf } from "../../core/template/python/attributes.js";
import { FILTERS } from "../../core/template/python/filters.js";
import { startPython } from "../../core/template/python/machine.js";
import { TESTS } from "../../core/template/python/tests.js";
import { as, numberOf, typeOf } from "../../core/template/python/types.js";
import { checkArguments, checkFields, checkSpec, explain } from "./calls.js";
import { BOOLEAN, GENERATOR, type Known, LIST, like, NUMBER, TEXT, widen } from "./known.js";

export interface Outcome {
  known?: Known;
  /** Why Python raises. */
  raises?: string;
}

const giving = (known: Known, names: string): [string, Known][] => names.split(" ").map((name) => [name, known]);

const FILTER_RESULTS = new Map([
  ...giving(TEXT, "capitalize center escape format indent join lower replace string title tojson trim upper wordwrap"),
  ...giving(NUMBER, "length round wordcount"),
  ...giving(LIST, "dictsort list sort"),
  ...giving(GENERATOR, "batch items map reject rejectattr select selectattr slice unique"),
]);

/** For these filters, the type of the input alone says whether they raise. */
const TYPED_FILTERS = new Set([
  "abs",
  "dictsort",
  "first",
  "join",
  "last",
  "length",
  "list",
  "max",
  "min",
  "round",
  "sort",
]);
const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">=", "in", "not"]);

/** Asks the renderer's own Python, so that the two cannot disagree. */
export class Calculator {
  readonly #m: Machine;

  constructor(template: Template) {
    this.#m = startPython(startJob(ENGINES, {}), template);
  }

  /** Undefined if it depends on the inputs. */
  truthOf(known: Known | undefined): boolean | undefined {
    return known?.isExact ? this.#m.truthy(known.sample) : undefined;
  }

  #attempt(work: () => unknown): Outcome {
    const { warnings } = this.#m.job;
    warnings.length = 0;
    try {
      const sample = work();
      const isUsable = warnings.length === 0 && widen({ sample, isExact: true }) !== undefined;
      return isUsable ? { known: { sample, isExact: true } } : {};
    } catch (thrown) {
      if (!(thrown instanceof PromptbookError)) throw thrown;
      return thrown.code === "template-error" ? { raises: thrown.diagnostics[0]?.message } : {};
    }
  }

  #run(expression: Expression, args: readonly Known[]): Outcome {
    const values: unknown[] = [];
    const keywords = new Map<string, unknown>();
    for (const [at, { sample }] of args.entries()) {
      const argument = expression.args[at];
      if (argument?.op === "keyword") keywords.set(argument.name, sample);
      else values.push(sample);
    }
    const { known, raises } = this.#attempt(() => this.#m.apply(expression, values, keywords));
    return { known: args.every(({ isExact }) => isExact) ? known : widen(known), raises };
  }

  iterate(over: Expression, { sample }: Known): Outcome {
    return this.#attempt(() => this.#m.iterate(sample, 1, over));
  }

  spread(names: readonly string[], { sample, isExact }: Known): Outcome {
    return isExact || numberOf(sample) !== undefined ? this.#attempt(() => this.#m.spread(sample, names)) : {};
  }

  /** `text % values`, where the number of values is written in the template. Every conversion takes the number 1. */
  #formatPercent(expression: Expression, text: Known, value: Known | undefined): Outcome {
    const given = expression.args[1] as Expression;
    const isTuple = given.op === "list" && given.name === "tuple";
    const isOpaque = !value || (!value.isExact && ["tuple", "dict", "generator"].includes(typeOf(value.sample)));
    if (!text.isExact || (isOpaque && !isTuple)) return { known: TEXT };
    const values = isOpaque ? like(as("tuple", new Array(given.args.length).fill(1))) : value;
    return this.#run(expression, [text, values]);
  }

  #operate(expression: Expression, args: readonly (Known | undefined)[]): Outcome {
    const { name } = expression;
    const [left, right] = args;
    if (name === "~" && !args.every((each) => each?.isExact)) return { known: TEXT };
    if (name === "%" && left && typeOf(left.sample) === "str") return this.#formatPercent(expression, left, right);
    // A power may be too large for us, and not for Python.
    if (args.every(Boolean)) return this.#run(expression, (name === "**" ? args.map(widen) : args) as Known[]);
    if (COMPARISONS.has(name)) return { known: BOOLEAN };
    if (name === "/" || name === "//")
      return {
        ...(right?.isExact && numberOf(right.sample) === 0 && this.#run(expression, [NUMBER, right])),
        known: NUMBER,
      };
    const other = (left ?? right)?.sample;
    if (name === "+" && typeOf(other) === "str") return { known: TEXT };
    return (name === "+" || name === "-") && numberOf(other) !== undefined ? { known: NUMBER } : {};
  }

  #filter(expression: Expression, args: readonly (Known | undefined)[]): Outcome {
    const { name } = expression;
    const [input, ...rest] = args;
    if (name === "format-spec") return { raises: checkSpec(rest, (samples) => !this.#run(expression, samples).raises) };
    const builtin = own(FILTERS, name);
    const known =
      FILTER_RESULTS.get(name) ?? (/^(?:abs|float|int|sum)$/.test(name) && rest.length === 0 ? NUMBER : undefined);
    // Applications often replace `tojson` with one that takes other arguments.
    if (!builtin || name === "tojson") return { known };
    const raises = checkArguments(expression, builtin);
    if (raises) return { raises };
    if (name === "format" && input?.isExact)
      return {
        ...this.#run(
          expression,
          args.map((each) => each ?? NUMBER),
        ),
        known,
      };
    if (!input || !TYPED_FILTERS.has(name)) return { known };
    return { raises: this.#run({ ...expression, args: expression.args.slice(0, 1) }, [input]).raises, known };
  }

  #callMethod(expression: Expression, [target]: readonly (Known | undefined)[]): Outcome {
    if (!target) return {};
    const type = typeOf(target.sample);
    const text = target.isExact && typeof target.sample === "string" ? target.sample : undefined;
    if (text !== undefined && expression.name === "format")
      return { raises: checkFields(expression, text), known: TEXT };
    // Text that is not written out may be escaped text, which has more methods.
    const isListed = text !== undefined || type === "list" || type === "tuple" || type === "None";
    const { name } = expression;
    const lacks = isListed
      ? !name.startsWith("__") && !isAttributeOf(type, name)
      : numberOf(target.sample) !== undefined && isAttributeOf("str", name);
    return lacks ? { raises: explain(expression, `${type} has no method \`${name}\``) } : {};
  }

  /** What an expression comes to, given what is known of its arguments. */
  apply(expression: Expression, args: readonly (Known | undefined)[]): Outcome {
    const { op, name } = expression;
    switch (op) {
      case "literal":
        return name === "" ? { known: { sample: expression.value, isExact: true } } : this.#run(expression, []);
      case "list":
        if (args.every((each) => each?.isExact)) return this.#run(expression, args as Known[]);
        return { known: like(as(name === "tuple" ? "tuple" : undefined, [])) };
      case "dict":
        return { known: like(new Map()) };
      case "operator":
        return this.#operate(expression, args);
      case "filter":
        return this.#filter(expression, args);
      case "method":
        return this.#callMethod(expression, args);
      case "test": {
        const builtin = own(TESTS, name);
        return { known: BOOLEAN, raises: builtin && checkArguments(expression, builtin) };
      }
      case "function":
        if (name !== "range") return {};
        return {
          raises: this.#run(
            expression,
            args.map((each, at) => (at === 2 ? each : widen(each)) ?? NUMBER),
          ).raises,
          known: like(as("range", [])),
        };
      default:
        return {};
    }
  }
}
