import type { Cut } from "../../../analysis/tokens/count.js";
import { cutText, startsBlock } from "../../../analysis/tokens/count.js";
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
  paragraphs: string[];
  /** For counting tokens: as the last of a message, and with the blank line that joins it to the next. */
  cuts?: Record<"last" | "joined", string[]>;
}

/** Whether it renders to its body and nothing else, in every context. */
export function isPlain({ templates, summary, title, children, tools, examples, when, requires }: Fragment): boolean {
  return !(templates || summary || children || tools || examples || when || requires) && title === undefined;
}

/** Whether it stays apart from its neighbours, as paragraphs and as tokens. */
export function standsApart({ text }: Filled): boolean {
  return startsBlock(text) && !text.endsWith("\n");
}

/** Fills each fragment once for each distinct set of its values. */
export class Filler {
  readonly #known = new Map<Fragment, { variables: string[]; fills: Map<string, Filled> }>();
  #serial = 0;

  fill(fragment: Fragment, context: Context, placeholders: boolean): Filled {
    const { variables, fills } = remember(this.#known, fragment, () => ({
      variables: partsOf(fragment).flatMap(({ variable }) => variable ?? []),
      fills: new Map(),
    }));
    const textFor = (name: string): string | undefined =>
      lookUpText(context, name) ?? (placeholders ? placeholderFor(name) : undefined);
    // A value that is missing is a hole, and so not the same as an empty one.
    const key = variables.length === 0 ? "" : JSON.stringify(variables.map(textFor));
    return remember(fills, key, () => {
      const parts = partsOf(fragment).map(({ text, variable }) =>
        variable === undefined ? text : (textFor(variable) ?? ""),
      );
      const text = parts.join("");
      return { serial: this.#serial++, role: fragment.role, text, paragraphs: text.split(SEPARATOR) };
    });
  }
}

/** The messages that these fragments make, ready to be counted. */
export function toCuts(fragments: readonly Filled[]): Cut[] {
  const messages: { role: string; blocks: string[] }[] = [];
  for (const [at, filled] of fragments.entries()) {
    const { role, text } = filled;
    filled.cuts ??= { last: cutText(text), joined: cutText(text + SEPARATOR) };
    if (fragments[at - 1]?.role !== role) messages.push({ role, blocks: [] });
    messages.at(-1)?.blocks.push(...filled.cuts[fragments[at + 1]?.role === role ? "joined" : "last"]);
  }
  return messages;
}
