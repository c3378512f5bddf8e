// Finds where a name stands in a module, by a search of the text. Only those nodes are then made.
import { remember } from "../../core/model/collections.js";
import { findBuilt, holds, targetOf } from "./nodes.js";
import type { Code, Module } from "./tree.js";

const uses = new WeakMap<Code, Map<string, Code[]>>();
const isWordCharacter = (character = ""): boolean => /[\w]/.test(character);

function findUses(name: string, scope: Code): Code[] {
  const { module } = scope;
  const found: Code[] = [];
  for (
    let at = module.text.indexOf(name, scope.start);
    at >= 0 && at < scope.end;
    at = module.text.indexOf(name, at + 1)
  ) {
    if (isWordCharacter(module.text[at - 1]) || isWordCharacter(module.text[at + name.length])) continue;
    const node = module.locate(at, at + name.length);
    const outer = node.parent;
    const isKey = outer?.kind === "pair" && outer.children[0] === node;
    const isDeclared = (outer?.kind === "function" || outer?.kind === "class") && outer.field("name") === node;
    // Some grammars leave it to us to find the holes in a string.
    const isHole = node.kind === "string" && "{$".includes(module.text[at - 1] ?? " ");
    if ((node.kind === "name" || isHole) && !isKey && !isDeclared) found.push(node);
  }
  return found;
}

/** Where a name is read or set within a scope. */
export function listUses(name: string, scope: Code): Code[] {
  if (name === "") return [];
  return remember(
    remember(uses, scope, () => new Map()),
    name,
    () => findUses(name, scope),
  );
}

/** Not where it is set, added to or declared. */
export function isRead(use: Code): boolean {
  const whole = use.parent?.kind === "member" && use.parent.children.at(-1) === use ? use.parent : use;
  const outer = whole.parent;
  if (outer?.kind === "assign") return !holds(targetOf(outer), whole);
  const call = outer?.kind === "member" ? outer.parent : outer;
  return outer?.kind !== "parameters" && !(call?.kind === "call" && findBuilt(call) === whole);
}

const functions = new WeakMap<Module, Map<string, number>>();

/** The function that a module declares under this name, with a keyword. */
export function findFunction(module: Module, name: string): Code | undefined {
  const declared = remember(functions, module, () => {
    const matches = [...module.text.matchAll(/\b(?:def|function|func|fn|fun) (\w+)\(/g)];
    return new Map(matches.map(({ 1: each = "", index }) => [each, index]));
  });
  const at = declared.get(name);
  const node = at === undefined ? undefined : module.locate(at, at + 2);
  return node?.kind === "function" ? node : undefined;
}
