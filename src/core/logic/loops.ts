// Jinja gives `loop` only to a loop whose own body mentions it. What an include reads as `loop` may so be that of a loop further out.
import { branchesIn, type Expression, expressionsOf, has, isLink, type Node, rootOf, walk } from "../model/template.js";
import { leadsNowhere } from "./place/choices.js";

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

/** Leaves `loopless` only on the loops where it makes a difference, so that an outline can show it. The nodes must be fresh copies. */
export function markLoops(nodes: Node[]): Node[] {
  walk(nodes, {
    node(node) {
      if (node.type !== "for" || !node.loopless) return;
      const { nodes: body } = node.body;
      node.loopless = readsOuterLoop(body) || has(body, (each) => isLink(each) && !leadsNowhere(each)) || undefined;
    },
  });
  return nodes;
}
