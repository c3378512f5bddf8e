// One edit to a shared fragment changes thousands of golden files in the same way. This tells so without taking each of them apart.
import { remember } from "../../core/model/collections.js";
import { SEPARATOR, traceOffset } from "../../core/model/rendered.js";
import type { Pending } from "./plan.js";

const MARKER = /^=== \w+ ===\n/;

/** The paragraphs of a render from `head` to `end` stand where the golden file has `old`. */
interface Repeat {
  key: string;
  head: number;
  end: number;
  old: string[];
}

/**
 * The key is equal for two changed files that differ from their renders in the same paragraphs, from the same place. Undefined if that
 * cannot be told cheaply: if the header differs, or a changed paragraph is not to be found just once.
 */
function findRepeat({ previous = "", text, rendered }: Pending): Repeat | undefined {
  const [old, fresh] = [previous.split(SEPARATOR), text.split(SEPARATOR)];
  if (!rendered || old[0] !== fresh[0] || text.includes(" (escaped) ===")) return undefined;
  let [head, oldEnd, end] = [1, old.length, fresh.length];
  while (head < oldEnd && head < end && old[head] === fresh[head]) head++;
  while (head < oldEnd && head < end && old[oldEnd - 1] === fresh[end - 1]) [oldEnd, end] = [oldEnd - 1, end - 1];

  const places: string[] = [];
  for (let at = head; at < end; at++) {
    const paragraph = (fresh[at] as string).replace(MARKER, "").slice(0, at === fresh.length - 1 ? -1 : undefined);
    const offset = rendered.text.indexOf(paragraph);
    const span =
      offset < 0 || rendered.text.includes(paragraph, offset + 1) ? undefined : traceOffset(rendered, offset);
    if (!span) return undefined;
    places.push(`${span.file}:${span.line}:${span.fragment}`);
  }
  const gone = old.slice(head, oldEnd);
  const key = [end === fresh.length, gone.length, places, ...gone, ...fresh.slice(head, end)].join("\0");
  return { key, head, end, old: gone };
}

/** Gives a case's render and the text of its golden file. */
export type Make = () => Pick<Pending, "text" | "rendered">;

function withoutTexts(rest: Omit<Pending, "text">, { key, head, end, old }: Repeat, make: Make): Pending {
  let text: string | undefined;
  return {
    ...rest,
    repeat: key,
    get rendered(): Pending["rendered"] {
      return make().rendered;
    },
    get text(): string {
      text ??= make().text;
      return text;
    },
    get previous(): string {
      const fresh = make().text.split(SEPARATOR);
      return [...fresh.slice(0, head), ...old, ...fresh.slice(end)].join(SEPARATOR);
    },
  };
}

/** Marks the changed files of one plan. */
export class Repeats {
  readonly #first = new Map<string, Repeat>();

  /** A file that repeats an earlier one keeps no text, which would be most of a large plan's memory. It is made again if it is wanted. */
  mark(pending: Pending, make: Make): Pending {
    const found = findRepeat(pending);
    if (!found) return pending;
    const first = remember(this.#first, found.key, () => found);
    if (first === found) return { ...pending, repeat: first.key };
    const { text, previous, rendered, ...rest } = pending;
    return withoutTexts(rest, { ...found, key: first.key, old: first.old }, make);
  }
}
