import type { Expression } from "../model/template.js";
import type { Mark } from "../render/join.js";
import type { Budget } from "./budget.js";
import type { Loop } from "./loop.js";

export type Keywords = ReadonlyMap<string, unknown>;

/** A macro, or a function of ours. It is a value, and the only kind that a template can call. */
export class Callable {
  constructor(readonly call: (args: unknown[], keywords: Keywords) => unknown) {}
}

/** A value with attributes and nothing else: a namespace, or an imported template. */
export class Attributes {
  constructor(
    readonly values: Map<string, unknown>,
    readonly isOpen = false,
  ) {}
}

/** What values mean in one syntax. The interpreter does the rest. */
export interface Machine extends Budget {
  text(value: unknown): string;
  /** As `text`, of what `expression` came to. */
  print(value: unknown, expression: Expression): string;
  /** As a context would hold it. */
  toData(value: unknown): unknown;
  truthy(value: unknown): boolean;
  /** `target.name`, where `path` is all of that as it was written. */
  attribute(target: unknown, name: string, path: string): unknown;
  /** What a loop with so many names goes over. */
  iterate(value: unknown, names: number, over: Expression): readonly unknown[];
  /** Is called before such a loop, and what it returns after it. */
  watch?(value: unknown): () => void;
  /** An item of such a loop, as a value for each name. */
  spread(item: unknown, names: readonly string[]): readonly unknown[];
  /** The value of `loop`. */
  describe(loop: Loop): unknown;
  /** What an expression prints, if that is no mere text. */
  mark?(expression: Expression, evaluate: (argument: Expression) => unknown): Mark | undefined;
  /** The value of an expression, given those of its arguments. */
  apply(expression: Expression, args: unknown[], keywords: Keywords): unknown;
}
