import { remember } from "../../core/model/collections.js";
import type { Axis, Point, Region } from "./axes.js";
import { toRegion } from "./axes.js";

/** How much of a region some points cover: all of it, every pair of choices, or every choice. */
export type Method = "all" | "pairs" | "values";

export interface Sample {
  method: Method;
  /** Those that set the fewest keys come first. */
  points: Point[];
}

/** Covering pairs takes time and memory in proportion to their number. */
const MAX_PAIRS = 200_000;

export function sizeOf(region: Region): number {
  return region.reduce((product, choices) => product * choices.length, 1);
}

function countKeys(point: Point): number {
  return point.reduce((total, choice) => total + Number(choice > 0), 0);
}

function listAll(region: Region): Point[] {
  return region.reduce<Point[]>(
    (points, choices) => points.flatMap((point) => choices.map((choice) => [...point, choice])),
    [[]],
  );
}

/** The first point, and each that differs from it on one axis. */
function listSingles(region: Region): Point[] {
  const first = region.map(([choice = 0]) => choice);
  return [first, ...region.flatMap((choices, axis) => choices.slice(1).map((choice) => first.with(axis, choice)))];
}

/** Greedy: each point starts from a pair that is still missing, and takes the choice that adds most on every other axis. */
function coverPairs(region: Region, limit: number): Point[] | undefined {
  let next = 0;
  const items = region.map((choices, axis) => choices.map((choice) => ({ axis, choice, id: next++ })));
  if ((next * next - items.reduce((sum, { length }) => sum + length * length, 0)) / 2 > MAX_PAIRS) return undefined;
  type Item = (typeof items)[number][number];
  const covered = new Set<number>();
  const pair = (a: Item, b: Item): number => Math.min(a.id, b.id) * next + Math.max(a.id, b.id);

  const points: Point[] = [];
  for (const [axis, own] of items.entries()) {
    const later = items.slice(axis + 1).flat();
    for (const [a, b] of own.flatMap((one) => later.map((other): [Item, Item] => [one, other]))) {
      if (covered.has(pair(a, b))) continue;
      const picked = [a, b];
      covered.add(pair(a, b));
      for (const choices of items.filter((_, at) => at !== a.axis && at !== b.axis)) {
        const gains = choices.map((item) => picked.filter((other) => !covered.has(pair(item, other))).length);
        const best = choices[gains.indexOf(Math.max(...gains))] as Item;
        for (const other of picked) covered.add(pair(best, other));
        picked.push(best);
      }
      if (points.push(picked.sort((x, y) => x.axis - y.axis).map(({ choice }) => choice)) > limit) return undefined;
    }
  }
  return points;
}

function pickPoints(region: Region, limit: number): Sample {
  if (sizeOf(region) <= limit) return { method: "all", points: sizeOf(region) === 0 ? [] : listAll(region) };
  const pairs = coverPairs(region, limit);
  return { method: pairs ? "pairs" : "values", points: [...listSingles(region), ...(pairs ?? [])] };
}

const spaces = new Map<string, Point[]>();

/** Every point of a space, those that set the fewest keys first. The prompts of a book have few shapes between them. */
export function listPoints(axes: readonly Axis[]): readonly Point[] {
  if (spaces.size > 100) spaces.clear();
  const list = (): Point[] => samplePoints(toRegion(axes), Number.POSITIVE_INFINITY).points;
  return remember(spaces, axes.map(({ choices }) => choices.length).join(), list);
}

/** Every point of a region if it has no more than `limit`, else as good a cover as that allows. */
export function samplePoints(region: Region, limit: number): Sample {
  const { method, points } = pickPoints(region, limit);
  return { method, points: points.sort((a, b) => countKeys(a) - countKeys(b)) };
}
