// A template's skeleton is all of it but its text. Templates with one skeleton read the same inputs and raise the same errors.
import { remember } from "../model/collections.js";
import type { Node, Template } from "../model/template.js";

const skeletons = new WeakMap<readonly Node[], string>();

function dropText(key: string, value: unknown): unknown {
  if (key === "line" || key === "range") return undefined;
  return key === "nodes" && Array.isArray(value) ? value.filter(({ type }: Node) => type !== "text") : value;
}

const skeletonOf = (nodes: readonly Node[]): string =>
  remember(skeletons, nodes, () => JSON.stringify({ nodes }, dropText));

const frameOf = ({ dialect, links, computed }: Template): string =>
  JSON.stringify([dialect, links, computed?.faults, computed?.isComplete]);

/** For two texts as they were parsed, each with the templates that it includes. */
export function haveSameSkeleton(before: readonly Template[], after: readonly Template[]): boolean {
  const isSame = (fresh: Template, at: number): boolean => {
    const old = before[at] as Template;
    return (
      frameOf(old) === frameOf(fresh) &&
      (old.nodes === fresh.nodes || skeletonOf(old.nodes) === skeletonOf(fresh.nodes))
    );
  };
  return before.length === after.length && after.every(isSame);
}
