/** The variables that a template has bound, from the innermost loop or macro outward. */
export class Frame {
  readonly values: Map<string, unknown>;
  readonly #parent?: Frame;
  readonly #sealed: boolean;

  /** What is set in a sealed frame, as that of a macro or an include is, stays in it. */
  constructor(parent?: Frame, sealed = false, values = new Map<string, unknown>()) {
    this.values = values;
    this.#parent = parent;
    this.#sealed = sealed;
  }

  find(name: string, toWrite = false): Frame | undefined {
    if (this.values.has(name)) return this;
    return toWrite && this.#sealed ? undefined : this.#parent?.find(name, toWrite);
  }

  set(name: string, value: unknown): void {
    (this.find(name, true) ?? this).values.set(name, value);
  }
}
