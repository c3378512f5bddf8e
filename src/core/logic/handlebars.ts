// The Handlebars parser writes a few things that no author would know again. They stay in its tree because bundles and golden files hold them.
import { type Expression, has, listRead, type Node, rootOf } from "../model/template.js";
import { nameInPlaceholder } from "../render/template.js";
import { withRoot } from "./names.js";
import { copyOf, type Rebuilder, rebuild, rebuildInside } from "./rebuild.js";

const isUnset = (expression: Expression | undefined): boolean =>
  expression?.op === "literal" && expression.value === undefined;

const tidier: Rebuilder = {
  expression(whole) {
    const copy = rebuildInside(whole, tidier);
    const [first, key] = copy.args;
    const givesNothing = copy.op === "member" ? key?.op === "literal" : copy.op === "filter" && copy.name === "escape";
    return givesNothing && isUnset(first) ? (first as Expression) : copy;
  },
  nodes: (nodes) =>
    nodes.flatMap((node): Node[] => {
      if (node.type === "text") {
        const { text, ...position } = node;
        const source = nameInPlaceholder(text) ?? "";
        return [/^(?:else$|\/)/.test(source) ? { ...position, type: "opaque", source } : node];
      }
      const copy = rebuild(node, tidier);
      return copy.type === "print" && isUnset(copy.value) ? [] : [copy];
    }),
};

/** Calls a loop's item what its author does, unless that name is taken. */
function nameItems(
  nodes: readonly Node[],
  taken: ReadonlySet<string>,
  names: ReadonlyMap<string, string> = new Map(),
): Node[] {
  const renamer: Rebuilder = {
    expression(each) {
      const name = each.op === "name" ? names.get(rootOf(each.name)) : undefined;
      return Object.assign(rebuildInside(each, renamer), name && { name: withRoot(each.name, name) });
    },
    nodes: (list) =>
      list.map((node) => {
        if (node.type !== "for" || !node.itemName) return rebuild(node, renamer);
        const { itemName, body } = node;
        const isFree =
          /^(?!this|loop)[\p{L}_][\p{L}\p{N}_]*$/u.test(itemName) &&
          !taken.has(itemName) &&
          ![...names.values()].includes(itemName);
        if (!isFree) return rebuild(node, renamer);
        const inner = nameItems(body.nodes, taken, new Map([...names, [node.names[0] as string, itemName]]));
        return {
          ...(rebuild({ ...node, body: { ...body, nodes: [] } }, renamer) as typeof node),
          names: [itemName],
          body: copyOf(body, { nodes: inner }),
        };
      }),
  };
  return renamer.nodes(nodes);
}

/**
 * Drops each path that leads above the top, which prints nothing, and makes the marks around an application's block helper opaque nodes.
 * `isAlone` says that no template stays apart, which could read an item by the name that the parser gave it.
 */
export function tidyHandlebars(nodes: readonly Node[], isAlone: boolean): Node[] {
  const tidied = tidier.nodes(nodes);
  const isNamed = isAlone && has(tidied, (node) => node.type === "for" && node.itemName !== undefined);
  return isNamed ? nameItems(tidied, new Set(listRead(tidied))) : tidied;
}
