// Putting one thing in place can settle another, so rounds over each template alternate with putting includes in place.
import { unique } from "../../model/collections.js";
import { rulesOf } from "../../model/syntaxes.js";
import { has, isLink, listRead, listSet, namesSetBy, rootOf, type Template, walk } from "../../model/template.js";
import { resolveNames, type Surroundings } from "../bindings.js";
import { inline } from "../inline.js";
import { restoreNames } from "../names.js";
import { canResolve, listSurroundings } from "../surroundings.js";
import { Allowance, checkDepth } from "./allowance.js";
import { mayName } from "./choices.js";
import { type Placing, type Rendering, Round } from "./round.js";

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

export function inlineAll(
  templates: readonly Template[],
  { isInBook = false }: Rendering,
  mayInline = true,
): Template[] {
  const inlines = mayInline && !templates.some((template) => hidesFromOthers(template, templates));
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
  // The branches of a template that stays apart could lead to others that have as many.
  const mayBranch = first === placing.templates[0];
  for (let count = 0; count < MAX_ROUNDS; count++) {
    const round: Round = new Round(template, resolveNames(template.nodes, surroundings), placing, isSettled);
    const nodes = round.nodes(template.nodes);
    if (round.hasChanged) template = { ...template, nodes };
    else if (isSettled || !mayBranch || !has(nodes, (node) => isLink(node) && node.choice !== undefined)) break;
    isSettled = !round.hasChanged;
    hasChangedLinks ||= round.hasChangedLinks;
  }
  return { template, hasChangedLinks };
}

/** Puts constants, macros and imports in place, and then the includes whose names that has settled. */
export function placeAll(inlined: Template[], rendering: Rendering): Template[] {
  const { nodes, dialect } = inlined[0] as Template;
  if (!rulesOf(dialect).hasDefinitions || !inlined.some(mayChange) || !canResolve(inlined)) return checkDepth(inlined);
  const read = new Set(listRead(nodes));
  const unused = new Set(listSet(nodes).filter((name) => !read.has(name)));
  const allowance = new Allowance(inlined.flatMap((template) => template.nodes));
  let [templates, hasChanged] = [inlined, false];
  for (let pass = 0, isDone = false; pass < MAX_PASSES && !isDone; pass++) {
    const [placing, all] = [{ ...rendering, templates, allowance, unused }, listSurroundings(templates)];
    const results: Placed[] = [];
    // Once the first has new links, the others may be about to go.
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
  if (!hasChanged) return checkDepth(templates);
  const all = listSurroundings(checkDepth(templates));
  return templates.map((template, at) => ({
    ...template,
    nodes: restoreNames(template.nodes, all[at] as Surroundings),
  }));
}
