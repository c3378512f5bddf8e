// One edit to a shared fragment changes thousands of golden files in the same way. This tells so without taking each of them apart.
import { SEPARATOR, traceOffset } from "../../core/model/rendered.js";
import type { Pending } from "./plan.js";

const MARKER = /^=== \w+ ===\n/;

/**
 * Equal for two changed files that differ from their renders in the same paragraphs, from the same place. Undefined if that cannot be told
 * cheaply: if the header differs, or a changed paragraph is not to be found just once.
 */
export function describeRepeat({ previous = "", text, rendered }: Pending): string | undefined {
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
  const isLast = end === fresh.length;
  return [isLast, oldEnd - head, places, ...old.slice(head, oldEnd), ...fresh.slice(head, end)].join("\0");
}
