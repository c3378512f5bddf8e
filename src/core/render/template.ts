import { remember } from "../model/collections.js";
import { countNewlines } from "../model/rendered.js";
import type { Wording } from "../model/sections.js";

/** Literal text, or a variable (whose `text` is how it was written), and the line of the file where it starts. */
export interface Part {
  text: string;
  line: number;
  variable?: string;
}

const compiled = new WeakMap<Wording, Part[]>();

function compile({ body, line: firstLine, flat }: Wording): Part[] {
  const parts: Part[] = [];
  let line = firstLine;
  const push = (text: string, variable?: string): void => {
    if (text !== "") parts.push(variable === undefined ? { text, line } : { text, line, variable });
    if (!flat) line += countNewlines(text);
  };

  let from = 0;
  for (let open = body.indexOf("${"); open >= 0; open = body.indexOf("${", from)) {
    const close = body.indexOf("}", open);
    if (close < 0) break;
    const escaped = body[open - 1] === "\\";
    const name = body.slice(open + 2, close).trim();
    push(body.slice(from, escaped && name !== "" ? open - 1 : open));
    push(body.slice(open, close + 1), escaped || name === "" ? undefined : name);
    from = close + 1;
  }
  push(body.slice(from));
  return parts;
}

/** Splits a body into text and `${variables}`. Values are put between the parts, so they are never read as a template. */
export function partsOf(fragment: Wording): Part[] {
  return remember(compiled, fragment, () => compile(fragment));
}

/** What stands for a variable in a case that nobody wrote a context for. */
export function placeholderFor(variable: string): string {
  return `«${variable}»`;
}

/** What a value stands for, if it is a placeholder. */
export function nameInPlaceholder(value: unknown): string | undefined {
  return typeof value === "string" && value[0] === "«" ? /^«([^«»]{1,200})»$/.exec(value)?.[1] : undefined;
}
