// The outline in golden files of format version 2. Users' files hold these bytes, so nothing in this folder may change what it writes.
import { hash } from "node:crypto";
import { sortBy } from "../../../core/model/collections.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import { rulesOf } from "../../../core/model/syntaxes.js";
import { has, isLink, type Node, type Template } from "../../../core/model/template.js";
import { spellExpression } from "../../../core/template/spell.js";
import { type Heads, nameSyntax, spellHead, spellNodes, spellText } from "../nodes.js";
import type { Style } from "../style.js";
import { asVersion2 } from "../texts.js";
import { renameLoops } from "./loops.js";

const LONG = 80;
const START = 40;

function abridge(text: string): string {
  const abridgeOne = (paragraph: string): string =>
    paragraph.length <= LONG
      ? spellText(paragraph)
      : `${spellText([...paragraph.trimStart().slice(0, START + 1)].slice(0, -1).join("").replace(/\n.*/s, ""))}«… ${hash("sha256", JSON.stringify(paragraph)).slice(0, 16)}»`;
  return text.split(SEPARATOR).map(abridgeOne).join(SEPARATOR);
}

const spellOldHead: Heads = (node: Node, spellCaptured) => {
  if (node.type === "with") {
    const values = node.values.map((value) => spellExpression(value, spellCaptured));
    return values.length > 0 ? `with ${values.join(", ")}` : "own variables";
  }
  if (node.type !== "for") return spellHead(isLink(node) ? { ...node, written: undefined } : node, spellCaptured);
  const hidesLoop = node.loopless && has(node.body.nodes, isLink);
  return spellHead({ ...node, loopless: undefined }, spellCaptured) + (hidesLoop ? " without loop" : "");
};

function toStyle(renamesLoops: boolean, spellOwnText: (text: string) => string): Omit<Style, "exact" | "read"> {
  const spellTemplates = ([first, ...apart]: readonly Template[]): string => {
    const { nodes, links, dialect } = first as Template;
    const chosen = Object.entries(links).filter(([key]) => !/^\w+:#\d+$/.test(key));
    const own = renamesLoops && apart.length === 0 ? renameLoops(nodes, rulesOf(dialect).isLexical) : nodes;
    return [
      spellNodes(own, spellOwnText, spellOldHead),
      ...apart.map(
        (each, at) =>
          `«template #${at + 1} in ${nameSyntax(each.dialect)}»\n${spellNodes(each.nodes, spellText, spellOldHead)}`,
      ),
      ...sortBy(chosen, ([key]) => key).map(([key, place]) => `«template #${place} is ${JSON.stringify(key)}»`),
    ].join("\n");
  };
  return { select: asVersion2, spellOwnText, spellTemplates, selectData: ({ asWritten, ...data }) => data };
}

const forms = { exact: (): Style => EXACT, read: (): Style => READ };
const READ: Style = { ...toStyle(false, spellText), ...forms };
const EXACT: Style = { ...toStyle(true, spellText), ...forms };

/** A long paragraph that a template always shows is in the cases, so here its start and its hash stand for it. */
export const VERSION_2: Style = { ...toStyle(true, abridge), ...forms };
