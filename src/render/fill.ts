import type { Composition } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";
import { fail } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { type Message, type Rendered, SEPARATOR, type Span, type TraceWarning } from "../model/rendered.js";
import { count } from "../model/wording.js";
import type { Slot } from "./cascade.js";
import { describeMissingFragment, describeMissingVariable } from "./holes.js";
import { partsOf, placeholderFor } from "./template.js";

export interface Filled extends Pick<Rendered, "text" | "messages" | "spans"> {
  finalOrder: string[];
  holes: TraceWarning[];
}

/** Fills the selected fragments with the context's values, and joins neighbours of one role into a message. */
export function fill(prompt: Composition, slots: readonly Slot[], context: Context, placeholders: boolean): Filled {
  const messages: Message[] = [];
  const spans: Span[] = [];
  const finalOrder: string[] = [];
  const holes: TraceWarning[] = [];
  let offset = 0;

  for (const { id, rule } of slots) {
    const fragment = own(prompt.fragments, id);
    if (!fragment) {
      holes.push(describeMissingFragment(prompt, id));
      continue;
    }
    if (finalOrder.push(id) > 1) offset += SEPARATOR.length;

    let content = "";
    for (const { text, line, variable } of partsOf(fragment)) {
      let value = variable === undefined ? text : lookUpText(context, variable);
      if (value === undefined && variable !== undefined) {
        if (placeholders) value = placeholderFor(variable);
        else holes.push(describeMissingVariable(fragment, variable, line));
      }
      value ??= "";
      spans.push({
        start: offset,
        end: offset + value.length,
        file: fragment.file,
        line,
        fragment: id,
        rule,
        variable,
      });
      offset += value.length;
      if (offset > LIMITS.outputCharacters) {
        const message = `\`${prompt.name}\` renders to more than ${count(LIMITS.outputCharacters, "character")}.`;
        fail("output-too-large", message, { file: fragment.file, line, fix: "Shorten the text or its values." });
      }
      content += value;
    }

    const last = messages.at(-1);
    if (last?.role === fragment.role) last.content += SEPARATOR + content;
    else messages.push({ role: fragment.role, content });
  }
  return { text: messages.map((message) => message.content).join(SEPARATOR), messages, spans, finalOrder, holes };
}
