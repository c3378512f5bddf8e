import { sortBy } from "../../core/model/collections.js";
import { rulesOf } from "../../core/model/syntaxes.js";
import type { Template } from "../../core/model/template.js";
import { nameSyntax, spellNodes } from "./nodes.js";
import { renameLoops } from "./version2/loops.js";

/** `read` has the author's names for variables and files. `exact` leaves them out, and is what outlines are compared in. */
export type Form = "read" | "exact";

/** Writes flattened templates: the first, and then those that could not be put in place. */
export function spellTemplates([first, ...apart]: readonly Template[], form: Form = "read"): string {
  const { nodes, links, dialect } = first as Template;
  const chosen = Object.entries(links).filter(([key]) => !/^\w+:#\d+$/.test(key));
  const own = form === "read" || apart.length > 0 ? nodes : renameLoops(nodes, rulesOf(dialect).isLexical);
  return [
    spellNodes(own),
    ...apart.map((each, at) => `«template #${at + 1} in ${nameSyntax(each.dialect)}»\n${spellNodes(each.nodes)}`),
    ...sortBy(chosen, ([key]) => key).map(([key, place]) => `«template #${place} is ${JSON.stringify(key)}»`),
  ].join("\n");
}
