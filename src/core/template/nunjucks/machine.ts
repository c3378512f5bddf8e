import { own } from "../../model/collections.js";
import { isRecord } from "../../model/context.js";
import { SPECIAL } from "../../model/params.js";
import type { Expression } from "../../model/template.js";
import { remark } from "../../render/holes.js";
import type { Loop } from "../loop.js";
import type { Machine } from "../machine.js";
import { METHODS, OPERATORS, range, TESTS } from "./builtins.js";
import { FILTERS } from "./filters.js";
import { findPitfall } from "./pitfalls.js";
import { applyAsJinja } from "./prompd.js";
import { type Builtin, Values } from "./values.js";

export const BUILTINS = { operator: OPERATORS, filter: FILTERS, method: METHODS, test: TESTS };

const LOOP = ["index", "index0", "revindex", "revindex0", "first", "last", "length"];

export class Nunjucks extends Values implements Machine {
  readonly #remarked = new Set<Expression>();

  /** `tool_x` is what the script `x` answered. */
  input(name: string): unknown {
    const value = this.member(this.job.context, name);
    if (value !== undefined) return value;
    const scripts = own(this.job.context, SPECIAL.scripts);
    const output = name.startsWith("tool_") && isRecord(scripts) ? own(scripts, name.slice(5)) : undefined;
    return output === undefined ? undefined : { valid: true, errors: [], output, ...(isRecord(output) && output) };
  }

  attribute(target: unknown, name: string): unknown {
    return this.member(target, name);
  }

  iterate(value: unknown, names: number, over: Expression): unknown[] {
    if (over.op === "choose") this.#remarkOn(over);
    return names > 1 && isRecord(value) ? this.entries(value) : this.list(value);
  }

  toData(value: unknown): unknown {
    return value;
  }

  print(value: unknown): string {
    return this.text(value);
  }

  spread(item: unknown, names: readonly string[]): unknown[] {
    return names.map((_, at) => this.member(item, at));
  }

  describe(loop: Loop): unknown {
    const members = Object.fromEntries(LOOP.map((name) => [name, loop.read(name)]));
    if (!this.template.dialect.jinja) return members;
    return { ...members, previtem: loop.passed[loop.index - 1], nextitem: loop.passed[loop.index + 1] };
  }

  #remarkOn(expression: Expression, args?: readonly unknown[]): void {
    const pitfall = findPitfall(expression, this.template.dialect, args);
    if (!pitfall || this.#remarked.has(expression)) return;
    this.#remarked.add(expression);
    const { file } = this.template;
    this.job.warnings.push(remark("not-jinja", pitfall.message, { file, line: expression.line, fix: pitfall.fix }));
  }

  apply(expression: Expression, args: unknown[]): unknown {
    const { op, name } = expression;
    this.#remarkOn(expression, args);
    const result = this.template.dialect.jinja ? applyAsJinja(this, expression, args) : undefined;
    if (result !== undefined) return result;
    if (op === "member") return this.member(args[0], args[1]);
    if (op === "list") return args;
    if (op === "dict")
      return Object.fromEntries(args.flatMap((key, at) => (at % 2 ? [] : [[this.text(key), args[at + 1]]])));
    if (op === "function") return name === "range" ? range(this, ...args) : this.#refuseMacro(name);
    return (own(BUILTINS[op as keyof typeof BUILTINS], name) as Builtin)(this, ...args.slice(0, 5));
  }

  #refuseMacro(name: string): never {
    const fix = "A template can call `range`, and the macros that it has defined above.";
    return this.fail("bad-template", `There is no macro \`${name}\`.`, fix);
  }
}
