// The Handlebars parser writes a few things that no author would know again. They stay in its tree because bundles and golden files hold them.
import type { Expression, Node } from "../model/template.js";
import { nameInPlaceholder } from "../render/template.js";
import { type Rebuilder, rebuild, rebuildInside } from "./rebuild.js";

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

/** Drops each path that leads above the top, which prints nothing. The marks around an application's block helper become opaque nodes. */
export const tidyHandlebars = tidier.nodes;
