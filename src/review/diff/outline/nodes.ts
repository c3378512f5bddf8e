// Compares two flattened templates, and finds the smallest parts that differ.
import { spellHead } from "../../../analysis/outline/nodes.js";
import type { Node } from "../../../core/model/template.js";
import { align } from "../../text/align.js";
import { slide } from "../../text/slide.js";
import { measureOverlap } from "../../text/words.js";
import { type Pair, pairBlocks } from "./blocks.js";
import type { Step } from "./conditions.js";
import { isInline } from "./lines.js";
import {
  bodiesOf,
  cutIntoUnits,
  findDifferences,
  isBlank,
  type Location,
  locateUnit,
  nodesOf,
  pickTelling,
  type Span,
  type Unit,
  withBodies,
} from "./units.js";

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
type Part = { same: Unit[] } | Span | { pair: Pair };

/** Edits with no more than this many lines between them are one change. */
const NEAR = 2;
/** Removed lines have their old numbers, so two edits that are near can be this far apart by number. */
const MAX_APART = 60;
/** The share of its words that a text keeps if it was moved to another file and edited. */
const MOVED = 0.7;

const fileOf = (unit: Unit): string | undefined => locateUnit(unit).file;

/** A line of one file is first matched with the same line of that file. Then an edit to an include is the same wherever it is included. */
function lineUp(before: Unit[], after: Unit[]): Part[] {
  const keyOf = (unit: Unit): string => `${fileOf(unit)}\0${unit.key}`;
  return slide(align(before, after, keyOf), keyOf, isBlank)
    .flatMap((run) => (run.same ? run : align(run.removed, run.added, ({ key }) => key)))
    .map((run) => (run.same ? { same: run.items } : run));
}

/** Takes the blocks that were edited out of a span. */
function splitAtBlocks({ removed, added }: Span): Part[] {
  const parts: Part[] = [];
  let [from, to] = [0, 0];
  for (const [old, fresh, pair] of pairBlocks(removed, added)) {
    parts.push(...lineUp(removed.slice(from, old), added.slice(to, fresh)), { pair });
    [from, to] = [old + 1, fresh + 1];
  }
  return parts.length > 0 ? parts.concat(lineUp(removed.slice(from), added.slice(to))) : [{ removed, added }];
}

/** Edits to two files are two changes, even where their lines meet. */
function splitByFile(span: Span): Span[] {
  const [old = [], fresh = []] = [span.removed, span.added].map((units) => {
    const groups: { file?: string; units: Unit[] }[] = [];
    for (const unit of units) {
      const [last, file] = [groups.at(-1), fileOf(unit)];
      // The blank lines around an include go with it.
      if (last && (last.file === file || isBlank(unit))) last.units.push(unit);
      else if (last?.units.every(isBlank)) Object.assign(last, { file }).units.push(unit);
      else groups.push({ file, units: [unit] });
    }
    return groups;
  });
  const textOf = (units: readonly Unit[]): string => units.map(({ key }) => key).join("");
  const spans = align(old, fresh, ({ file }) => file).flatMap((run): Span[] => {
    if (run.same) return run.items.map(({ units }, at) => ({ removed: run.earlier[at]?.units ?? [], added: units }));
    const [removed = [], added = []] = [run.removed, run.added].map((groups) => groups.flatMap(({ units }) => units));
    // Text that is edited on its way to another file is one change.
    const [gone, come] = [textOf(removed), textOf(added)];
    const isEdited =
      measureOverlap(gone, come) > MOVED && Math.min(gone.length, come.length) > Math.max(gone.length, come.length) / 2;
    if (run.removed.length === 1 && run.added.length === 1 && isEdited) return [{ removed, added }];
    return [
      ...run.removed.map(({ units }) => ({ removed: units, added: [] })),
      ...run.added.map(({ units }) => ({ removed: [], added: units })),
    ];
  });
  // The line breaks that make room for an include are no change of their own.
  const isSpacing = ({ removed, added }: Span): boolean => textOf(removed).trim() === textOf(added).trim();
  const joined: Span[] = [];
  for (const next of spans) {
    const last = joined.at(-1);
    if (!last || !(isSpacing(last) || isSpacing(next))) joined.push(next);
    else
      joined[joined.length - 1] = { removed: last.removed.concat(next.removed), added: last.added.concat(next.added) };
  }
  return joined;
}

