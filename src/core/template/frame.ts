import type { NodeOf, Template } from "../model/template.js";

/** What a template shares with the parents that it extends. */
export interface Family {
  /** What they have set at their top level, which is all that a block sees. */
  shared: Frame;
  /** For each name, the youngest template's first. */
  blocks: Map<string, { node: NodeOf<"block">; template: Template }[]>;
  /** Once `extends` has run: the template to go on with, or the name that only the application can find. */
  parent?: Template | string;
}

interface Traits {
  /** What is set in it stays in it, as in a macro or an include. */
  sealed?: boolean;
  /** What is set in it is also set there. */
  exports?: Frame;
  /** It does not see the context. */
  blind?: boolean;
  family?: Family;
  values?: Map<string, unknown>;
}

/** Stands for a variable that is unset for now, whatever the context holds. A template that is included looks past it. */
export const HIDDEN = Symbol("hidden");

/** The variables that a template has bound, from the innermost loop or macro outward. */
export class Frame {
  readonly values: Map<string, unknown>;
  readonly blind: boolean;
  family?: Family;
  readonly #parent?: Frame;
  readonly #sealed: boolean;
  readonly #exports?: Frame;

  constructor(parent?: Frame, { sealed = false, exports, blind, family, values = new Map() }: Traits = {}) {
    this.values = values;
    this.blind = blind ?? parent?.blind ?? false;
    this.family = family ?? parent?.family;
    this.#parent = parent;
    this.#sealed = sealed;
    this.#exports = exports;
  }

  /** A frame inside this one, which keeps what is set in it. */
  seal(): Frame {
    return new Frame(this, { sealed: true });
  }

  find(name: string, toWrite = false): Frame | undefined {
    for (let frame: Frame | undefined = this; frame; frame = frame.#parent) {
      if (frame.values.has(name) && (frame.family === this.family || frame.values.get(name) !== HIDDEN)) return frame;
      if (toWrite && frame.#sealed) break;
    }
    return undefined;
  }

  /** Whether a variable of this frame, or of one around it, has such a value. */
  holds(test: (value: unknown) => boolean): boolean {
    return [...this.values.values()].some(test) || this.#parent?.holds(test) === true;
  }

  set(name: string, value: unknown): void {
    (this.find(name, true) ?? this).values.set(name, value);
    this.#exports?.values.set(name, value);
  }
}
