// Constants that double, and macros that call each other twice, grow without bound. What would be too large stays where it is.
import { branchesIn, type Expression, expressionsOf, type Node, type Template } from "../../model/template.js";

/** In nodes and expressions, for any template. A larger template gets more. */
const BASE_SIZE = 30_000;
const CHARACTERS_PER_NODE = 16;
/** In levels of the tree: of what is copied, and of a whole template. */
const MAX_DEPTH = 200;
const MAX_TOTAL_DEPTH = 500;

export interface Extent {
  size: number;
  depth: number;
}

export function measure(nodes: readonly Node[]): Extent {
  const extent = { size: 0, depth: 0 };
  const count = (text: unknown, depth: number): void => {
    extent.size += 1 + (typeof text === "string" ? text.length / CHARACTERS_PER_NODE : 0);
    extent.depth = Math.max(extent.depth, depth);
  };
  const descend = ({ name, value, args, nodes: inner }: Expression, depth: number): void => {
    count(value ?? name, depth);
    for (const argument of args) descend(argument, depth + 1);
    visit(inner ?? [], depth + 1);
  };
  const visit = (list: readonly Node[], depth: number): void => {
    for (const node of list) {
      count(node.type === "text" && node.text, depth);
      for (const expression of expressionsOf(node)) descend(expression, depth + 1);
      for (const branch of branchesIn(node)) visit(branch.nodes, depth + 1);
    }
  };
  visit(nodes, 1);
  return extent;
}

/** Throws as a full call stack would, but on every machine at the same depth, and before whatever walks the result does. */
export function checkDepth(templates: Template[]): Template[] {
  if (templates.some(({ nodes }) => measure(nodes).depth > MAX_TOTAL_DEPTH)) throw new RangeError();
  return templates;
}

/** How much may still be copied while one text is flattened. */
export class Allowance {
  #left: number;
  #serial = 0;

  constructor(nodes: readonly Node[]) {
    this.#left = BASE_SIZE + 8 * measure(nodes).size;
  }

  /** Pays for copies of something that will stand `depth` levels deep. Returns false if they are too much. */
  take({ size, depth: own }: Extent, depth: number, copies = 1): boolean {
    if (size * copies > this.#left || own + depth > MAX_DEPTH) return false;
    this.#left -= size * copies;
    return true;
  }

  /** A number that no variable of this text has yet. */
  nextNumber(): number {
    return ++this.#serial;
  }
}
