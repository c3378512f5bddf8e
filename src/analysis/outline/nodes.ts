import { hash } from "node:crypto";
import type { Dialect, Expression, LinkNode, Node } from "../../core/model/template.js";
import { walk } from "../../core/model/template.js";
import { spellExpression } from "../../core/template/spell.js";

// Spells a template's nodes. Two lists of nodes have one spelling only if they render alike.

/** What could be taken for a marker or a heading, or would not survive in a file. */
const UNSAFE = /«|(?<=^|\n)=(?=== )|(?![\t\n])[\p{Cc}\p{Cs}]/gu;

function quoteCharacter(character: string): string {
  return character === "«" || character === "="
    ? `"${character}"`
    : `"\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}"`;
}

/** Text as it stands, but for the characters that would mislead. Those are written as if they were printed. */
export function spellText(text: string): string {
  return /«|=== |[^\t\n -~\u00a0-\ud7ff]/.test(text)
    ? text.replace(UNSAFE, (each) => `«${quoteCharacter(each)}»`)
    : text;
}

const LONG = 100;

/** A long source is given by its start and its hash. */
function spellUnread(source: string): string {
  if (source.length <= LONG && /^[^«»\p{C}]*$/u.test(source)) return source;
  const start = source.slice(0, LONG / 2).replace(/[«»\p{C}]+/gu, " ");
  return `${start}… ${hash("sha256", JSON.stringify(source)).slice(0, 16)}`;
}

function spellLink(node: LinkNode, spell: (expression: Expression) => string): string {
  const { type, choice, target, written = target } = node;
  const words = [
    type === "include" && node.kind !== "include" ? `include ${node.kind}` : type,
    choice ? spell(choice) : JSON.stringify(written),
    type === "import" && node.names.map(([name, alias]) => `${name} as ${alias}`).join(", "),
    type === "include" && node.optional && "if it exists",
    type !== "extends" && node.blind && "without context",
  ];
  return words.filter(Boolean).join(" ");
}

/** What stands between a node's « and », without its bodies. */
export function spellHead(node: Node, spellCaptured: (nodes: Node[]) => string = () => "…"): string {
  const spell = (expression: Expression): string => spellExpression(expression, spellCaptured);
  switch (node.type) {
    case "text":
      return "";
    case "print":
      return spell(node.value) + (node.untrimmed ? ", untrimmed" : "");
    case "slot":
      return `{${node.path}}${node.alone ? " alone" : ""}`;
    case "section":
      return `section ${JSON.stringify(node.name)} ${JSON.stringify(node.text)}`;
    case "if":
      return `if ${spell(node.test)}`;
    case "for":
      return `for ${node.names.join(", ")} in ${spell(node.over)}${node.where ? ` where ${spell(node.where)}` : ""}${node.recursive ? " recursive" : ""}${node.loopless ? ", which does not set `loop`" : ""}`;
    case "jump":
      return `${node.to} the loop`;
    case "set":
      return node.names.length > 0 ? `set ${node.names.join(", ")} = ${spell(node.value)}` : `do ${spell(node.value)}`;
    case "hide":
      return `unset ${node.names.join(", ")}`;
    case "with":
      return [
        "with",
        node.values
          .map(spell)
          .join(", ")
          .replace(/^@indent=/, "each line indented by "),
      ]
        .join(" ")
        .trim();
    case "macro":
      return `macro ${node.name}(${node.params.map(({ name, fallback }) => (fallback ? `${name}=${spell(fallback)}` : name)).join(", ")})`;
    case "block":
      return `block ${node.name}${node.scoped ? " scoped" : ""}${node.required ? " required" : ""}`;
    case "opaque":
      return node.source;
    case "unread":
      return `as written: ${spellUnread(node.source)}`;
    case "script":
      return `script ${JSON.stringify([node.id, node.field ?? null, node.inputs])}`;
    case "include":
    case "extends":
    case "import":
      return spellLink(node, spell);
  }
}

export function listNodes(nodes: readonly Node[]): Node[] {
  const all: Node[] = [];
  walk(nodes, { node: (node) => void all.push(node) });
  return all;
}

export type Heads = (node: Node, spellCaptured: (nodes: Node[]) => string) => string;

class Writer {
  readonly parts: string[] = [];

  constructor(readonly heads: Heads) {}

  #add(part: string): void {
    if (part !== "") this.parts.push(part);
  }

  /** A marker that starts a line has that line to itself, and the break after it is not the prompt's. */
  #mark(words: string): void {
    this.#add(`«${words}»${(this.parts.at(-1) ?? "\n").endsWith("\n") ? "\n" : ""}`);
  }

  #head(node: Node): string {
    return this.heads(node, (nodes) => `«text»${spellNodes(nodes, spellText, this.heads)}«end text»`);
  }

  #writeOtherwise(node: Node): void {
    if (!("otherwise" in node) || !node.otherwise) return;
    const [first, second] = node.otherwise.nodes;
    const next = node.type === "if" && first?.type === "if" && !second ? first : undefined;
    this.#mark(next ? `else ${this.#head(next)}` : "or else");
    this.write((next?.body ?? node.otherwise).nodes);
    if (next) this.#writeOtherwise(next);
  }

  write(nodes: readonly Node[], spellOwn = spellText): this {
    for (const node of nodes) {
      if (node.type === "text") this.#add(spellOwn(node.text));
      else if (/^(?:print|slot|script|opaque|unread)$/.test(node.type)) this.#add(`«${this.#head(node)}»`);
      else this.#mark(this.#head(node));
      if (!("body" in node)) continue;
      this.write(node.body.nodes);
      this.#writeOtherwise(node);
      this.#mark(`end ${node.type}`);
    }
    return this;
  }
}

/** `spellOwn` spells the text that is under no condition. */
export function spellNodes(nodes: readonly Node[], spellOwn = spellText, heads: Heads = spellHead): string {
  return new Writer(heads).write(nodes, spellOwn).parts.join("");
}

/** Of a dialect, all that still matters once the text is parsed. */
export function nameSyntax({ syntax, flavor, jinja }: Dialect): string {
  if (flavor) return flavor === "prompd" ? "prompd handlebars" : flavor;
  return syntax ?? (jinja ? "prompd" : "nunjucks");
}