/** Where the first and the last changed character of a span were written. */
const locateSpan = (span: Span): Location[] => pickTelling(findDifferences(span))?.ends ?? [];

/** A constant or a macro that is used on several lines in a row has its one edit on each. */
function splitRepeats(span: Span): Span[] {
  const { removed, added } = span;
  if (removed.length !== added.length || added.length < 2) return [span];
  const lines = added.map((unit, at) => ({ removed: [removed[at] as Unit], added: [unit] }));
  const starts = lines.map((line) => locateSpan(line)[0]).filter((start) => start?.offset !== undefined);
  return new Set(starts.map((start) => JSON.stringify(start))).size < starts.length ? lines : [span];
}

/** Whether one edit was written just below another. A macro, a constant or an include brings together what is far apart. */
function follows([, end]: Location[], [start]: Location[]): boolean {
  if (!end || !start || end.file !== start.file) return false;
  const isRepeat = start.offset !== undefined && start.line === end.line && start.offset <= (end.offset ?? -1);
  return !isRepeat && Math.abs(start.line - end.line) <= MAX_APART;
}

const endsLine = ({ key }: Unit): boolean => key.endsWith("\n");
const isOnLine = (unit: Unit): boolean => !unit.tag || isInline(unit.tag);

function joinNear(parts: readonly Part[]): Part[] {
  const joined: Part[] = [];
  let place: Location[] = [];
  for (const part of parts) {
    const [earlier, last] = [joined.at(-2), joined.at(-1)];
    if ("same" in part && last && "same" in last) last.same = last.same.concat(part.same);
    else if (!("removed" in part)) joined.push(part);
    else {
      const between = last && "same" in last ? last.same : [];
      const own = locateSpan(part);
      const span = between.length > 0 ? earlier : last;
      const isNear = between.length < 50 && between.every(isOnLine) && between.filter(endsLine).length <= NEAR;
      if (span && "removed" in span && isNear && follows(place, own)) {
        if (between.length > 0) joined.pop();
        for (const side of ["removed", "added"] as const)
          for (const unit of between.concat(part[side])) span[side].push(unit);
      } else joined.push({ removed: [...part.removed], added: [...part.added] });
      place = own;
    }
  }
  return joined;
}

/** `enclose` puts a list in the place of `after`, in the whole new template. */
export function compareNodes(
  before: readonly Node[],
  after: readonly Node[],
  above: Step[] = [],
  enclose: (list: Node[]) => Node[] = (list) => list,
): NodeChange[] {
  const list = cutIntoUnits(after);
  const parts = joinNear(
    lineUp(cutIntoUnits(before), list)
      .flatMap((part) => ("removed" in part ? splitAtBlocks(part) : part))
      .flatMap((part): Part[] => ("removed" in part ? splitByFile(part).flatMap(splitRepeats) : [part])),
  );
  const sameAt = (at: number): Unit[] => (parts[at] && "same" in parts[at] ? parts[at].same : []);
  /** Where the unchanged units between two changes pass from the first to the second. */
  const middleOf = (at: number): number => {
    const same = sameAt(at);
    if (at <= 0 || at >= parts.length - 1) return at <= 0 ? 0 : same.length;
    const end = same.findIndex((unit, place) => place >= (same.length - 2) / 2 && endsLine(unit));
    return end < 0 ? same.length : end + 1;
  };
  let next = 0;
  return parts.flatMap((part, at): NodeChange[] => {
    const start = next;
    next += "same" in part ? part.same.length : "pair" in part ? 1 : part.added.length;
    const end = next;
    const replace = (nodes: Node[]): Node[] =>
      enclose(nodesOf(list.slice(0, start)).concat(nodes, nodesOf(list.slice(end))));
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
      compareNodes(earlier, bodies[body] ?? [], [...above, { node, body }], (nodes) =>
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
