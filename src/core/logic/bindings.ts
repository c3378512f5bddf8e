// Resolves each name in a template to its variable. Whatever renames, moves or drops a definition relies on this alone.
import { rulesOf } from "../model/syntaxes.js";
import {
  type Dialect,
  type Expression,
  INDENT,
  type LinkNode,
  listRead,
  type Node,
  type NodeOf,
  rootOf,
} from "../model/template.js";
import { mayBeUnset, mayHaveEffect } from "./effects.js";
import { Scopes } from "./scopes.js";
import { type Bindings, type Definition, isFixed, type Read, soleDefinitionOf, type Variable } from "./variables.js";

export type Names = (name: string) => boolean;

export const ALL_NAMES: Names = () => true;

/** What the resolver must know about the world outside a template. */
export interface Surroundings {
  dialect: Dialect;
  /** In an application's own Nunjucks, reading a variable whose value is unset goes on to the next of that name. */
  looksPastUnset?: boolean;
  /** The variables of its top level that others can read. */
  exported?: Names;
  /** The variables that the template behind a link can read. */
  seenBy(link: LinkNode): Names | undefined;
}

/** Jinja gives these to a macro that mentions them. */
const MACRO_EXTRAS = ["caller", "varargs", "kwargs"];

class Resolver {
  readonly scopes: Scopes;
  readonly found: Omit<Bindings, "variables" | "uses"> = {
    reads: new Map(),
    sets: new Map(),
    binds: new Map(),
    scopes: new Map(),
    effects: [],
  };
  /** They are read by name, whatever defines them. */
  readonly slots: Read[] = [];
  /** Set if a macro of Nunjucks has a default that reads a variable. That is the caller's, so no name can be told. */
  hasLooseDefaults = false;

  constructor(readonly surroundings: Surroundings) {
    this.scopes = new Scopes(rulesOf(surroundings.dialect).isLexical);
  }

