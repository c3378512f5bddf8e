// Flattening brings together text that was written apart: in another file, in a macro, or as a constant. Edits to two such origins are two
// changes, even where they meet on one line. That is what lets an edit to a shared origin be reported once.
import { remember } from "../../../core/model/collections.js";
import { type Node, type Template, walk } from "../../../core/model/template.js";
import { align } from "../../text/align.js";
import { measureOverlap, measureSharedEnds } from "../../text/words.js";
import type { Sides } from "../result.js";
import { cutAtSeams, type Location, locateIn, locateUnit, type Same, type Span, textOf, type Unit } from "./units.js";

/** Names the origin of a place: its file, and the macro or the variable that it is a part of. */
export type OriginOf = (location: Location) => string;

type Definition = { name: string; start: number; end: number };

const definitions = new WeakMap<readonly Node[], Definition[]>();

function listDefinitions(nodes: readonly Node[]): Definition[] {
  return remember(definitions, nodes, () => {
    const found: Definition[] = [];
    walk(nodes, {
      node(node) {
        if (node.type !== "macro" && node.type !== "set") return;
        const each = {
          name: node.type === "macro" ? node.name : node.names.join(),
          start: Number.POSITIVE_INFINITY,
          end: 0,
        };
        const widen = ({ range }: Pick<Node, "range">): void => {
          if (range) [each.start, each.end] = [Math.min(each.start, range[0]), Math.max(each.end, range[1])];
        };
        walk([node], { node: widen, expression: widen });
        found.push(each);
      },
    });
    return found;
  });
}

/** `templates` are those of one text, as they were parsed. */
export function openOrigins(templates: readonly Template[] = []): OriginOf {
  return ({ file, offset = -1 }) => {
    const nodes = templates.find((each) => each.file === file)?.nodes ?? [];
    return `${file}#${listDefinitions(nodes).findLast(({ start, end }) => start <= offset && offset < end)?.name ?? ""}`;
  };
}

/** `use` counts how often its origin has started again before it. */
type Piece = Unit & { origin: string; use: number; line: number };
type Group = { origin: string; units: Piece[] };

/** The share of its words that a text keeps if it was moved to another origin and edited. */
const MOVED = 0.7;

function toPieces(units: readonly Unit[], originOf: OriginOf): Piece[] {
  const uses = new Map<string, { count: number; offset?: number }>();
  return units.map((unit) => {
    const location = locateUnit(unit);
    const origin = originOf(location);
    const use = remember(uses, origin, () => ({ count: 0, offset: undefined as number | undefined }));
    if (location.offset !== undefined && location.offset <= (use.offset ?? -1)) use.count++;
    use.offset = location.offset;
    return { nodes: unit.nodes, key: unit.key, tag: unit.tag, origin, use: use.count, line: location.line };
  });
}

function cutIntoPieces(units: readonly Unit[], originOf: OriginOf): Piece[] {
  const isApart = (a: Node, b: Node): boolean => {
    const [end, start] = [locateIn(a, a.type === "text" ? a.text.length - 1 : 0), locateIn(b)];
    return originOf(end) !== originOf(start) || (start.offset ?? 1) < (end.offset ?? 0);
  };
  return toPieces(
    units.flatMap((unit) => cutAtSeams(unit, isApart)),
    originOf,
  );
}

/**
 * Each unit with what it is first matched by: its text, its origin, and which use of that it is in, if both sides have as many uses. Then an edit
 * to an include is lined up in the same way wherever it is included.
 */
export function tagUnits({ removed, added }: Span, origins: Sides<OriginOf>): Sides<(Unit & { match: string })[]> {
  const sides = [toPieces(removed, origins.before), toPieces(added, origins.after)];
  const [old, fresh] = sides.map((pieces) => new Map(pieces.map(({ origin, use }) => [origin, use])));
  const [before = [], after = []] = sides.map((pieces) =>
    pieces.map(({ nodes, key, tag, origin, use }) => ({
      nodes,
      key,
      tag,
      match: `${origin} ${old?.get(origin) === fresh?.get(origin) ? use : ""} ${key}`,
    })),
  );
  return { before, after };
}

function groupByOrigin(pieces: readonly Piece[]): Group[] {
  const groups: Group[] = [];
  for (const piece of pieces) {
    const last = groups.at(-1);
    if (last?.origin === piece.origin && last.units[0]?.use === piece.use) last.units.push(piece);
    else groups.push({ origin: piece.origin, units: [piece] });
  }
  return groups;
}

