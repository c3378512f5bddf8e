// Writes nodes for a reviewer: text as the model gets it, values as «name», and the tags of a block on lines of their own.
import { spellHead } from "../../../analysis/outline/nodes.js";
import type { PromptText } from "../../../analysis/outline/texts.js";
import type { Node, NodeOf, Template } from "../../../core/model/template.js";
import type { Line } from "../../text/hunks.js";
import { bodiesOf, isPrinted, locateIn } from "./units.js";

/** Whether a node fits into a line of text. */
export function isInline(node: Node): boolean {
  if (node.type === "text") return !node.text.includes("\n");
  const bodies = bodiesOf(node);
  return isPrinted(node) || (bodies.length > 0 && bodies.every((body) => body.every(isInline)));
}

/** The `if` that these nodes are, if they are nothing else. As the `else` of another, it is an `else if`. */
export function findLoneIf([first, second]: readonly Node[]): NodeOf<"if"> | undefined {
  return first?.type === "if" && !second ? first : undefined;
}

/** It only keeps the variables of an include or a macro apart. */
const isScope = (node: Node): boolean => node.type === "with" && node.values.length === 0;

class Writer {
  readonly lines: Line[] = [{ text: "" }];
  /** A tag has just ended its line, so the line break that follows it in the source adds no line. */
  #isAfterTag = false;

  #append(text: string, node: Node, offset = 0): void {
    const line = this.lines.at(-1) as Line;
    if (line.text.trim() === "" && text !== "") line.file = locateIn(node, offset).file;
    line.text += text;
    this.#isAfterTag = false;
  }

  #writeText(node: NodeOf<"text">): void {
    let offset = Number(this.#isAfterTag && node.text.startsWith("\n"));
    for (const [at, text] of node.text.slice(offset).split("\n").entries()) {
      if (at > 0) this.lines.push({ text: "" });
      this.#append(text, node, offset + Math.max(text.search(/\S/), 0));
      offset += text.length + 1;
    }
  }

  #writeTag(words: string, node: Node, inline: boolean): void {
    if (!inline && this.lines.at(-1)?.text.trim()) this.lines.push({ text: "" });
    this.#append(`«${words}»`, node);
    if (!inline) this.lines.push({ text: "" });
    this.#isAfterTag = !inline;
  }

  writeElse(nodes: readonly Node[], owner: Node, inline: boolean): void {
    const next = owner.type === "if" ? findLoneIf(nodes) : undefined;
    if (nodes.length > 0) this.#writeTag(next ? `else ${spellHead(next)}` : "else", next ?? owner, inline);
    this.write(next?.body.nodes ?? nodes);
    if (next) this.writeElse(next.otherwise?.nodes ?? [], next, inline);
  }

  #writeBlock(node: Node): void {
    const [bodies, inline] = [bodiesOf(node), isInline(node)];
    const hasElse = node.type === "if" || node.type === "for";
    this.#writeTag(node.type === "slot" ? node.path : spellHead(node), node, inline);
    for (const [at, body] of bodies.entries()) {
      if (hasElse && at === bodies.length - 1) this.writeElse(body, node, inline);
      else this.write(body);
    }
    if (bodies.length > 0) this.#writeTag(node.type === "print" ? "end" : `end ${node.type}`, node, inline);
  }

  write(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (node.type === "text") this.#writeText(node);
      else if (node.type === "with" && isScope(node)) this.write(node.body.nodes);
      else this.#writeBlock(node);
    }
  }
}

/** The last line is empty if the nodes end with a line break. With `elseOf`, they are written as the `else` of that node. */
export function writeLines(nodes: readonly Node[], elseOf?: Node): Line[] {
  const writer = new Writer();
  if (elseOf) writer.writeElse(nodes, elseOf, false);
  else writer.write(nodes);
  return writer.lines;
}

export const dropEnd = (lines: Line[]): Line[] => (lines.at(-1)?.text === "" ? lines.slice(0, -1) : lines);

/** Whether a node is text, or prints a variable as it is. */
export const isPlain = (node: Node): boolean =>
  node.type === "text" ||
  node.type === "slot" ||
  node.type === "opaque" ||
  (node.type === "print" && node.value.op === "name");

/** Whether a render that has the text at all has all of it. */
export function isPlainText({ templates }: PromptText): boolean {
  return templates.length === 1 && (templates[0] as Template).nodes.every(isPlain);
}

/** All of a text, with every branch. */
export function listLines({ templates }: PromptText): Line[] {
  return templates.flatMap(({ file, nodes }, at) => [
    ...(at > 0 ? [{ text: `«the template ${JSON.stringify(file)}»` }] : []),
    ...dropEnd(writeLines(nodes)).map((line) => ({ ...line, file: line.file ?? (line.text ? file : undefined) })),
  ]);
}
