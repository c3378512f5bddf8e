import { hash } from "node:crypto";
import { sortBy } from "../../core/model/collections.js";
import { SEPARATOR } from "../../core/model/rendered.js";
import { rulesOf } from "../../core/model/syntaxes.js";
import type { Template } from "../../core/model/template.js";
import { renameLoops } from "./loops.js";
import { nameSyntax, spellNodes, spellText } from "./nodes.js";

/** `read` keeps the names of loops' items, and the others do not. `golden` abridges text too. */
export type Form = "read" | "exact" | "golden";

const LONG = 80;
const START = 40;

function abridge(text: string): string {
  const abridgeOne = (paragraph: string): string =>
    paragraph.length <= LONG
      ? spellText(paragraph)
      : `${spellText([...paragraph.trimStart().slice(0, START + 1)].slice(0, -1).join("").replace(/\n.*/s, ""))}«… ${hash("sha256", JSON.stringify(paragraph)).slice(0, 16)}»`;
  return text.split(SEPARATOR).map(abridgeOne).join(SEPARATOR);
}

/** Of text that is under no condition. */
export function spellOwnText(text: string, form: Form): string {
  return form === "golden" ? abridge(text) : spellText(text);
}

/** Of flattened templates: the first, and then those that could not be put in place. */
export function spellTemplates([first, ...apart]: readonly Template[], form: Form = "read"): string {
  const { nodes, links, dialect } = first as Template;
  const chosen = Object.entries(links).filter(([key]) => !/^\w+:#\d+$/.test(key));
  const own = form === "read" || apart.length > 0 ? nodes : renameLoops(nodes, rulesOf(dialect).isLexical);
  return [
    spellNodes(own, (text) => spellOwnText(text, form)),
    ...apart.map((each, at) => `«template #${at + 1} in ${nameSyntax(each.dialect)}»\n${spellNodes(each.nodes)}`),
    ...sortBy(chosen, ([key]) => key).map(([key, place]) => `«template #${place} is ${JSON.stringify(key)}»`),
  ].join("\n");
}
