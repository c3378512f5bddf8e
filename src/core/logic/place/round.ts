// One pass over a template: it numbers the variables, puts in place what can be, and drops what nothing needs any more.
import { groupBy, own, remember } from "../../model/collections.js";
import { rulesOf, type SyntaxRules } from "../../model/syntaxes.js";
import {
  type Expression,
  has,
  isLink,
  type LinkNode,
  linkKey,
  listRead,
  type Node,
  type NodeOf,
  type Template,
} from "../../model/template.js";
import { isString } from "../locate.js";
import { renameDefinitions, withRoot } from "../names.js";
import { copyExpression, rebuild, rebuildInside } from "../rebuild.js";
import {
  type Bindings,
  type Definition,
  isFixed,
  numberName,
  type Region,
  soleDefinitionOf,
  type Variable,
  writtenName,
} from "../variables.js";
import { type Allowance, measure } from "./allowance.js";
import { type Hoisting, hoistSet } from "./branches.js";
import { followChoice } from "./choices.js";
import { type Edges, findEdges, printAtEdge } from "./edges.js";
import { fold, foldCondition, isConstant, toConstant } from "./fold.js";
import { type Module, openModule, toAlias } from "./imports.js";
import { expandCall, isHidden, type Macro, toMacro } from "./macros.js";
import { asNodes, Movability } from "./movable.js";
import { holdsText, positionOf, spreadPrint } from "./prints.js";

/** How a text's output is treated, where that tells a value from the template's own text. */
export interface Rendering {
  /** promptbook renders it, and no application's own engine. The white space around it is then trimmed. */
  isInBook?: boolean;
  /** Strings that mean something else as the template's own text, and so are not put in place. */
  staysValue?: RegExp;
}

/** What all the rounds over one text share. */
export interface Placing extends Rendering {
  templates: readonly Template[];
  allowance: Allowance;
  /** The names that the author defines and never reads. The application may, so they stay. */
  unused: ReadonlySet<string>;
}

export class Round {
  /** Whether it did more than number the variables. */
  hasChanged = false;
  hasChangedLinks = false;
  readonly #rules: SyntaxRules;
  readonly #movability: Movability;
  /** Below `extends`, text is silent and includes are not, so printing must stay as it is. */
  readonly #isChild: boolean;
  readonly #hoisting: Hoisting;
  readonly #edges?: Edges;
  readonly #names = new Map<Variable, string>();
  readonly #regions = new Map<Region, Set<string>>();
  readonly #values = new Map<Variable, Expression>();
  readonly #macros = new Map<Variable, Macro | undefined>();
  readonly #modules = new Map<Variable, Module>();