  #noteEffect(): void {
    this.found.effects.push(++this.scopes.position);
  }

  #expression(whole: Expression, isPrinted = false): void {
    const { scopes } = this;
    const { op, name, args, nodes } = whole;
    if (op === "name" || op === "function") this.found.reads.set(whole, scopes.read(rootOf(name), whole, isPrinted));
    const isLazy = op === "choose" || op === "chain" || (op === "operator" && (name === "and" || name === "or"));
    for (const [at, argument] of args.entries()) {
      const isShown = isPrinted && (op === "choose" ? at > 0 : op === "filter" ? at === 0 : name === "~");
      if (isLazy && at > 0) scopes.within({ isConditional: true }, () => this.#expression(argument, isShown));
      else this.#expression(argument, isShown);
    }
    const owner = op === "method" && args[0] && this.found.reads.get(args[0]);
    if (owner) owner.method = name;
    if (nodes && op !== "capture") for (const caller of nodes) this.#macroBody(caller as NodeOf<"macro">);
    else if (nodes && scopes.isLexical) scopes.within({ isScope: true }, () => this.visit(nodes));
    else if (nodes) this.visit(nodes);
    if (mayHaveEffect(whole)) this.#noteEffect();
  }

  #macroBody(node: NodeOf<"macro">): void {
    const { scopes } = this;
    const fallbacks = node.params.flatMap(({ fallback }) => fallback ?? []);
    const traits = { isScope: true, isConditional: true, isRepeated: true, owner: node };
    const visit = (): void => {
      scopes.position++;
      this.found.binds.set(
        node,
        node.params.map(({ name, fallback }) => scopes.bind(name, node, fallback && this.surroundings.looksPastUnset)),
      );
      for (const name of scopes.isLexical ? MACRO_EXTRAS : []) scopes.bind(name, node, true);
      for (const fallback of fallbacks) scopes.within({ isConditional: true }, () => this.#expression(fallback));
      this.visit(node.body.nodes);
    };
    scopes.within(traits, visit, scopes.isLexical ? scopes.region : scopes.root);
    this.hasLooseDefaults ||=
      !scopes.isLexical && listRead([{ ...node, body: { ...node.body, nodes: [] } }]).length > 0;
  }

  #loop(node: NodeOf<"for">): void {
    const { scopes } = this;
    const { where, otherwise } = node;
    const traits = { isScope: scopes.isLexical, isConditional: true };
    this.#expression(node.over);
    scopes.within({ ...traits, isRepeated: true }, () => {
      scopes.position++;
      const items = node.names.map((name) => scopes.bind(name, node));
      if (where) this.#expression(where);
      this.found.binds.set(node, node.loopless ? items : [...items, scopes.bind("loop", node, true)]);
      this.visit(node.body.nodes);
    });
    if (otherwise) scopes.within(traits, () => this.visit(otherwise.nodes));
  }

  #with(node: NodeOf<"with">): void {
    const { scopes } = this;
    for (const value of node.values) this.#expression(value);
    const scope = scopes.within({ isScope: true }, () => {
      scopes.position++;
      this.found.binds.set(
        node,
        node.values.map(({ name }) => scopes.bind(name, node, name === INDENT || name === "loop")),
      );
      this.visit(node.body.nodes);
    });
    this.found.scopes.set(node, scope);
  }

  #set(node: Node, names: readonly string[], isCertain = true): void {
    const use = (name: string): Definition | Read => {
      if (!name.includes(".")) return this.scopes.set(name, node, isCertain);
      this.#noteEffect();
      return this.scopes.read(rootOf(name));
    };
    this.found.sets.set(node, names.map(use));
  }

  #link(node: LinkNode): void {
    if (node.choice) this.#expression(node.choice, true);
    const seen = node.type === "extends" ? ALL_NAMES : node.blind ? undefined : this.surroundings.seenBy(node);
    if (seen) this.scopes.expose(seen);
    this.#noteEffect();
    if (node.type === "import")
      this.#set(
        node,
        node.names.map(([, alias]) => alias),
      );
  }

  #node(node: Node): void {
    const { scopes } = this;
    switch (node.type) {
      case "print":
        this.#expression(node.value, true);
        break;
      case "slot":
        this.slots.push(scopes.read(rootOf(node.path)));
        break;
      case "if":
        this.#expression(node.test);
        scopes.join(
          scopes.within({ isConditional: true }, () => this.visit(node.body.nodes)),
          scopes.within({ isConditional: true }, () => this.visit(node.otherwise?.nodes ?? [])),
        );
        break;
      case "for":
        this.#loop(node);
        break;
      case "jump":
        this.#noteEffect();
        break;
      case "set":
        this.#expression(node.value);
        this.#set(node, node.names, node.implied || !this.surroundings.looksPastUnset || !mayBeUnset(node.value));
        break;
      case "hide":
        this.#set(node, node.names);
        break;
      case "with":
        this.#with(node);
        break;
      case "macro":
        this.#set(node, [node.name]);
        this.#macroBody(node);
        break;
      case "block":
        scopes.expose(ALL_NAMES);
        this.#noteEffect();
        scopes.within({ isScope: true, isConditional: true, isRepeated: true, owner: node }, () =>
          this.visit(node.body.nodes),
        );
        break;
      case "include":
      case "extends":
      case "import":
        this.#link(node);
        break;
      case "text":
      case "section":
      case "opaque":
      case "unread":
      case "script":
        break;
      default:
        node satisfies never;
    }
  }

  visit(nodes: readonly Node[]): void {
    for (const node of nodes) this.#node(node);
  }
}

/** Whether every call of a macro is known, and none of them names an argument. */
function isCalledByPlace(macro: Variable | undefined): boolean {
  if (!macro || isFixed(macro) || !soleDefinitionOf(macro)) return false;
  return macro.reads.every(
    ({ expression }) => expression?.op === "function" && expression.args.every(({ op }) => op !== "keyword"),
  );
}

export function resolveNames(nodes: readonly Node[], surroundings: Surroundings): Bindings {
  const resolver = new Resolver(surroundings);
  const { scopes, found } = resolver;
  if (surroundings.exported) scopes.expose(surroundings.exported);
  resolver.visit(nodes);
  const variables = scopes.finish();
  for (const { variable } of resolver.slots) variable.isExposed = true;
  for (const variable of resolver.hasLooseDefaults ? variables : [])
    [variable.mayBeInput, variable.isExposed] = [true, true];
  for (const [node, params] of found.binds)
    if (node.type === "macro" && !isCalledByPlace(found.sets.get(node)?.[0]?.variable))
      for (const { variable } of params) variable.isExposed = true;
  return { ...found, variables, uses: scopes.uses };
}
