// Goes once through every part of some templates that a render can reach, whichever branches the inputs would take.

import type { Expression, LinkNode, Node, NodeOf, Template } from "../../core/model/template.js";
import { isLink, listRead, namesBoundBy, namesSetBy } from "../../core/model/template.js";
import { listBlocks } from "../../core/template/links.js";
import { assume, bind, Evaluator, enter, type Position, type Sights } from "./evaluate.js";
import { type Known, merge, NUMBER } from "./known.js";
import { Names } from "./names.js";

/** A parent is visited once for each child, and computed names can multiply those. */
const MAX_PARENTS = 2000;

class Tour {
  readonly #names: Names;
  readonly #sights: Sights;
  readonly #values: Evaluator;
  readonly #seen = new Set<Template | Node>();
  readonly #waiting: [nodes: readonly Node[], position: Position][] = [];
  #parents = 0;

  constructor(templates: readonly Template[], sights: Sights) {
    this.#names = new Names(templates);
    this.#sights = sights;
    this.#values = new Evaluator(this.#names, sights, {
      visit: (nodes, position) => this.#visit(nodes, position),
      call: ({ node, template }, family) => this.#enqueue(node, template, family),
    });
  }

  start(first: Template): void {
    this.#enqueue(first, first, [first]);
    for (const [nodes, position] of this.#waiting) this.#visit(nodes, position);
  }

  /** An include, a block or a macro may be reached from anywhere, so it starts with nothing known. */
  #enqueue(part: Template | NodeOf<"macro" | "block">, template: Template, family: readonly Template[]): void {
    if (this.#seen.has(part)) return;
    this.#seen.add(part);
    const position = { template, family, variables: new Map() };
    this.#waiting.push(
      "body" in part ? [part.body.nodes, enter(position, namesBoundBy(part))] : [part.nodes, position],
    );
  }

  /** A block that is replaced runs only if its replacement calls `super`. */
  #enqueueBlock(name: string, family: readonly Template[]): void {
    for (const template of family) {
      const block = listBlocks(template).find((each) => each.name === name);
      if (block) this.#enqueue(block, template, family);
      if (block && !listRead(block.body.nodes).includes("super")) return;
    }
  }

  #follow(node: LinkNode, position: Position): void {
    const { template, family } = position;
    const leads = this.#names.follow(node, template);
    const targets = leads.flatMap((lead) => lead.targets);
    if (node.choice) this.#values.evaluate(node.choice, position);
    for (const lead of leads) this.#sights.link(node, template, lead);
    if (node.type !== "extends") {
      for (const target of targets) this.#enqueue(target, target, [target]);
      return;
    }
    position.isMuted = true;
    for (const parent of targets)
      if (!family.includes(parent) && ++this.#parents <= MAX_PARENTS)
        this.#waiting.push([parent.nodes, { template: parent, family: [...family, parent], variables: new Map() }]);
    if (targets.length === 0) for (const { name } of family.flatMap(listBlocks)) this.#enqueueBlock(name, family);
  }

  #branch({ test, body, otherwise }: NodeOf<"if">, position: Position): void {
    const truth = this.#values.decide(test, position);
    if (truth !== undefined) {
      this.#visit((truth ? body : otherwise)?.nodes ?? [], position);
      return;
    }
    const [yes, no] = [assume(test, position), assume(test, position)];
    this.#visit(body.nodes, yes);
    this.#visit(otherwise?.nodes ?? [], no);
    position.isMuted = yes.isMuted && no.isMuted;
    for (const name of [...yes.variables.keys(), ...no.variables.keys()])
      bind(position, name, merge(yes.variables.get(name), no.variables.get(name)));
  }

  #loop(node: NodeOf<"for">, position: Position): void {
    const { names, over, where, body, otherwise } = node;
    const { isEmpty, item } = this.#values.iterate(over, position);
    if (otherwise) this.#visit(otherwise.nodes, enter(position));
    if (isEmpty) return;
    const inner = enter(assume(over, position), names);
    this.#assign(names, node.recursive ? undefined : item, over, inner);
    if (where && this.#values.decide(where, inner) === false) return;
    const pass = where ? assume(where, inner) : inner;
    bind(pass, "loop", undefined);
    bind(pass, "loop.index", NUMBER);
    this.#visit(body.nodes, pass);
  }

  #assign(names: readonly string[], known: Known | undefined, value: Expression, position: Position): void {
    if (names.length > 1 && known) this.#values.spread(names, known, value, position);
    // A member of a namespace can be set from anywhere.
    for (const name of names) if (!name.includes(".")) bind(position, name, names.length === 1 ? known : undefined);
  }

  #step(node: Node, position: Position): void {
    if (node.type === "if") this.#branch(node, position);
    else if (node.type === "for") this.#loop(node, position);
    else if (node.type === "set")
      this.#assign(node.names, this.#values.evaluate(node.value, position), node.value, position);
    else if (node.type === "with") {
      const inner = enter(position);
      for (const value of node.values) bind(inner, value.name, this.#values.evaluate(value, position));
      this.#visit(node.body.nodes, inner);
    } else if (node.type === "block") {
      if (!position.isMuted) this.#enqueueBlock(node.name, position.family);
    } else if (node.type === "print") {
      if (!position.isMuted) this.#values.evaluate(node.value, position);
    } else {
      if (isLink(node)) this.#follow(node, position);
      for (const name of namesSetBy(node)) position.variables.delete(name);
    }
  }

  #visit(nodes: readonly Node[], position: Position): void {
    for (const node of nodes) {
      if (node.type === "jump") return;
      this.#step(node, position);
    }
  }
}

/** Starts at the first of the templates. The others are those that it links to. */
export function tour(templates: readonly Template[], sights: Sights): void {
  if (templates[0]) new Tour(templates, sights).start(templates[0]);
}
