import { isInferred } from "../../core/logic/inputs.js";
import type { Composition, Condition, Prompt } from "../../core/model/book.js";
import { sortBy, unique } from "../../core/model/collections.js";
import { cascadeContent } from "../../core/model/content.js";
import { type Context, toSortedJson } from "../../core/model/context.js";
import { compositionsOf } from "../../core/model/traits.js";
import { defaultCase } from "../../core/render/cases.js";
import { matches } from "../../core/render/conditions.js";
import { type Axis, findAxes, type Point, toContext, toRegion } from "./axes.js";
import { branchesOf } from "./branches.js";
import { Diagram } from "./diagram.js";
import { type Method, samplePoints, sizeOf } from "./points.js";
import { Presence } from "./presence.js";
import { reachOf, satisfy } from "./reach.js";
import { limitFor } from "./search.js";

/** The contexts to try, of a space that may be too large to try whole. */
export interface Exploration {
  axes: Axis[];
  /** How many contexts the space has. */
  size: number;
  method: Method;
  /** Those with the fewest keys come first. */
  contexts: Context[];
  /** With the method `all`, the point of each context. */
  points: Point[];
}

/** Where two versions of a cascade are most likely to part: an id that only one renders, and any two rules together. */
function probeChange(axes: Axis[], before: Composition, after: Composition, limit: number): Context[] {
  if (toSortedJson(cascadeContent(before)) === toSortedJson(cascadeContent(after))) return [];
  const diagram = new Diagram(axes);
  const [old, fresh] = [new Presence(diagram, before), new Presence(diagram, after)];
  const ids = unique([before, after].flatMap(({ fragments }) => Object.keys(fragments)));
  const witnesses = ids.map((id) => diagram.ask(() => old.differs(fresh, id)));
  const firing = after.rules.length ** 2 > 2 * limit ? [] : after.rules.map(({ when }) => satisfy(when));
  return [
    ...witnesses.filter((witness) => typeof witness === "object"),
    ...firing.flatMap((one, at) => firing.slice(0, at).map((other) => ({ ...other, ...one }))),
  ];
}

/** The space of one prompt, or the joint space of two versions of it, as far as `when` holds. */
export function explore(prompts: readonly Prompt[], when: readonly Condition[] = []): Exploration {
  const axes = findAxes(prompts, when);
  const region = toRegion(axes, when);
  if (prompts.some(({ kind }) => kind === "document") && prompts.some(isInferred)) {
    const contexts = prompts.flatMap((prompt) => [defaultCase(prompt).context, ...branchesOf(prompt).listWitnesses()]);
    const method = prompts.some((prompt) => branchesOf(prompt).labels.size > 0) ? "values" : "all";
    return {
      axes,
      size: sizeOf(region),
      method,
      contexts: contexts.map((context) => ({ ...context, ...satisfy(when) })),
      points: [],
    };
  }
  const limit = limitFor(prompts);
  const { method, points } = samplePoints(region, limit);
  const contexts = points.map((point) => toContext(axes, point));
  if (method === "all") return { axes, size: points.length, method, contexts, points };

  const compositions = compositionsOf(prompts);
  const [before, after] = compositions;
  const probes = [
    ...compositions.flatMap((prompt) => [
      ...reachOf(prompt).listWitnesses(),
      ...prompt.rules.map((rule) => satisfy(rule.when)),
    ]),
    ...prompts.flatMap((prompt) => branchesOf(prompt).listWitnesses()),
    ...(before && after ? probeChange(axes, before, after, limit) : []),
  ].map((context) => (matches(when, context) ? context : { ...context, ...satisfy(when) }));
  const distinct = new Map([...contexts, ...probes].map((context) => [toSortedJson(context), context]));
  const sorted = sortBy(distinct.values(), (context) => String(Object.keys(context).length).padStart(9));
  return { axes, size: sizeOf(region), method, contexts: sorted, points: [] };
}
