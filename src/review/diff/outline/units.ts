// Cuts a template into the units that are lined up with another's: lines of text, and the tags between them.
import { spellNodes } from "../../../analysis/outline/nodes.js";
import { listSeams, locate } from "../../../core/logic/locate.js";
import { type Rebuilder, rebuild, rebuildInside } from "../../../core/logic/rebuild.js";
import { remember } from "../../../core/model/collections.js";
import type { Node, NodeOf } from "../../../core/model/template.js";
import { measureSharedEnds } from "../../text/words.js";

export interface Unit {
  /** The text and values up to the end of a line or the next tag, or else that tag. */
  nodes: Node[];
  /** Equal for two units exactly if they render alike. */
  key: string;
  /** The tag, if it is one. */
  tag?: Node;
}

export type Location = ReturnType<typeof locate>;

/** A part of the text `whole`, which starts at its character `from`. */
type Slice = NodeOf<"text"> & { whole: Node; from: number };

/** The node of the template that this one is, or was cut from. */
export const wholeOf = (node: Node): Node => (node as Slice).whole ?? node;

export const locateIn = (node: Node, offset = 0): Location =>
  locate(wholeOf(node), ((node as Slice).from ?? 0) + offset);

/** A node with other bodies. Text that its expressions capture counts as a body, and so does an `else` that is not written. */
function mapBodies(node: Node, change: (body: readonly Node[], at: number) => readonly Node[]): Node {
  let at = 0;
  const rebuilder: Rebuilder = {
    expression: (each) => rebuildInside(each, rebuilder),
    nodes: (body) => change(body, at++) as Node[],
  };
  const mayHaveElse = node.type === "if" || node.type === "for";
  return rebuild(
    mayHaveElse ? { ...node, otherwise: node.otherwise ?? { line: node.line, nodes: [] } } : node,
    rebuilder,
  );
}

const bodies = new WeakMap<Node, (readonly Node[])[]>();

export function bodiesOf(node: Node): (readonly Node[])[] {
  if (node.type === "text" || (node.type === "print" && node.value.op === "name")) return [];
  return remember(bodies, node, () => {
    const found: (readonly Node[])[] = [];
    mapBodies(node, (body) => found[found.push(body) - 1] as Node[]);
    return found;
  });
}

export function withBodies(node: Node, others: readonly (readonly Node[])[]): Node {
  const built = mapBodies(node, (body, at) => others[at] ?? body);
  return "otherwise" in built && built.otherwise?.nodes.length === 0 ? { ...built, otherwise: undefined } : built;
}

/** Whether a node is text, or prints one value. */
export const isPrinted = (node: Node): boolean =>
  /^(?:text|slot|opaque|script)$/.test(node.type) || (node.type === "print" && bodiesOf(node).length === 0);

const keyOf = (node: Node): string => (node.type === "text" ? node.text : `\0${spellNodes([node])}\0`);

/** A text may hold the character that sets a value apart. */
const keyInLine = (node: Node): string => (node.type === "text" ? node.text.replaceAll("\0", "\0\0") : keyOf(node));

export function cutIntoUnits(nodes: readonly Node[]): Unit[] {
  const units: Unit[] = [];
  let line: Unit | undefined;
  const add = (node: Node): void => {
    line ??= units[units.push({ nodes: [], key: "" }) - 1] as Unit;
    line.nodes.push(node);
    line.key += keyInLine(node);
  };
  for (const node of nodes) {
    if (node.type === "text") {
      for (let from = 0, to = 0; from < node.text.length; from = to) {
        to = node.text.indexOf("\n", from) + 1 || node.text.length;
        const { type, line: first, file, from: start = 0 } = node as Slice;
        add({
          type,
          line: first,
          file,
          text: node.text.slice(from, to),
          whole: wholeOf(node),
          from: start + from,
        } as Slice);
        if (node.text[to - 1] === "\n") line = undefined;
      }
    } else if (isPrinted(node)) add(node);
    else {
      line = undefined;
      units.push({ nodes: [node], key: keyOf(node), tag: node });
    }
  }
  return units;
}

/** A unit's text in the parts that were written in one piece. A value stays with the text around it, unless `isApart` says otherwise. */
export function cutAtSeams(unit: Unit, isApart: (a: Node, b: Node) => boolean): Unit[] {
  const parts: Node[][] = [];
  for (const node of unit.nodes) {
    const { whole, from, text } = node as Slice;
    const seams = whole?.type === "text" ? listSeams(whole, from, from + text.length) : [];
    const slices = [from, ...seams].map((start, at) =>
      seams.length > 0
        ? ({ ...node, from: start, text: text.slice(start - from, seams[at] && seams[at] - from) } as Slice)
        : node,
    );
    for (const [at, slice] of slices.entries()) {
      const last = parts.at(-1);
      if (last && at === 0 && !isApart(last.at(-1) as Node, slice)) last.push(slice);
      else parts.push([slice]);
    }
  }
  return parts.length === 1 ? [unit] : parts.map((nodes) => ({ nodes, key: nodes.map(keyInLine).join("") }));
}

export const nodesOf = (units: readonly Unit[]): Node[] => units.flatMap(({ nodes }) => nodes);

export const isBlank = ({ key }: Unit): boolean => key.trim() === "";

/** Where a unit's first word was written. */
export function locateUnit({ nodes }: Unit): Location {
  const node = nodes.find((each) => each.type !== "text" || /\S/.test(each.text)) ?? (nodes[0] as Node);
  return locateIn(node, node.type === "text" ? Math.max(node.text.search(/\S/), 0) : 0);
}

export interface Span {
  removed: Unit[];
  added: Unit[];
}

/** Units that both sides have. `earlier` are the old side's. */
export interface Same {
  same: Unit[];
  earlier?: Unit[];
}

export const textOf = (units: readonly Unit[]): string => units.map(({ key }) => key).join("");

/** The characters of one side that differ from the other, with where the first and the last of them were written. */
export interface Difference {
  text: string;
  ends: Location[];
}

function locateAt(nodes: readonly Node[], offset: number): Location {
  let left = offset;
  for (const node of nodes) {
    if (left < keyOf(node).length) return locateIn(node, left);
    left -= keyOf(node).length;
  }
  return locateIn(nodes.at(-1) as Node);
}

/** The new side comes first. `spell` writes a node as it is to be compared. */
export function findDifferences({ removed, added }: Span, spell = keyOf): Difference[] {
  const sides = [nodesOf(added), nodesOf(removed)];
  const texts = sides.map((nodes) => nodes.map((node) => spell(node)).join("")) as [string, string];
  const [head, tail] = measureSharedEnds(...texts);
  return sides.map((nodes, at) => {
    const text = (texts[at] as string).slice(head, (texts[at] as string).length - tail);
    const offsets = text.trim() === "" ? [0, text.length - 1] : [text.search(/\S/), text.trimEnd().length - 1];
    return { text, ends: text === "" ? [] : offsets.map((offset) => locateAt(nodes, head + offset)) };
  });
}

/** The side that has changed words, or else changed white space. */
export const pickTelling = (differences: readonly Difference[]): Difference | undefined =>
  differences.find(({ text }) => text.trim() !== "") ?? differences.find(({ text }) => text !== "");
