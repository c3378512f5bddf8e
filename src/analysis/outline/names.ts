// What an author calls a variable, a macro or a file is no part of the logic.
import { resolveNames } from "../../core/logic/bindings.js";
import { renameVariables } from "../../core/logic/names.js";
import { listNames } from "../../core/logic/place/passes.js";
import { canResolve, listSurroundings } from "../../core/logic/surroundings.js";
import { type Bindings, isFixed, numberName, type Variable, writtenName } from "../../core/logic/variables.js";
import { groupBy, remember } from "../../core/model/collections.js";
import type { Template } from "../../core/model/template.js";
import { spellHead } from "./nodes.js";

/** A hidden name may be one of the application's globals, so which name it is still matters. */
const isHidden = ({ definitions }: Variable): boolean => definitions.some(({ node }) => node.type === "hide");

function resolveAll(templates: readonly Template[]): (Bindings | undefined)[] {
  const all = canResolve(templates) ? listSurroundings(templates) : [];
  return templates.map(({ nodes }, at) => all[at] && resolveNames(nodes, all[at]));
}

const canonical = new WeakMap<readonly Template[], Template[]>();

/** Flattened templates of the same shape, whose variables are numbered in the order of their first use. */
export function withCanonicalNames(templates: readonly Template[]): Template[] {
  return remember(canonical, templates, () =>
    resolveAll(templates).map((bindings, at) => {
      const template = templates[at] as Template;
      const free = bindings?.variables.filter((variable) => !isFixed(variable)) ?? [];
      if (!bindings || free.length === 0) return template;
      const names = new Map(
        free.map((each, number) => [each, numberName(isHidden(each) ? each.name : "", number + 1)]),
      );
      return { ...template, nodes: renameVariables(template.nodes, bindings, (each) => names.get(each) ?? each.name) };
    }),
  );
}

/** Each name that can be changed freely, with how the first variable of that name is defined. */
function listFree({ variables }: Bindings, taken: ReadonlySet<string>): { name: string; kind: string; head: string }[] {
  return [...groupBy(variables, ({ name }) => name)].flatMap(([name, named]) => {
    const node = named[0].definitions[0]?.node;
    if (!node || taken.has(name) || named.some((each) => isFixed(each) || isHidden(each))) return [];
    // The names of the definition come before its `=`, `in` or bracket.
    return { name, kind: node.type, head: `${node.type} ${spellHead(node).replace(/^.*?(?: = | in |\()/, "")}` };
  });
}

/** Pairs the names that only one side has: first those that are defined alike, and then those of one kind, if each side has as many. */
function pairNames(
  before: Bindings,
  after: Bindings,
  taken: [ReadonlySet<string>, ReadonlySet<string>],
): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const key of ["head", "kind"] as const) {
    const olds = listFree(before, new Set([...taken[1], ...pairs.keys()]));
    const fresh = groupBy(listFree(after, new Set([...taken[0], ...pairs.values()])), (each) => each[key]);
    for (const [value, group] of groupBy(olds, (each) => each[key])) {
      const others = fresh.get(value) ?? [];
      for (const [at, { name }] of group.length === others.length ? group.entries() : [])
        pairs.set(name, others[at]?.name ?? name);
    }
  }
  return pairs;
}

/**
 * The old side of an edit, with each renamed variable under its new name. It renders as before, and can be compared with the new side
 * node by node, so that a rename beside a real edit is no change of its own.
 */
export function renameLike(before: readonly Template[], after: readonly Template[]): Template[] {
  const [olds, fresh] = [resolveAll(before), resolveAll(after)];
  const namesIn = (templates: readonly Template[], bindings: Bindings): Set<string> =>
    new Set([...listNames(templates), ...bindings.variables.flatMap(({ name }) => [name, writtenName(name)])]);
  return before.map((template, at) => {
    const [old, other] = [olds[at], fresh[at]];
    const pairs = old && other && pairNames(old, other, [namesIn(before, old), namesIn(after, other)]);
    if (!pairs?.size) return template;
    return {
      ...template,
      nodes: renameVariables(template.nodes, old as Bindings, ({ name }) => pairs.get(name) ?? name),
    };
  });
}
