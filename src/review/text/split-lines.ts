import type { Span } from "../../core/model/rendered.js";
import { align } from "./align.js";
import type { Edit, Output, Passage } from "./passages.js";
import { sourceOf } from "./passages.js";

function drawsOnSeveral({ spans }: Output, { text, offset }: Passage): boolean {
  const within = spans.filter(({ start, end }) => end > offset && start < offset + text.length);
  return within.some(({ file }) => file !== within[0]?.file);
}

/** One paragraph of a template can hold lines of several includes, and edits to two of those are two edits. */
export function splitByFile(edit: Edit, before: Output, after: Output): Edit[] {
  const [[old, moreOld], [fresh, moreFresh]] = [edit.removed, edit.added];
  if (!old || !fresh || moreOld || moreFresh || edit.moved || old.heading || fresh.heading) return [edit];
  if (!drawsOnSeveral(before, old) && !drawsOnSeveral(after, fresh)) return [edit];

  const toLines = ({ text, offset }: Passage): Passage[] => {
    let next = offset;
    return text.split("\n").map((line) => {
      next += line.length + 1;
      return { text: line, heading: false, offset: next - line.length - 1 };
    });
  };
  const [oldLines, lines] = [toLines(old), toLines(fresh)];
  // Each part runs from the end of the change before it to the start of the one after, so that it keeps its context.
  const parts: { from: [number, number]; to?: [number, number]; sources: Span[] }[] = [];
  let [at, ended]: [[number, number], [number, number]] = [
    [0, 0],
    [0, 0],
  ];
  for (const run of align(oldLines, lines, ({ text }) => text)) {
    if (run.same) {
      at = [at[0] + run.items.length, at[1] + run.items.length];
      continue;
    }
    const sources = [
      ...run.added.map((line) => sourceOf(after, line)),
      ...run.removed.map((line) => sourceOf(before, line)),
    ].filter((span) => span !== undefined);
    const last = parts.at(-1);
    if (last && last.sources[0]?.file === sources[0]?.file) last.sources.push(...sources);
    else {
      if (last) last.to = at;
      parts.push({ from: ended, sources });
    }
    at = ended = [at[0] + run.removed.length, at[1] + run.added.length];
  }
  const join = (some: Passage[]): Passage[] =>
    some[0] ? [{ ...some[0], text: some.map(({ text }) => text).join("\n") }] : [];
  return parts.map(({ from, to, sources }) => ({
    ...edit,
    removed: join(oldLines.slice(from[0], to?.[0])),
    added: join(lines.slice(from[1], to?.[1])),
    sources,
  }));
}
