// Where a string that a template keeps in a variable, or passes to a macro, was written.

import { remember } from "../model/collections.js";
import type { Expression, Template } from "../model/template.js";

export interface Written {
  file: string;
  line: number;
  /** Its line breaks are not the file's. */
  flat: boolean;
}

/** The string literals that an expression can come to, or hold. A condition's and a key's are left out. */
function listStrings(expression: Expression): Expression[] {
  const { op, name, args, value } = expression;
  if (op === "literal") return typeof value === "string" && value.trim() !== "" ? [expression] : [];
  if (op === "dict") return args.filter((_, at) => at % 2).flatMap(listStrings);
  if (op === "choose") return args.slice(1).flatMap(listStrings);
  if (op === "filter" || op === "method") return (name === "default" ? args : args.slice(0, 1)).flatMap(listStrings);
  const passesOn =
    op === "operator" ? /^(?:and|or|[~+%])$/.test(name) : op === "function" && /^(?:dict|namespace)$/.test(name);
  return passesOn || op === "list" || op === "keyword" ? args.flatMap(listStrings) : [];
}

const located = new WeakMap<Expression, [text: string, Omit<Written, "file">][]>();

/** Strings are plain values, so each is known by its text, and by the variable that was set to it. */
export class Strings {
  readonly #byText = new Map<unknown, Written>();
  readonly #byName = new Map<string, [text: string, Written]>();

  /** Notes the strings in an expression. `result` is its value, which the variable `name` is set to. */
  note(expression: Expression, { file, flat, source }: Template, result?: unknown, name?: string): void {
    const strings = remember(located, expression, () =>
      listStrings(expression).map(({ value, line }): [string, Omit<Written, "file">] => {
        const text = String(value);
        return [text, { line, flat: flat === true || !text.includes("\n") || !source.includes(text) }];
      }),
    );
    for (const [text, place] of strings) this.#byText.set(text, { file, ...place });
    if (typeof result !== "string" || !strings[0]) return;
    const written = this.#byText.get(result) ?? { file, line: strings[0][1].line, flat: true };
    this.#byText.set(result, written);
    if (name !== undefined) this.#byName.set(name, [result, written]);
  }

  /** Notes that a filter or a method made one string from another. */
  derive(result: string, from: unknown): void {
    const written = this.#byText.get(from);
    if (written && !this.#byText.has(result)) this.#byText.set(result, { ...written, flat: true });
  }

  /** `path` is the variable that holds the text, if one does. */
  find(text: string, path = ""): Written | undefined {
    if (this.#byText.size === 0 || text === "") return undefined;
    const [named, written] = this.#byName.get(path.slice(path.lastIndexOf(".") + 1)) ?? [];
    return named === text ? written : this.#byText.get(text);
  }
}
