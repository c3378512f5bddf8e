// Compares two flattened templates, and finds the smallest parts that differ.
import { spellHead } from "../../../analysis/outline/nodes.js";
import type { Node } from "../../../core/model/template.js";
import { align, type Run } from "../../text/align.js";
import { slide } from "../../text/slide.js";
import type { Sides } from "../result.js";
import { type Pair, pairBlocks } from "./blocks.js";
import type { Step } from "./conditions.js";
import { isInline } from "./lines.js";
import { isWrittenTogether, type OriginOf, splitByOrigin, tagUnits } from "./origins.js";
import { bodiesOf, cutIntoUnits, isBlank, nodesOf, type Same, type Span, type Unit, withBodies } from "./units.js";

export interface NodeChange {
  /** Edits that are close together are one change, so both sides may have units that are the same. */
  removed: Unit[];
  added: Unit[];
  /** Set if a block's own expression differs. Its bodies are compared apart. */
  isHead: boolean;
  /** The blocks around it, outermost first. */
  above: Step[];
  /** The unchanged units before and after it, as far as they are no nearer to another change. */
  around: [Unit[], Unit[]];
  /** The whole new template, without this change. */
  revert(): Node[];
}

/** A stretch of two lists: what they share, what differs, or one block that is edited. */
type Part = Same | Span | { pair: Pair };

/** Edits with no more than this many lines between them are one change. */
const NEAR = 2;

/** What is left once the lines of each origin are matched is matched by its text alone, since it may have passed to another. */
function lineUp(removed: Unit[], added: Unit[], origins: Sides<OriginOf>): Part[] {
  const { before, after } = tagUnits({ removed, added }, origins);
  const keyOf = ({ match }: (typeof after)[number]): string => match;
  const toPart = (run: Run<Unit>): Part =>
    run.same ? { same: run.items, earlier: run.earlier } : { removed: run.removed, added: run.added };
  return slide(align(before, after, keyOf), keyOf, isBlank).flatMap((run) =>
    run.same ? toPart(run) : bridgeBlanks(align(run.removed, run.added, ({ key }) => key).map(toPart)),
  );
}

const hasBlock = ({ removed, added }: Span): boolean => [...removed, ...added].some(({ tag }) => tag !== undefined);

/** One blank line is like another, so a match between two proves little. This joins the spans around it, if both pass the test. */
function bridgeBlanks(parts: readonly Part[], test = (_: Span): boolean => true): Part[] {
  const bridged: Part[] = [];
  for (const part of parts) {
    const [span, last] = [bridged.at(-2), bridged.at(-1)];
    const isBlanks = last && "same" in last && last.same.every(isBlank);
    if (isBlanks && span && "removed" in span && "removed" in part && test(part) && test(span)) {
      bridged.pop();
      for (const unit of (last.earlier ?? last.same).concat(part.removed)) span.removed.push(unit);
      for (const unit of last.same.concat(part.added)) span.added.push(unit);
    } else bridged.push(part);
  }
  return bridged;
}

/** Takes the blocks that were edited out of a span. */
function splitAtBlocks({ removed, added }: Span, origins: Sides<OriginOf>): Part[] {
  const parts: Part[] = [];
  let [from, to] = [0, 0];
  for (const [old, fresh, pair] of pairBlocks(removed, added)) {
    parts.push(...lineUp(removed.slice(from, old), added.slice(to, fresh), origins), { pair });
    [from, to] = [old + 1, fresh + 1];
  }
  return parts.concat(lineUp(removed.slice(from), added.slice(to), origins));
}

const endsLine = ({ key }: Unit): boolean => key.endsWith("\n");
const isOnLine = (unit: Unit): boolean => !unit.tag || isInline(unit.tag);

/** Adds a span to the last of `joined`, if that is near enough. */
function joinToLast(joined: Part[], part: Span, origins: Sides<OriginOf>): boolean {
  const last = joined.at(-1);
  const between = last && "same" in last ? last.same : [];
  const span = between.length > 0 ? joined.at(-2) : last;
  const isNear = between.length < 50 && between.every(isOnLine) && between.filter(endsLine).length <= NEAR;
  if (!span || !("removed" in span) || !isNear || !isWrittenTogether(span, between, part, origins)) return false;
  if (between.length > 0) joined.pop();
  for (const side of ["removed", "added"] as const)
    for (const unit of between.concat(part[side])) span[side].push(unit);
  return true;
}

function joinNear(parts: readonly Part[], origins: Sides<OriginOf>): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if ("same" in part && last && "same" in last) last.same = last.same.concat(part.same);
    else if (!("removed" in part)) joined.push(part);
    else if (!joinToLast(joined, part, origins)) {
      // What only goes and what only comes can stand in either order.
      const maySwap = last && "removed" in last && last.added.length + part.removed.length === 0;
      const passed = maySwap ? joined.splice(-1) : [];
      const isJoined = maySwap && joinToLast(joined, part, origins);
      joined.push(...passed, ...(isJoined ? [] : [{ removed: [...part.removed], added: [...part.added] }]));
    }
  }
  return joined;
}

/** `enclose` puts a list in the place of `after`, in the whole new template. */
export function compareNodes(
  before: readonly Node[],
  after: readonly Node[],
  origins: Sides<OriginOf>,
  above: Step[] = [],
  enclose: (list: Node[]) => Node[] = (list) => list,
): NodeChange[] {
  const parts = joinNear(
    bridgeBlanks(lineUp(cutIntoUnits(before), cutIntoUnits(after), origins), hasBlock)
      .flatMap((part) => ("removed" in part ? splitAtBlocks(part, origins) : part))
      .flatMap((part): Part[] => ("removed" in part ? splitByOrigin(part, origins) : [part])),
    origins,
  );
  const sameAt = (at: number): Unit[] => (parts[at] && "same" in parts[at] ? parts[at].same : []);
  /** Where the unchanged units between two changes pass from the first to the second. */
  const middleOf = (at: number): number => {
    const same = sameAt(at);
    if (at <= 0 || at >= parts.length - 1) return at <= 0 ? 0 : same.length;
    const end = same.findIndex((unit, place) => place >= (same.length - 2) / 2 && endsLine(unit));
    return end < 0 ? same.length : end + 1;
  };
  const newNodesOf = (part: Part): Node[] =>
    "pair" in part ? [part.pair.after] : nodesOf("same" in part ? part.same : part.added);
  return parts.flatMap((part, at): NodeChange[] => {
    const replace = (nodes: Node[]): Node[] =>
      enclose(parts.flatMap((each) => (each === part ? nodes : newNodesOf(each))));
    if ("same" in part) return [];
    if ("removed" in part) {
      const around: NodeChange["around"] = [
        sameAt(at - 1).slice(middleOf(at - 1)),
        sameAt(at + 1).slice(0, middleOf(at + 1)),
      ];
      return [{ ...part, isHead: false, above, around, revert: () => replace(nodesOf(part.removed)) }];
    }
    const { before: old, after: node } = part.pair;
    const bodies = bodiesOf(node);
    const inner = bodiesOf(old).flatMap((earlier, body) =>
      compareNodes(earlier, bodies[body] ?? [], origins, [...above, { node, body }], (nodes) =>
        replace([withBodies(node, bodies.with(body, nodes))]),
      ),
    );
    if (spellHead(old) === spellHead(node)) return inner;
    const revert = (): Node[] => replace([withBodies(old, bodies)]);
    return [
      { removed: cutIntoUnits([old]), added: cutIntoUnits([node]), isHead: true, above, around: [[], []], revert },
      ...inner,
    ];
  });
}
