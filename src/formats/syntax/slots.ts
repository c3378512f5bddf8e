// What Prompd finds in a template's plain text.
import type { Node, Range } from "../../core/model/template.js";
import { findHeadings, isRoleHeading } from "./headings.js";
import type { Placer } from "./snippet.js";

const SLOT = /(?<![${])\{([A-Za-z_]\w{0,200}(?:\.\w{1,200}){0,20})\}|\[file:([^[\]\n]{1,1000})\]/g;

function readSlots(placer: Placer, start: number, end: number): Node[] {
  const { text, dialect } = placer.snippet;
  let from = start;
  const nodes = [...(dialect.jinja ? text.slice(start, end).matchAll(SLOT) : [])].flatMap((match): Node[] => {
    const { 0: whole, 1: path, 2: target = "", index } = match;
    const at = start + index;
    const before = placer.toText(from, at);
    from = at + whole.length;
    const [line, alone] = [placer.lineAt(at), [at - 1, from].every((edge) => (text[edge] ?? "\n") === "\n")];
    const range: Range = [at, from];
    return [
      ...before,
      path ? { type: "slot", path, alone, line, range } : { type: "include", kind: "file", target, line, range },
    ];
  });
  return [...nodes, ...placer.toText(from, end)];
}

/** Gives the nodes of any stretch between tags: its text, and as the dialect has them, `{name}`, `[file:path]` and role headings. */
export function openText(placer: Placer): (start: number, end: number) => Node[] {
  const { text, dialect } = placer.snippet;
  const found = dialect.headings ? findHeadings(text).filter(isRoleHeading) : [];
  const headings = new Map(found.map((heading) => [heading.start, heading]));
  return (start, end) => {
    let from = start;
    const nodes = [...(found.length > 0 ? text.slice(start, end).matchAll(/^#/gm) : [])].flatMap(
      ({ index }): Node[] => {
        const heading = headings.get(start + index);
        if (!heading) return [];
        const before = readSlots(placer, from, heading.start);
        from = heading.end;
        const [name, line] = [heading.title.toLowerCase(), placer.lineAt(heading.start)];
        return [
          ...before,
          { type: "section", name, text: text.slice(heading.start, from), line, range: [heading.start, from] },
        ];
      },
    );
    return [...nodes, ...readSlots(placer, from, end)];
  };
}