function pairGroups(before: readonly Group[], after: readonly Group[]): Span[] {
  // Where an origin is used twice in a row, a span has the end of one use and the start of the next.
  const runs = align(before, after, ({ origin, units }) => `${origin} ${units[0]?.line}`).flatMap((run) =>
    run.same ? run : align(run.removed, run.added, ({ origin }) => origin),
  );
  return runs.flatMap((run): Span[] => {
    if (run.same) return run.items.map(({ units }, at) => ({ removed: run.earlier[at]?.units ?? [], added: units }));
    const [removed = [], added = []] = [run.removed, run.added].map((groups) => groups.flatMap(({ units }) => units));
    const [gone, come] = [textOf(removed), textOf(added)];
    const isAlike =
      Math.min(gone.length, come.length) > Math.max(gone.length, come.length) / 2 && measureOverlap(gone, come) > MOVED;
    const isMoved =
      isAlike &&
      run.removed.length === 1 &&
      run.added.length === 1 &&
      !after.some(({ origin }) => origin === run.removed[0]?.origin);
    if (isMoved && !before.some(({ origin }) => origin === run.added[0]?.origin)) return [{ removed, added }];
    return [
      ...run.removed.map(({ units }) => ({ removed: units, added: [] })),
      ...run.added.map(({ units }) => ({ removed: [], added: units })),
    ];
  });
}

function countChanged({ removed, added }: Span): number {
  const [old = "", fresh = ""] = [removed, added].map((units) => textOf(units).replace(/\s+/g, "")) as [string, string];
  const [head, tail] = measureSharedEnds(old, fresh);
  return old.length + fresh.length - 2 * (head + tail);
}

/** Whether some text has only passed from one origin to another, which would look like two changes. */
function hasMovedText(spans: readonly Span[]): boolean {
  const [gone, come] = (["removed", "added"] as const).map((side) =>
    spans.filter((span) => countChanged(span) > 0).map((span) => textOf(span[side])),
  ) as [string[], string[]];
  const isIn = (texts: readonly string[], others: readonly string[]): boolean =>
    texts.some(
      (text, at) =>
        text.trim().length > 3 && !others[at]?.trim() && others.some((other) => other.includes(text.trim())),
    );
  return spans.length < 100 && (isIn(gone, come) || isIn(come, gone));
}

/** The line breaks that make room for an include are no change of their own. */
function joinSpacing(parts: readonly (Span | Same)[]): (Span | Same)[] {
  const joined: (Span | Same)[] = [];
  const isSpacing = ({ removed, added }: Span): boolean => textOf(removed).trim() === textOf(added).trim();
  for (const next of parts) {
    const last = joined.at(-1);
    if (!last || "same" in last || "same" in next || !(isSpacing(last) || isSpacing(next))) joined.push(next);
    else
      joined[joined.length - 1] = { removed: last.removed.concat(next.removed), added: last.added.concat(next.added) };
  }
  return joined;
}

export function splitByOrigin(span: Span, origins: Sides<OriginOf>): (Span | Same)[] {
  const [old, fresh] = [cutIntoPieces(span.removed, origins.before), cutIntoPieces(span.added, origins.after)];
  const [before, after] = [groupByOrigin(old), groupByOrigin(fresh)];
  if (before.length <= 1 && after.length <= 1 && (!before[0] || !after[0] || before[0].origin === after[0].origin))
    return [span];
  const split = (keyOf: (piece: Piece) => string): { parts: (Span | Same)[]; spans: Span[]; size: number } => {
    const parts = align(old, fresh, keyOf)
      .flatMap((run): (Span | Same)[] =>
        run.same ? [{ same: run.items }] : pairGroups(groupByOrigin(run.removed), groupByOrigin(run.added)),
      )
      .map((part) => ("same" in part || textOf(part.removed) !== textOf(part.added) ? part : { same: part.added }));
    const spans = parts.filter((part) => "removed" in part);
    return { parts, spans, size: spans.reduce((sum, each) => sum + countChanged(each), 0) };
  };
  // The span may start in the middle of a use, so the two sides need not count the uses alike.
  const [counted, uncounted] = [
    split(({ origin, use, key }) => `${origin}\0${use}\0${key}`),
    split(({ origin, key }) => `${origin}\0${key}`),
  ];
  const { parts, spans } = uncounted.size < counted.size ? uncounted : counted;
  return hasMovedText(spans) ? [span] : joinSpacing(parts);
}

/** Whether two edits and the text between them stand in this order in one origin. */
export function isWrittenTogether(
  first: Span,
  between: readonly Unit[],
  second: Span,
  origins: Sides<OriginOf>,
): boolean {
  const [old, fresh] = [
    cutIntoPieces([...first.removed.slice(-1), ...second.removed.slice(0, 1)], origins.before),
    cutIntoPieces([...first.added.slice(-1), ...between, ...second.added.slice(0, 1)], origins.after),
  ].map(groupByOrigin) as [Group[], Group[]];
  return old.length <= 1 && fresh.length <= 1 && new Set([...old, ...fresh].map(({ origin }) => origin)).size === 1;
}
