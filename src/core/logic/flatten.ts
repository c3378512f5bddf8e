// One form for the many ways to write the same template.
import { remember } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import type { Template } from "../model/template.js";
import { tidyHandlebars } from "./handlebars.js";
import { markLoops } from "./loops.js";
import { inlineAll, placeAll } from "./place/passes.js";
import type { Rendering } from "./place/round.js";
import { Simplifier } from "./simplify.js";

export { locate } from "./locate.js";

export interface FlattenOptions extends Rendering {
  /** The variables that other texts of the prompt read or set, where the syntax lets texts share them. */
  shared?: readonly string[];
}

function simplify(templates: readonly Template[], { isInBook = false }: Rendering): Template[] {
  const { dialect } = templates[0] as Template;
  const { hasDefinitions, values } = rulesOf(dialect);
  const simplifier = new Simplifier(dialect, () => !hasDefinitions, isInBook);
  return templates.map((template) => {
    const nodes = values === "handlebars" ? tidyHandlebars(template.nodes, templates.length === 1) : template.nodes;
    return { ...template, nodes: markLoops(simplifier.nodes(nodes)) };
  });
}

/** By the templates, and then by the options. */
const flattened = new WeakMap<readonly Template[], Map<string, Template[]>>();

/**
 * Templates that render as these do, with includes, parents, macros and constants in place, and one spelling for each expression. The first
 * is the text itself, and the others are those that had to stay apart.
 */
export function flatten(
  templates: readonly Template[],
  { shared = [], ...rendering }: FlattenOptions = {},
): Template[] {
  const known = remember(flattened, templates, () => new Map<string, Template[]>());
  return remember(known, `${rendering.isInBook} ${rendering.staysValue} ${shared.join(" ")}`, () => {
    const start = (inlines: boolean): Template[] =>
      inlineAll(templates, rendering, inlines).map((each, at) =>
        at === 0 ? { ...each, shared, isInBook: rendering.isInBook } : each,
      );
    try {
      return simplify(placeAll(start(true), rendering), rendering);
    } catch (thrown) {
      // What is too deep for the call stack once it is in place stays apart.
      if (thrown instanceof RangeError) return simplify(start(false), rendering);
      throw thrown;
    }
  });
}
