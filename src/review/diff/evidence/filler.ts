import type { Cut } from "../../../analysis/tokens/count.js";
import { countBlocks, cutText, startsBlock } from "../../../analysis/tokens/count.js";
import type { Fragment } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { lookUpText } from "../../../core/model/context.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import { partsOf, placeholderFor } from "../../../core/render/template.js";

/** A plain fragment, with one context's values in it. Prompts that share the fragment share this. */
export interface Filled {
  /** Tells it from every other. */
  serial: number;
  role: string;
  text: string;
  firstLine: string;
  /** Whether its tokens stay apart from those of its neighbours. */
  standsApart: boolean;
  /** For counting tokens: as the last of a message, and with the blank line that joins it to the next. */
  cuts?: Record<"last" | "joined", string[]>;
  tokens?: Partial<Record<"last" | "joined", number>>;
}

function textFor(variable: string, context: Context, placeholders: boolean): string | undefined {
  return lookUpText(context, variable) ?? (placeholders ? placeholderFor(variable) : undefined);
}

/** A value that is missing is a hole, and so not the same as an empty one. */
export function describeValues(variables: readonly string[], context: Context, placeholders: boolean): string {
  let key = "";
  for (const variable of variables) {
    const text = textFor(variable, context, placeholders);
    key += text === undefined ? "-" : `${text.length}:${text}`;
  }
  return key;
}

/** Fills each fragment once for each distinct set of its values. */
export class Filler {
  readonly #variables = new Map<Fragment, string[]>();
  readonly #constant = new Map<Fragment, Filled>();
  readonly #varying = new Map<Fragment, Map<string, Filled>>();
  #serial = 0;

  variablesOf(fragment: Fragment): string[] {
    if (!fragment.body.includes("${")) return [];
    return remember(this.#variables, fragment, () => partsOf(fragment).flatMap(({ variable }) => variable ?? []));
  }

  #make({ role }: Fragment, text: string): Filled {
    const standsApart = startsBlock(text) && !text.endsWith("\n");
    return {
      serial: this.#serial++,
      role,
      text,
      firstLine: text.split("\n", 1)[0] ?? "",
      standsApart,
      cuts: undefined,
      tokens: undefined,
    };
  }

  fill(fragment: Fragment, context: Context, placeholders: boolean): Filled {
    const known = this.#constant.get(fragment);
    if (known) return known;
    if (!fragment.body.includes("${"))
      return remember(this.#constant, fragment, () => this.#make(fragment, fragment.body));
    const fills = remember(this.#varying, fragment, () => new Map());
    return remember(fills, describeValues(this.variablesOf(fragment), context, placeholders), () => {
      const parts = partsOf(fragment).map(({ text, variable }) =>
        variable === undefined ? text : (textFor(variable, context, placeholders) ?? ""),
      );
      return this.#make(fragment, parts.join(""));
    });
  }
}

const formBefore = (filled: Filled, next: Filled | undefined): "last" | "joined" =>
  next?.role === filled.role ? "joined" : "last";

function cutsOf(filled: Filled, next: Filled | undefined): string[] {
  filled.cuts ??= { last: cutText(filled.text), joined: cutText(filled.text + SEPARATOR) };
  return filled.cuts[formBefore(filled, next)];
}

/** The tokens of a fragment, given the one that follows it. */
export function countFilled(filled: Filled, next: Filled | undefined): number {
  filled.tokens ??= {};
  filled.tokens[formBefore(filled, next)] ??= countBlocks(cutsOf(filled, next));
  return filled.tokens[formBefore(filled, next)] as number;
}

/** The messages that these fragments make, ready to be counted. */
export function toCuts(fragments: readonly Filled[]): Cut[] {
  const messages: { role: string; blocks: string[] }[] = [];
  for (const [at, filled] of fragments.entries()) {
    if (fragments[at - 1]?.role !== filled.role) messages.push({ role: filled.role, blocks: [] });
    messages.at(-1)?.blocks.push(...cutsOf(filled, fragments[at + 1]));
  }
  return messages;
}