  constructor(
    readonly template: Template,
    readonly bindings: Bindings,
    readonly placing: Placing,
    /** Set once nothing more can be learnt about any computed name. */
    readonly isSettled: boolean,
  ) {
    this.#rules = rulesOf(template.dialect);
    this.#movability = new Movability(bindings, this.#rules, this.#nameOf);
    const isPrinted = (variable: Variable): boolean =>
      !variable.isExposed && !soleDefinitionOf(variable) && variable.reads.every((read) => read.isPrinted);
    const shown = groupBy(
      bindings.variables.filter(({ definitions }) => definitions.length > 0),
      this.#nameOf,
    );
    this.#hoisting = {
      isPrinted: (name) => shown.get(name)?.every(isPrinted) === true,
      isRepeatable: (value) => this.#movability.isRepeatable(value),
      isLexical: this.#rules.isLexical,
    };
    this.#edges = placing.isInBook ? findEdges(template.nodes) : undefined;
    this.#isChild = has(template.nodes, ({ type }) => type === "extends");
  }

  readonly #nameOf = (variable: Variable): string =>
    isFixed(variable)
      ? variable.name
      : remember(this.#names, variable, () => numberName(variable.name, this.placing.allowance.nextNumber()));

  readonly #namesIn = (region: Region): Set<string> =>
    remember(this.#regions, region, () => new Set(region.definitions.map(({ variable }) => this.#nameOf(variable))));

  #change<T>(result: T): T {
    this.hasChanged = true;
    return result;
  }

  /** `value.a.b`, where the template read `variable.a.b`. */
  #readFrom(value: Expression, read: Expression): Expression {
    if (value.op === "name" && (read.op === "function" || read.name.includes(".")))
      return { ...read, name: withRoot(read.name, value.name) };
    const name = this.#rules.values === "python" ? "attribute" : "";
    const toMember = (target: Expression, key: string): Expression => ({
      ...positionOf(read),
      op: "member",
      name,
      args: [target, toConstant(read, key)],
    });
    return read.name.split(".").slice(1).reduce(toMember, copyExpression(value));
  }

  readonly expression = (original: Expression): Expression => {
    const [owner] = original.args;
    const module =
      original.op === "method" && owner && this.#modules.get(this.bindings.reads.get(owner)?.variable as Variable);
    if (module && !owner.name.includes("."))
      return rebuildInside(
        {
          ...original,
          op: "function",
          name: module.exports.get(original.name) as string,
          args: original.args.slice(1),
        },
        this,
      );
    const copy = rebuildInside(original, original.op === "capture" ? this : this.#inCall);
    const read = this.bindings.reads.get(original);
    if (!read) {
      const folded = fold(copy);
      return folded === copy ? copy : this.#change(folded);
    }
    const { variable } = read;
    const [value, macro] = [this.#values.get(variable), this.#macros.get(variable)];
    if (value) return this.#change(this.#readFrom(value, copy));
    const exports = this.#modules.get(variable)?.exports;
    if (exports)
      return { ...copy, name: copy.name.replace(/^[^.]*\.([^.]*)/, (_, member) => exports.get(member) as string) };
    const text =
      macro && copy.op === "function" && !isHidden(macro, read, this.#rules, this.#namesIn)
        ? expandCall(macro, copy, read, this.#rules, this.placing)
        : undefined;
    return text ? this.#change(text) : Object.assign(copy, { name: withRoot(copy.name, this.#nameOf(variable)) });
  };

  /** The body of a `call` block is a macro that defines no name. */
  readonly #inCall = {
    expression: this.expression,
    nodes: (nodes: readonly Node[]): Node[] => nodes.map((node) => this.#copy(node)),
  };

  #copy<N extends Node>(node: N): N {
    return renameDefinitions(rebuild(node, this), node, this.bindings, this.#nameOf) as N;
  }

  #isUnread(variable: Variable): boolean {
    return variable.reads.length === 0 && !variable.isExposed;
  }

  /** An author's `set` is put in place only if it is a constant, or text that is printed. Its name says more than any other value would. */
  #isWorthPlacing({ reads }: Variable, value: Expression, isArgument: boolean): boolean {
    const { staysValue } = this.placing;
    if (staysValue && has(asNodes(value), (node) => node.type === "text" && staysValue.test(node.text))) return false;
    if (isConstant(value)) return !(isString(value) && staysValue?.test(value.value));
    if (!holdsText(value)) return isArgument;
    return (
      !this.#isChild &&
      (reads.every(({ isPrinted }) => isPrinted) || (isArgument && (reads.length === 1 || value.op !== "capture")))
    );
  }

  /** Returns whether the definition is still needed. */
  #define(definition: Definition, value: Expression, isArgument: boolean): boolean {
    const { variable, region } = definition;
    if (this.#isUnread(variable)) {
      const isKept = !isArgument && this.placing.unused.has(writtenName(variable.name));
      return isKept || !this.#movability.isHarmless(value) || this.#change(false);
    }
    const isPlaced =
      variable.reads.length > 0 &&
      soleDefinitionOf(variable) !== undefined &&
      this.#isWorthPlacing(variable, value, isArgument) &&
      this.#movability.canMove(definition, value) &&
      this.placing.allowance.take(measure(asNodes(value)), region.depth, variable.reads.length);
    if (isPlaced) this.#values.set(variable, value);
    else this.#movability.noteKept(this.#nameOf(variable), value);
    return !isPlaced || variable.isExposed;
  }

  #set(node: NodeOf<"set">): Node[] {
    const copy = this.#copy(node);
    const [use, other] = this.bindings.sets.get(node) ?? [];
    return !use || other || !("node" in use) || this.#define(use, copy.value, node.implied === true) ? [copy] : [];
  }

  #macro(node: NodeOf<"macro">): Node[] {
    const definition = this.bindings.sets.get(node)?.[0] as Definition;
    const { variable } = definition;
    if (this.#isUnread(variable) && !this.placing.unused.has(writtenName(variable.name))) return this.#change([]);
    const copy = this.#copy(node);
    if (soleDefinitionOf(variable) && variable.reads.length > 0 && !this.#isChild)
      this.#macros.set(variable, toMacro(definition, copy));
    return [copy];
  }

  /** A scope is needed only by a variable that also lives outside it. */
  #with(node: NodeOf<"with">): Node[] {
    const definitions = this.bindings.binds.get(node) as Definition[];
    const values = node.values.map(this.expression).flatMap((keyword, at): Expression[] => {
      const definition = definitions[at] as Definition;
      const isNeeded = this.#define(definition, keyword.args[0] as Expression, true);
      return isNeeded ? [{ ...keyword, name: this.#nameOf(definition.variable) }] : [];
    });
    const nodes = this.nodes(node.body.nodes);
    const scope = this.bindings.scopes.get(node);
    const isShared = (variable: Variable): boolean => isFixed(variable) || variable.outermost < (scope?.depth ?? 0);
    const shared = [...new Set(scope?.definitions.map(({ variable }) => variable))].filter(isShared);
    // An application's own Nunjucks, unlike ours, keeps the macros of an include inside it.
    const leaksMacro = (each: Node): boolean =>
      each.type === "macro" && this.bindings.sets.get(each)?.[0]?.variable.mayBeInput === true;
    const isSealed = !this.#rules.isLexical && !this.placing.isInBook && has(node.body.nodes, leaksMacro);
    if (shared.length === 0 && !isSealed) {
      const toSet = ({ name, args: [value], ...rest }: Expression): Node => ({
        ...positionOf(rest),
        type: "set",
        names: [name],
        value: value as Expression,
        implied: true,
      });
      return this.#change([...values.map(toSet), ...nodes]);
    }
    // A variable that starts as a copy of the outer one lives in the scope alone.
    const canSplit = this.#rules.isLexical && !shared.some(({ isExposed }) => isExposed);
    const copies = canSplit ? this.#change(shared.map(this.#nameOf)).map((name) => toAlias(name, name, node)) : [];
    return [{ ...node, values, body: { ...node.body, nodes: [...copies, ...nodes] } }];
  }

  /** A condition that a constant or an argument decides is replaced by its branch. */
  #if(node: NodeOf<"if">): Node[] {
    const copy = this.#copy(node);
    const test = foldCondition(copy.test);
    if (!isConstant(test) || listRead(asNodes(node.test)).length === 0) {
      const hoisted = this.#isChild ? undefined : hoistSet({ ...copy, test }, this.#hoisting);
      return hoisted ? this.#change(hoisted) : [{ ...copy, test }];
    }
    return this.#change((test.value ? copy.body : copy.otherwise)?.nodes ?? []);
  }

  #print(node: NodeOf<"print">): Node[] {
    const copy = this.#copy(node);
    const spread = this.#isChild ? undefined : spreadPrint(copy.value, this.#rules);
    const sides = this.#edges?.get(node);
    const printed = sides
      ? printAtEdge(node, copy.value, spread, sides)
      : (spread ?? { ...copy, untrimmed: undefined });
    if (Array.isArray(printed)) return this.#change(printed);
    return printed.untrimmed === node.untrimmed ? [printed] : this.#change([printed]);
  }

  #import(node: NodeOf<"import">, copy: NodeOf<"import">): Node[] | undefined {
    const { templates, allowance } = this.placing;
    const target = copy.choice ? undefined : templates[own(this.template.links, linkKey(copy)) ?? -1];
    const [{ variable, position }] = this.bindings.sets.get(node) as [Definition];
    const isWhole = node.names[0]?.[0] === "*";
    if (
      !target ||
      target.file === this.template.file ||
      (isWhole && (isFixed(variable) || !soleDefinitionOf(variable)))
    )
      return undefined;
    const wanted = isWhole
      ? variable.reads.map(({ expression, method }) => expression?.name.split(".")[1] ?? method ?? "")
      : node.names.map(([name]) => name);
    const module = openModule(copy, wanted, target, allowance);
    if (!module || !wanted.every((name) => module.exports.has(name))) return undefined;
    // A module keeps the values that its importer had at the time, which a variable that is set later would change.
    if (module.inputs.some((name) => this.#movability.isSetAfter(name, position + node.names.length))) return undefined;
    if (isWhole) this.#modules.set(variable, module);
    const aliases = isWhole
      ? []
      : copy.names.map(([name, alias]) => toAlias(alias, module.exports.get(name) as string, node));
    return [...module.nodes, ...aliases];
  }

  #link(node: LinkNode): Node[] {
    const copy = this.#copy(node);
    const placed =
      followChoice(copy, this.isSettled ? this.template.links : undefined) ??
      (node.type === "import" ? this.#import(node, copy as typeof node) : undefined);
    this.hasChangedLinks ||= placed !== undefined;
    return placed ? this.#change(placed) : [copy];
  }

  /** Other templates look past a hidden variable, so only this one's reads count. */
  #hide(node: NodeOf<"hide">): Node[] {
    const uses = this.bindings.sets.get(node) ?? [];
    const names = uses.flatMap(({ variable }) =>
      variable.reads.length === 0 ? this.#change([]) : this.#nameOf(variable),
    );
    return names.length > 0 ? [{ ...node, names }] : [];
  }

  #node(node: Node): Node[] {
    if (isLink(node)) return this.#link(node);
    switch (node.type) {
      case "set":
        return this.#set(node);
      case "macro":
        return this.#macro(node);
      case "with":
        return this.#with(node);
      case "if":
        return this.#if(node);
      case "print":
        return this.#print(node);
      case "hide":
        return this.#hide(node);
      default:
        return [node.type === "text" ? node : this.#copy(node)];
    }
  }

  readonly nodes = (nodes: readonly Node[]): Node[] => nodes.flatMap((node) => this.#node(node));
}
