// One form for the many ways to write the same template.
import { remember, unique } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import { has, isLink, listRead, listSet, namesSetBy, rootOf, type Template, walk } from "../model/template.js";
import { resolveNames, type Surroundings } from "./bindings.js";
import { tidyHandlebars } from "./handlebars.js";
import { inline } from "./inline.js";
import { markLoops } from "./loops.js";
import { restoreNames } from "./names.js";
import { Allowance } from "./place/allowance.js";
import { mayName } from "./place/choices.js";
import { type Placing, type Rendering, Round } from "./place/round.js";
import { Simplifier } from "./simplify.js";
import { canResolve, listSurroundings } from "./surroundings.js";

export { locate } from "./locate.js";

/** Each round places one more level of arguments, and each pass one more level of computed includes. Real templates need a few. */
const [MAX_ROUNDS, MAX_PASSES] = [16, 6];

/** The variables and macros that some templates read or set. */
export function listNames(templates: readonly Template[]): string[] {
  return unique(templates.flatMap(({ nodes }) => [...listRead(nodes), ...listSet(nodes).map(rootOf)]));
}

/** An include or a block looks past a hidden variable, and in place it would not. */
function hidesFromOthers(template: Template, all: readonly Template[]): boolean {
  const { nodes } = template;
  const hidden = new Set<string>();
  walk(nodes, { node: (node) => void (node.type === "hide" && node.names.map((name) => hidden.add(name))) });
  if (hidden.size === 0) return false;
  if (has(nodes, ({ type }) => type === "block")) return true;
  const hasInclude = has(nodes, ({ type }) => type === "include" || type === "extends");
  return hasInclude && listNames(all.filter((other) => other !== template)).some((name) => hidden.has(name));
}

function inlineAll(templates: readonly Template[], { isInBook = false }: Rendering): Template[] {
  const inlines = !templates.some((template) => hidesFromOthers(template, templates));
  const dropsSilent = isInBook && rulesOf((templates[0] as Template).dialect).hasDefinitions;
  return inline(templates, { inlines, dropsSilent, separatesNames: true, enclosesAll: false, mayName });
}

/** Most templates have no definition and no constant, and need no round. */
function mayChange({ nodes }: Template): boolean {
  let isFound = false;
  walk(nodes, {
    node(node) {
      isFound ||= node.type === "with" || isLink(node) || namesSetBy(node).length > 0;
    },
    expression({ op }) {
      isFound ||= op === "literal" || op === "capture";
    },
  });
  return isFound;
}

interface Placed {
  template: Template;
  hasChangedLinks: boolean;
}

function place(first: Template, surroundings: Surroundings, placing: Placing): Placed {
  let [template, hasChangedLinks, isSettled] = [first, false, false];
  for (let count = 0; count < MAX_ROUNDS; count++) {
    const round = new Round(template, resolveNames(template.nodes, surroundings), placing, isSettled);
    const nodes = round.nodes(template.nodes);
    if (!round.hasChanged && (isSettled || !has(nodes, (node) => isLink(node) && node.choice !== undefined))) break;
    isSettled = !round.hasChanged;
    if (isSettled) continue;
    template = { ...template, nodes };
    hasChangedLinks ||= round.hasChangedLinks;
  }
  return { template, hasChangedLinks };
}

/** Puts constants, macros and imports in place, and then the includes whose names that has settled. */
function placeAll(inlined: Template[], rendering: Rendering): Template[] {
  const { nodes } = inlined[0] as Template;
  const read = new Set(listRead(nodes));
  const unused = new Set(listSet(nodes).filter((name) => !read.has(name)));
  const allowance = new Allowance(inlined.flatMap((template) => template.nodes));
  let [templates, hasChanged] = [inlined, false];
  for (let pass = 0, isDone = false; pass < MAX_PASSES && !isDone; pass++) {
    const [placing, all] = [{ ...rendering, templates, allowance, unused }, listSurroundings(templates)];
    const results: Placed[] = [];
    // The others may be about to go.
    for (const [at, template] of templates.entries())
      results.push(
        results[0]?.hasChangedLinks
          ? { template, hasChangedLinks: false }
          : place(template, all[at] as Surroundings, placing),
      );
    const placed = results.map(({ template }) => template);
    hasChanged ||= placed.some((template, at) => template !== templates[at]);
    // A link in a macro or a branch that was dropped leaves its template behind.
    isDone =
      !results.some(({ hasChangedLinks }) => hasChangedLinks) && (placed.length === 1 || placed[0] === templates[0]);
    templates = isDone ? placed : inlineAll(placed, rendering);
  }
  const all = listSurroundings(templates);
  return hasChanged
    ? templates.map((template, at) => ({ ...template, nodes: restoreNames(template.nodes, all[at] as Surroundings) }))
    : templates;
}

export interface FlattenOptions extends Rendering {
  /** The variables that other texts of the prompt read or set, where the syntax lets texts share them. */
  shared?: readonly string[];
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
    const { dialect } = templates[0] as Template;
    const { hasDefinitions, values } = rulesOf(dialect);
    const inlined = inlineAll(templates, rendering).map((each, at) =>
      at === 0 ? { ...each, shared, isInBook: rendering.isInBook } : each,
    );
    const placed =
      hasDefinitions && inlined.some(mayChange) && canResolve(inlined) ? placeAll(inlined, rendering) : inlined;
    const simplifier = new Simplifier(dialect, () => !hasDefinitions, rendering.isInBook === true);
    return placed.map((template) => {
      const nodes = simplifier.nodes(
        values === "handlebars" ? tidyHandlebars(template.nodes, placed.length === 1) : template.nodes,
      );
      return {
        ...template,
        nodes: markLoops(nodes),
      };
    });
  });
}
