import { own } from "../../model/collections.js";
import { isRecord } from "../../model/context.js";
import { SPECIAL } from "../../model/params.js";
import type { Expression } from "../../model/template.js";
import type { Loop } from "../loop.js";
import type { Machine } from "../machine.js";
import { METHODS, OPERATORS, range, TESTS } from "./builtins.js";
import { FILTERS } from "./filters.js";
import { type Builtin, Values } from "./values.js";

export const BUILTINS = { operator: OPERATORS, filter: FILTERS, method: METHODS, test: TESTS };

const LOOP = ["index", "index0", "revindex", "revindex0", "first", "last", "length"];

export class Nunjucks extends Values implements Machine {
  readonly isLexical = false;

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

  iterate(value: unknown, names: number): unknown[] {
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
    return Object.fromEntries(LOOP.map((name) => [name, loop.read(name)]));
  }

  apply({ op, name }: Expression, args: unknown[]): unknown {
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
