// What the resolver of names (bindings.ts) returns.
import type { Expression, Node } from "../model/template.js";

/** A part of a template that runs as a whole: a scope, a branch, or one side of `and`, `or` or an inline `if`. */
export interface Region {
  parent?: Region;
  depth: number;
  /** What is set in it stays in it. */
  isScope?: boolean;
  /** It may not run when its parent does. */
  isConditional?: boolean;
  /** It may run several times. */
  isRepeated?: boolean;
  /** The macro or block whose body it is. Such a body runs later than it is written. */
  owner?: Node;
  /** The definitions in it, without those of inner scopes. */
  definitions: Definition[];
  /** The position of the last thing in it. */
  end: number;
}

interface Use {
  variable: Variable;
  region: Region;
  /** Counts up in the order in which the template is written. */
  position: number;
}

export interface Definition extends Use {
  node: Node;
  /** The scope that holds the value. */
  scope: Region;
}

export interface Read extends Use {
  /** Unset for a `{slot}`, and for the namespace of `set ns.name`. */
  expression?: Expression;
  /** The value is printed, perhaps through filters, or names a template. */
  isPrinted?: boolean;
  /** The method that is called on the value. */
  method?: string;
}

/** Definitions and reads that must have one name, because a read may get its value from any of the definitions. */
export interface Variable {
  name: string;
  definitions: Definition[];
  reads: Read[];
  /** The depth of the outermost scope that defines it. */
  outermost: number;
  /** Some read may find it unset, and take the context's value. */
  mayBeInput: boolean;
  /** Something that we do not follow may read it by its name: another template, a `{slot}`, or the engine. */
  isExposed: boolean;
}

export interface Bindings {
  variables: Variable[];
  /** Every definition and read. Two templates that differ only in their names have them in the same order. */
  uses: (Definition | Read)[];
  reads: Map<Expression, Read>;
  /** For each node, its uses of the names in `namesSetBy`, in that order. */
  sets: Map<Node, (Definition | Read)[]>;
  /** For each node, its definitions of the names in `namesBoundBy`, in that order. */
  binds: Map<Node, Definition[]>;
  /** The scope of each `with`. */
  scopes: Map<Node, Region>;
  /** The positions of what may change a value or leave a loop, in order. */
  effects: number[];
}

/** Whether its name matters, so that it cannot be renamed. */
export function isFixed({ mayBeInput, isExposed }: Variable): boolean {
  return mayBeInput || isExposed;
}

/** The definition that every read gets its value from, if there is only one. */
export function soleDefinitionOf({ definitions, mayBeInput }: Variable): Definition | undefined {
  return definitions.length === 1 && !mayBeInput ? definitions[0] : undefined;
}

/** The regions from `inner` outward, without `outer`. */
export function listBetween(inner: Region, outer: Region | undefined): Region[] {
  const regions: Region[] = [];
  for (let region: Region | undefined = inner; region && region !== outer; region = region.parent) regions.push(region);
  return regions;
}

/** No template can write a name such as `item#2`, so it is free. */
export function numberName(name: string, number: number): string {
  return `${writtenName(name)}#${number}`;
}

export function isNumbered(name: string): boolean {
  return name.includes("#");
}

export function writtenName(name: string): string {
  return name.replace(/#.*/, "");
}
