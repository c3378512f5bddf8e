import { sortBy, unique } from "../../core/model/collections.js";
import { isLink, type Template } from "../../core/model/template.js";
import { withCanonicalNames } from "./names.js";
import { type Heads, nameSyntax, spellHead, spellNodes, spellText } from "./nodes.js";

/** `read` has the author's names for variables and files. `exact` leaves them out, and is what outlines are compared in. */
export type Form = "read" | "exact";

const spellExactHead: Heads = (node, spellCaptured) =>
  spellHead(isLink(node) ? { ...node, written: undefined } : node, spellCaptured);

/** Writes flattened templates: the first, and then those that could not be put in place. */
export function spellTemplates(templates: readonly Template[], form: Form = "read"): string {
  const isExact = form === "exact";
  const { links } = templates[0] as Template;
  const names = sortBy(Object.entries(links), ([key]) => key).filter(([key]) => !/^\w+:#\d+$/.test(key));
  const spellHeading = ({ file, dialect }: Template, place: number): string => {
    const given = unique(
      names.flatMap(([key, each]) =>
        each === place ? JSON.stringify(key.replace(isExact ? /^\w+:/ : /^\w+:(?:#\d+\/)?/, "")) : [],
      ),
    );
    const words = isExact
      ? [`#${place}`, ...given, `in ${nameSyntax(dialect)}`]
      : given.length > 0
        ? given
        : [JSON.stringify(file)];
    return place > 0 || (isExact && given.length > 0) ? `«the template ${words.join(" ")}»\n` : "";
  };
  return (isExact ? withCanonicalNames(templates) : templates)
    .map(
      (each, place) =>
        spellHeading(each, place) + spellNodes(each.nodes, spellText, isExact ? spellExactHead : spellHead),
    )
    .join("\n");
}
