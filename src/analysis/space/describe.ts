import { groupBy, unique } from "../../core/model/collections.js";
import type { Axis, Point, Region } from "./axes.js";
import { toRegion } from "./axes.js";
import { samplePoints, sizeOf } from "./points.js";

/** A condition of more terms than this is no help to a reader. */
const MAX_TERMS = 4;

function contains(region: Region, point: Point): boolean {
  return point.every((choice, axis) => region[axis]?.includes(choice));
}

/** The largest region around a point, within `bounds`, that holds nothing but `points`. */
function grow(start: Point, points: readonly Point[], bounds: Region): Region {
  let region: Region = start.map((choice) => [choice]);
  for (const [axis, choices] of bounds.entries()) {
    const others = region.with(axis, choices);
    const inside = points.filter((point) => contains(others, point));
    const slice = sizeOf(region);
    const counts = new Map<number | undefined, number>();
    for (const point of inside) counts.set(point[axis], (counts.get(point[axis]) ?? 0) + 1);
    region = region.with(
      axis,
      choices.filter((choice) => counts.get(choice) === slice),
    );
  }
  return region;
}

/** Regions whose union is exactly `points`, if a few will do. */
function cover(points: readonly Point[], bounds: Region): Region[] | undefined {
  const regions: Region[] = [];
  for (let left = points; left[0]; ) {
    const region = grow(left[0], points, bounds);
    if (regions.push(region) > MAX_TERMS) return undefined;
    left = left.filter((point) => !contains(region, point));
  }
  return regions;
}

interface Test {
  key: string;
  values: string;
  negated: boolean;
}

/** "Anything else" has no name, so a set that holds it is given by what it leaves out. */
function listTests(axes: readonly Axis[], region: Region, bounds: Region): Test[] {
  return axes.flatMap(({ key, choices }, axis) => {
    const [allowed = [], possible = []] = [region[axis], bounds[axis]];
    if (allowed.length === possible.length) return [];
    const negated = allowed.some((choice) => choices[choice]?.names.length === 0);
    const named = negated ? possible.filter((choice) => !allowed.includes(choice)) : allowed;
    return {
      key,
      negated,
      values: unique(named.flatMap((choice) => choices[choice]?.names ?? []))
        .sort()
        .join("|"),
    };
  });
}

function spellUnion(axes: readonly Axis[], regions: readonly Region[], bounds: Region): string[] {
  return regions.map((region) => {
    const tests = listTests(axes, region, bounds).map(
      ({ key, values, negated }) => key + (negated ? "≠" : "=") + values,
    );
    return tests.length > 1 && regions.length > 1 ? `(${tests.join(" and ")})` : tests.join(" and ");
  });
}

function spell(when: readonly string[], unless: readonly string[]): string {
  const clauses = [
    when.length > 0 && `when ${when.join(" and ")}`,
    unless.length > 0 && `unless ${unless.join(" or ")}`,
  ];
  return clauses
    .filter(Boolean)
    .join(", ")
    .replace(/([=≠])(?:«[^«»]*»|\["«[^«»]*»"\])(?!\|)/g, (_, sign) => (sign === "=" ? " is set" : " is unset"));
}

/**
 * The condition that holds at exactly these points, such as "when tier=vip, unless compliance=kid-safe". Empty if they
 * are the whole space, and undefined if no short one fits.
 */
export function describePoints(axes: readonly Axis[], given: readonly Point[]): string | undefined {
  const whole = toRegion(axes);
  if (given.length === sizeOf(whole)) return "";
  const hull = axes.map((_, axis) => unique(given.map((point) => point[axis] as number)).sort((a, b) => a - b));
  const tests = listTests(axes, hull, whole);
  const [when = [], unless = []] = [false, true].map((wanted) =>
    tests.filter(({ negated }) => negated === wanted).map(({ key, values }) => `${key}=${values}`),
  );
  if (sizeOf(hull) === given.length) return spell(when, unless);

  // In one order, however they were found.
  const members = new Set(given.map(String));
  const all = groupBy(samplePoints(hull, sizeOf(hull)).points, (point) => members.has(String(point)));
  const [points = [], gaps = []] = [all.get(true), all.get(false)];
  const [exceptions, alternatives] = [cover(gaps, hull), cover(points, hull)];
  const either = alternatives && spellUnion(axes, alternatives, hull).join(" or ");
  const wordings = [
    exceptions && spell(when, [...unless, ...spellUnion(axes, exceptions, hull)]),
    either && spell([...when, when.length > 0 ? `(${either})` : either], unless),
  ].filter((wording) => wording !== undefined);
  const effort = (wording: string): number => wording.length + 20 * wording.split("≠").length;
  return wordings.sort((a, b) => effort(a) - effort(b))[0];
}
