import type { Rebuilder } from "../../../core/logic/rebuild.js";
import { rebuild, rebuildInside } from "../../../core/logic/rebuild.js";
import type { Node, NodeOf } from "../../../core/model/template.js";
import { firstPath, isLink, listRead, namesBoundBy, namesSetBy, rootOf } from "../../../core/model/template.js";
import { listNodes } from "../nodes.js";

// What a loop calls its items is no part of the logic.

/** Nothing outside a loop's own body can tell what these are called. */
function canRename(node: NodeOf<"for">, inMacros: ReadonlySet<string>): boolean {
  const inner = listNodes(node.body.nodes);
  const isRebound = (each: Node): boolean =>
    [...namesSetBy(each).map(rootOf), ...(each.type === "for" ? [] : namesBoundBy(each))].some((name) =>
      node.names.includes(name),
    );
  const reachesOut = (each: Node): boolean => isLink(each) || each.type === "slot" || each.type === "block";
  return !inner.some((each) => isRebound(each) || reachesOut(each)) && !node.names.some((name) => inMacros.has(name));
}

/** Calls each loop's item after its list, as in `docs[]`. No template could write that name, so it is free. */
export function renameLoops(nodes: readonly Node[], isLexical: boolean): Node[] {
  const macros = isLexical ? [] : listNodes(nodes).filter(({ type }) => type === "macro");
  const inMacros = new Set(listRead(macros));
  const open = (names: ReadonlyMap<string, string>): Rebuilder => {
    const rebuilder: Rebuilder = {
      expression(each) {
        const root = each.op === "name" || each.op === "function" ? rootOf(each.name) : "";
        return { ...rebuildInside(each, rebuilder), name: (names.get(root) ?? root) + each.name.slice(root.length) };
      },
      nodes: (list) =>
        list.map((node) => {
          if (node.type !== "for") return node.type === "text" ? node : rebuild(node, rebuilder);
          const outer = rebuild(
            { ...node, where: undefined, body: { ...node.body, nodes: [] } },
            rebuilder,
          ) as typeof node;
          const stem = `${(firstPath(outer.over) ?? "item").replace(/.*\./, "")}[]`;
          const mark = "'".repeat([...names.values()].filter((name) => name.startsWith(stem)).length);
          const fresh = canRename(node, inMacros)
            ? node.names.map((_, at) => stem + (node.names.length > 1 ? at + 1 : "") + mark)
            : node.names;
          // A name that is hidden keeps its entry, so that the marks go on counting.
          const hidden = [...names].map(([name, value]): [string, string] => [
            node.names.includes(name) ? ` ${value}` : name,
            value,
          ]);
          const inner = open(
            new Map([...hidden, ...node.names.map((name, at): [string, string] => [name, fresh[at] as string])]),
          );
          return {
            ...outer,
            names: fresh,
            where: node.where && inner.expression(node.where),
            body: { ...node.body, nodes: inner.nodes(node.body.nodes) },
          };
        }),
    };
    return rebuilder;
  };
  return open(new Map()).nodes(nodes);
}
