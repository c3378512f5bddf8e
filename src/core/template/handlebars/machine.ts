import { own } from "../../model/collections.js";
import type { Context } from "../../model/context.js";
import { isRecord } from "../../model/context.js";
import { unspell } from "../../model/spelled.js";
import type { Expression, Template } from "../../model/template.js";
import { WHOLE_CONTEXT } from "../../model/template.js";
import type { Job } from "../../render/job.js";
import type { Mark } from "../../render/join.js";
import { nameInPlaceholder } from "../../render/template.js";
import { Loop } from "../loop.js";
import type { Keywords, Machine } from "../machine.js";
import { spellExpression } from "../spell.js";
import { toMark } from "./marks.js";
import { HandlebarsValues } from "./values.js";

type Builtin = (m: Handlebars, ...args: unknown[]) => unknown;

/** What the parser writes for the built-in helpers. Whatever is a `function` is the application's, or a mark. */
const BUILTINS: Record<string, Builtin> = {
  "===": (m, a, b) => m.same(a, b),
  "!==": (m, a, b) => !m.same(a, b),
  not: (m, value) => !m.truthy(value),
  in: (m, part, whole) => !isRecord(whole) && m.contains(whole, part),
  default: (_m, value, other) => value ?? other,
  beyond: (_m, value, subject) => ((unspell(subject) ?? true) ? value : subject),
  escape: (m, value) => m.escape(value),
  lower: (m, value) => m.recase(value, (text) => text.toLowerCase()),
  upper: (m, value) => m.recase(value, (text) => text.toUpperCase()),
  title: (m, value) =>
    m.recase(value, (text) => text.toLowerCase().replace(/(?<![^ ])[^ ]/gu, (first) => first.toUpperCase())),
  filled: (m, value) => unspell(value) === 0 || m.truthy(value),
  sequence: (_m, value) => Array.isArray(value),
  section: (m, value, ...current) => m.section(value, current.length > 0 ? current[0] : m.root()),
  // A loop reads the keys. This only says that the template expects some.
  values: (_m, value) => value,
  tojson: (m, value, indent) => m.json(value, Math.min(m.number(indent) || 0, 10)) || "undefined",
  // The members that a search through two subjects finds.
  overlay: (m, ...subjects) =>
    Object.fromEntries(
      subjects
        .toReversed()
        .flatMap((each) =>
          isRecord(each) ? m.entries(each).filter(([, value]) => value !== null && value !== undefined) : [],
        ),
    ),
  merge: (m, base, ...pairs) => ({
    ...Object.fromEntries(m.entries(base)),
    ...Object.fromEntries(pairs.flatMap((key, at) => (at % 2 ? [] : [[key, pairs[at + 1]]]))),
  }),
};

/** No template can write these. The search for examples asks them of a loop. */
const OF_LOOPS: Record<string, Builtin> = {
  list: (m, value) => m.iterate(value),
  length: (_m, items) => (Array.isArray(items) ? items.length : undefined),
  last: (_m, items) => (Array.isArray(items) ? items.at(-1) : undefined),
  "==": (_m, a, b) => a === b,

  ">": (_m, a, b) => Number(a) > Number(b),
  "-": (_m, a, b) => Number(a) - Number(b),
};

/** Handlebars 4. The parser has worked out what each path means, so there is no stack of contexts here. */
class Handlebars extends HandlebarsValues implements Machine {
  /** For the values of an object that a loop goes over, their keys. */
  readonly #keys = new WeakMap<readonly unknown[], readonly unknown[]>();

  input(name: string): unknown {
    return this.job.variables.get(name) ?? this.member(this.job.context, name);
  }

  /** Without `@name`, which is data beside the context. */
  root(): Context {
    const entries = this.entries(this.job.context);
    return Object.fromEntries(entries.filter(([key, value]) => !key.startsWith("@") && value !== undefined));
  }

  same(a: unknown, b: unknown): boolean {
    return [a, b].some((side) => typeof unspell(side) === "object") ? a === b : this.equal(a, b, true);
  }

  print(value: unknown): string {
    return this.text(value);
  }

  toData(value: unknown): unknown {
    return value;
  }

  attribute(target: unknown, name: string): unknown {
    if (!(target instanceof Loop)) return target === null ? null : this.member(target, name);
    return name === "key" ? (this.#keys.get(target.items)?.[target.index] ?? target.index) : target.read(name);
  }

  iterate(value: unknown): readonly unknown[] {
    if (!isRecord(value)) return Array.isArray(value) || nameInPlaceholder(value) ? this.list(value) : [];
    const keys = this.list(value);
    const items = keys.map((key) => this.member(value, key));
    this.#keys.set(items, keys);
    return items;
  }

  spread(item: unknown): readonly unknown[] {
    return [item];
  }

  describe(loop: Loop): unknown {
    return loop;
  }

  mark(expression: Expression, evaluate: (argument: Expression) => unknown): Mark | undefined {
    return this.template.dialect.flavor === "dotprompt" ? toMark(this, expression, evaluate) : undefined;
  }

  apply(expression: Expression, args: unknown[], _keywords: Keywords): unknown {
    const { op, name } = expression;
    if (op === "member") return this.attribute(args[0], this.text(args[1]));
    if (op === "list") return args;
    if (op !== "function") return (own(BUILTINS, name) ?? own(OF_LOOPS, name))?.(this, ...args);
    if (name === WHOLE_CONTEXT) return this.root();
    return this.hole(spellExpression(expression), "calls a helper that only the application has");
  }
}

export function startHandlebars(job: Job, template: Template): Machine {
  return new Handlebars(job, template);
}
