// Jinja gives `loop` only to a loop whose own body mentions it. What an include reads as `loop` may so be that of a loop further out.
import { branchesIn, type Expression, expressionsOf, has, isLink, type Node, rootOf } from "../model/template.js";
import { leadsNowhere } from "./place/choices.js";
import { type Rebuilder, rebuild, rebuildInside } from "./rebuild.js";

function readsIn({ op, name, args, nodes = [] }: Expression): boolean {
  return (
    ((op === "name" || op === "function") && rootOf(name) === "loop") || args.some(readsIn) || readsOuterLoop(nodes)
  );
}

/** Whether some nodes read a `loop` that none of their own loops gives them. */
export function readsOuterLoop(nodes: readonly Node[]): boolean {
  return nodes.some((node) => {
    const branches = branchesIn(node).slice(node.type === "for" && !node.loopless ? 1 : 0);
    const isSlot = node.type === "slot" && rootOf(node.path) === "loop";
    return isSlot || expressionsOf(node).some(readsIn) || branches.some((branch) => readsOuterLoop(branch.nodes));
  });
}

const marker: Rebuilder = {
  expression: (each) => rebuildInside(each, marker),
  nodes: (nodes) =>
    nodes.map((node) => {
      const copy = node.type === "text" ? node : rebuild(node, marker);
      if (copy.type !== "for") return copy;
      const { nodes: body } = copy.body;
      const matters = readsOuterLoop(body) || has(body, (each) => isLink(each) && !leadsNowhere(each));
      return { ...copy, loopless: (copy.loopless && matters) || undefined };
    }),
};

/** Leaves `loopless` only on the loops where it makes a difference, so that an outline can show it. */
export const markLoops = marker.nodes;
