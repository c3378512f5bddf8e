import { spellHead, spellNodes } from "../../../analysis/outline/nodes.js";
import { locate } from "../../../core/logic/flatten.js";
import type { Rebuilder } from "../../../core/logic/rebuild.js";
import { rebuild, rebuildInside } from "../../../core/logic/rebuild.js";
import { remember } from "../../../core/model/collections.js";
import type { Node } from "../../../core/model/template.js";
import { align } from "../../text/align.js";

// Compares two flattened templates, and finds the smallest parts that differ.

export interface NodeChange {
  removed: Node[];
  added: Node[];
  /** One node's own expression differs. Its bodies are compared apart. */
  isHead: boolean;
  /** The nodes around it, outermost first, each with which of its bodies it is in. */
  above: { node: Node; body: number }[];
  /** The list that it is in, without it and with it. */
  lists: [Node[], Node[]];
  /** The whole new template, without it. */
  revert(): Node[];
}

const wholes = new WeakMap<Node, Node>();

/** The text that a line was cut from. */
export const wholeOf = (node: Node): Node => wholes.get(node) ?? node;

function splitLines(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node): Node | Node[] => {
    if (node.type !== "text") return node;
    let offset = 0;
    return node.text.split(/(?<=\n)/).map((text) => {
      const line = { ...node, ...locate(node, offset + Math.max(text.search(/\S/), 0)), text };
      offset += text.length;
      wholes.set(line, node);
      return line;
    });
  });
}

const spellings = new WeakMap<Node, string>();
const spell = (node: Node): string =>
  node.type === "text" ? `"${node.text}` : remember(spellings, node, () => spellNodes([node]));

/** A node with other bodies. Text that its expressions capture counts as a body. */
function mapBodies(node: Node, change: (body: readonly Node[], at: number) => readonly Node[]): Node {
  let at = 0;
  const rebuilder: Rebuilder = {
    expression: (each) => rebuildInside(each, rebuilder),
    nodes: (body) => [...change(body, at++)],
  };
  const mayHaveElse = node.type === "if" || node.type === "for";
  return rebuild(
    mayHaveElse ? { ...node, otherwise: node.otherwise ?? { line: node.line, nodes: [] } } : node,
    rebuilder,
  );
}

export function bodiesOf(node: Node): (readonly Node[])[] {
  const bodies: (readonly Node[])[] = [];
  if (node.type !== "text") mapBodies(node, (body) => bodies[bodies.push(body) - 1] as Node[]);
  return bodies;
}

const withBodies = (node: Node, bodies: readonly (readonly Node[])[]): Node => {
  const built = mapBodies(node, (body, at) => bodies[at] ?? body);
  return "otherwise" in built && built.otherwise?.nodes.length === 0 ? { ...built, otherwise: undefined } : built;
};

/** The places of the nodes that have bodies and are the same node, edited. */
function pairUp(removed: readonly Node[], added: readonly Node[]): [number, number][] {
  const pairs: [number, number][] = [];
  const countOf = (nodes: readonly Node[], { type }: Node): number =>
    nodes.filter((node) => node.type === type && bodiesOf(node).length > 0).length;
  for (const [at, node] of removed.length * added.length > 10_000 ? [] : added.entries()) {
    const bodies = bodiesOf(node);
    const isSame = (old: Node, place: number): boolean =>
      place > (pairs.at(-1)?.[0] ?? -1) &&
      old.type === node.type &&
      bodiesOf(old).length === bodies.length &&
      (spellHead(old) === spellHead(node) ||
        spell(withBodies(old, bodies)) === spell(old) ||
        countOf(removed, node) === countOf(added, node));
    const found = bodies.length > 0 ? removed.findIndex(isSame) : -1;
    if (found >= 0) pairs.push([found, at]);
  }
  return pairs;
}

export function compareNodes(
  before: readonly Node[],
  after: readonly Node[],
  above: NodeChange["above"] = [],
  enclose: (list: Node[]) => Node[] = (list) => list,
): NodeChange[] {
  const list = splitLines(after);
  const changes: NodeChange[] = [];
  const note = (at: number, removed: Node[], added: Node[], standIn = removed, isHead = false): void => {
    if (removed.length + added.length === 0) return;
    const reverted = list.toSpliced(at, added.length, ...standIn);
    changes.push({ removed, added, isHead, above, lists: [reverted, list], revert: () => enclose(reverted) });
  };
  const descend = (at: number, old: Node, node: Node): void => {
    const bodies = bodiesOf(node);
    if (spellHead(old) !== spellHead(node)) note(at, [old], [node], [withBodies(old, bodies)], true);
    for (const [body, earlier] of bodiesOf(old).entries()) {
      const within = (inner: Node[]): Node[] => enclose(list.with(at, withBodies(node, bodies.with(body, inner))));
      changes.push(...compareNodes(earlier, bodies[body] ?? [], [...above, { node, body }], within));
    }
  };
  let start = 0;
  for (const run of align(splitLines(before), list, spell)) {
    if (!run.same) {
      const { removed, added } = run;
      let [from, to] = [0, 0];
      for (const [old, fresh] of pairUp(removed, added)) {
        note(start + to, removed.slice(from, old), added.slice(to, fresh));
        descend(start + fresh, removed[old] as Node, added[fresh] as Node);
        [from, to] = [old + 1, fresh + 1];
      }
      note(start + to, removed.slice(from), added.slice(to));
    }
    start += (run.same ? run.items : run.added).length;
  }
  return changes;
}
