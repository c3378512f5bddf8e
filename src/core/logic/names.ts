// Renames variables. While definitions are put in place, each variable has a numbered name of its own. Afterwards it gets its author's back.
import { groupBy, remember } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import { type Expression, type Node, rootOf } from "../model/template.js";
import { resolveNames, type Surroundings } from "./bindings.js";
import { type Rebuilder, rebuild, rebuildInside } from "./rebuild.js";
import { type Bindings, isFixed, isNumbered, numberName, type Variable, writtenName } from "./variables.js";

export type Naming = (variable: Variable) => string;

/** `user.name` with another first name. */
export function withRoot(path: string, root: string): string {
  return root + path.slice(rootOf(path).length);
}

/** Gives `copy` the new names of what `original` defines. */
export function renameDefinitions(copy: Node, original: Node, { sets, binds }: Bindings, nameOf: Naming): Node {
  const rename = (name: string, at: number, uses = sets.get(original)): string => {
    const use = uses?.[at];
    return use ? withRoot(name, nameOf(use.variable)) : name;
  };
  const rebind = (name: string, at: number): string => rename(name, at, binds.get(original));
  const renameAll = <T extends { name: string }>(all: T[]): T[] =>
    all.map((each, at) => ({ ...each, name: rebind(each.name, at) }));
  switch (copy.type) {
    case "set":
    case "hide":
      return { ...copy, names: copy.names.map((name, at) => rename(name, at)) };
    case "import":
      return { ...copy, names: copy.names.map(([name, alias], at) => [name, rename(alias, at)]) };
    case "for":
      return { ...copy, names: copy.names.map(rebind) };
    case "with":
      return { ...copy, values: renameAll(copy.values) };
    case "macro":
      return { ...copy, name: rename(copy.name, 0), params: renameAll(copy.params) };
    default:
      return copy;
  }
}

export function renameVariables(nodes: readonly Node[], bindings: Bindings, nameOf: Naming): Node[] {
  const renamer: Rebuilder = {
    expression(each: Expression): Expression {
      const [copy, read] = [rebuildInside(each, renamer), bindings.reads.get(each)];
      if (read) copy.name = withRoot(each.name, nameOf(read.variable));
      return copy;
    },
    nodes: (list) =>
      list.map((node) =>
        node.type === "text" ? node : renameDefinitions(rebuild(node, renamer), node, bindings, nameOf),
      ),
  };
  return renamer.nodes(nodes);
}

/** The variables that do not mean in `renamed` what they meant in `apart`. */
function findClashes(apart: Bindings, renamed: Bindings): Variable[] {
  const pairs = apart.uses.map(({ variable }, at) => [variable, renamed.uses[at]?.variable as Variable] as const);
  return [...groupBy(pairs, ([, merged]) => merged)].flatMap(([merged, group]) => {
    const variables = [...new Set(group.map(([variable]) => variable))];
    const numbered = variables.filter(({ name }) => isNumbered(name));
    // One of them may keep the name, unless it is the context's or something else reads it.
    const isTaken = numbered.length < variables.length || (isFixed(merged) && !numbered.every(isFixed));
    return numbered.slice(isTaken ? 0 : 1);
  });
}

/** An argument that is passed under its own name leaves `set name = name` behind. */
function dropCopies(nodes: readonly Node[]): Node[] {
  const isCopy = (node: Node): boolean =>
    node.type === "set" && node.implied === true && node.value.op === "name" && node.value.name === node.names[0];
  const dropper: Rebuilder = {
    expression: (each) => rebuildInside(each, dropper),
    nodes: (list) => list.flatMap((node) => (node.type === "text" ? node : isCopy(node) ? [] : rebuild(node, dropper))),
  };
  return dropper.nodes(nodes);
}

const MAX_ATTEMPTS = 4;

/** Gives each variable its author's name. Where two of one name would be confused, the later is `name#2`. */
export function restoreNames(nodes: readonly Node[], surroundings: Surroundings): Node[] {
  const apart = resolveNames(nodes, surroundings);
  const [names, counts] = [new Map<Variable, string>(), new Map<string, number>()];
  const number = (variable: Variable): void => {
    const name = writtenName(variable.name);
    counts.set(name, (counts.get(name) ?? 1) + 1);
    remember(names, variable, () => numberName(name, counts.get(name) as number));
  };
  for (let attempt = 1; ; attempt++) {
    const renamed = renameVariables(nodes, apart, (variable) => names.get(variable) ?? writtenName(variable.name));
    const clashes = attempt > MAX_ATTEMPTS ? [] : findClashes(apart, resolveNames(renamed, surroundings));
    if (clashes.length === 0) return rulesOf(surroundings.dialect).isLexical ? dropCopies(renamed) : renamed;
    // Numbering one variable can uncover another that it hid.
    for (const variable of attempt < MAX_ATTEMPTS ? clashes : apart.variables.filter(({ name }) => isNumbered(name)))
      number(variable);
  }
}
