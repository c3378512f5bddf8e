import type { Callable } from "./machine.js";

/** A loop in progress. An item is tested only when it is needed, since the body may change what the test reads. */
export class Loop {
  /** Of the current item, from 0. */
  index = -1;
  readonly passed: unknown[] = [];
  /** What `loop.changed` was last given. */
  seen?: unknown[];
  #next = 0;

  constructor(
    readonly items: readonly unknown[],
    readonly passes: ((item: unknown) => boolean) | undefined,
    readonly depth: number,
    /** Runs a recursive loop over other items. */
    readonly again?: Callable,
  ) {}

  /** Whether there is an item at this place. */
  has(index: number): boolean {
    while (this.passed.length <= index && this.#next < this.items.length) {
      const item = this.items[this.#next++];
      if (this.passes?.(item) !== false) this.passed.push(item);
    }
    return index < this.passed.length;
  }

  /** The members of `loop` that every syntax has. */
  read(name: string): unknown {
    const { index } = this;
    if (name === "index" || name === "index0") return name === "index" ? index + 1 : index;
    if (name === "first") return index === 0;
    if (name === "last") return !this.has(index + 1);
    if (name !== "length" && name !== "revindex" && name !== "revindex0") return undefined;
    this.has(Number.POSITIVE_INFINITY);
    return this.passed.length - (name === "length" ? 0 : name === "revindex" ? index : index + 1);
  }
}
