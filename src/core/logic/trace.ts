// Follows a template's variables back to the context, through `set`, loops and macros. It is a guide for searches, and never a proof.
import { own, remember } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import { type Expression, isLink, linkKey, type Node, type NodeOf, type Template } from "../model/template.js";

/** A test over the context alone, and how it must come out. */
export interface Goal {
  test: Expression;
  holds: boolean;
}

/** One way in which a render comes to a node, a branch, or a side of an inline `if`. */
export interface Site {
  mark: object;
  goals: readonly Goal[];
  /** What it works out there, over the context alone. */
  values: Expression[];
  /** The `set` and `macro` nodes that those values come through. */
  through: ReadonlySet<Node>;
  /** The `set` whose text it is in. */
  holder?: Node;
}

interface Binding {
  value?: Expression;
  through?: readonly Node[];
  macro?: { node: NodeOf<"macro">; scope: Scope; template: Template };
  module?: Scope;
  /** Of `loop`, what it goes over. */
  over?: Expression;
}

interface Scope {
  names: Map<string, Binding>;
  parent?: Scope;
}

interface Way {
  scope: Scope;
  template: Template;
  goals: readonly Goal[];
  /** The macros that it is inside. */
  calls: readonly Node[];
  holder?: Node;
}

/** Values that are set again and again can double at each step. */
const MAX_SIZE = 300;
const MAX_CHOICES = 100;
const MAX_SITES = 20_000;

export const make = (op: Expression["op"], name: string, ...args: Expression[]): Expression => ({
  op,
  name,
  args,
  line: 1,
});
const literal = (value: Expression["value"]): Expression => ({ ...make("literal", ""), value });
const OPAQUE = literal("…");
const sizes = new WeakMap<Expression, number>();
const sizeOf = (whole: Expression): number =>
  remember(sizes, whole, () => whole.args.reduce((sum, each) => sum + sizeOf(each), 1));
const lengthOf = (over: Expression): Expression => make("filter", "length", make("filter", "list", over));
const memberOf = (target: Expression, key: string | number): Expression =>
  target.op === "name" && typeof key === "string"
    ? make("name", `${target.name}.${key}`)
    : make("member", "", target, literal(key));

/** A loop's item is taken to be its last. */
const itemOf = (over: Expression): Expression => make("filter", "last", make("filter", "list", over));

function readLoop(over: Expression, member: string | undefined): Expression {
  if (member === "first" || member === "last") return make("operator", "==", lengthOf(over), literal(1));
  if (member === "previtem" || member === "nextitem") return itemOf(over);
  return member?.endsWith("0") ? make("operator", "-", lengthOf(over), literal(1)) : lengthOf(over);
}

function find(scope: Scope | undefined, name: string): { scope: Scope; binding: Binding } | undefined {
  const binding = scope?.names.get(name);
  return scope && (binding ? { scope, binding } : find(scope.parent, name));
}

class Tracer {
  readonly sites: Site[] = [];
  readonly #templates: readonly Template[];
  readonly #isLexical: boolean;
  /** How many goals held when each scope was entered. */
  readonly #depths = new Map<Scope, number>();
  /** The included templates that are being visited. One that includes itself is visited once. */
  readonly #open = new Set<Template>();
  #through = new Set<Node>();

  constructor(templates: readonly Template[]) {
    this.#templates = templates;
    this.#isLexical = rulesOf((templates[0] as Template).dialect).isLexical;
  }

  #enter(way: Way, goals: readonly Goal[] = [], parent = way.scope): Way {
    const inner = { ...way, scope: { names: new Map(), parent }, goals: [...way.goals, ...goals] };
    this.#depths.set(inner.scope, inner.goals.length);
    return inner;
  }

  #note(mark: object, { goals, holder }: Way, values: Expression[] = []): void {
    this.sites.push({ mark, goals, values, through: this.#through, holder });
  }

  /** Under a condition, the variable may still have its earlier value. */
  #assign(name: string, value: Expression, node: Node, way: Way, isOutward: boolean): void {
    const known = find(way.scope, name);
    const scope = isOutward && known ? known.scope : way.scope;
    const tests = way.goals
      .slice(this.#depths.get(scope) ?? 0)
      .map(({ test, holds }) => (holds ? test : make("operator", "not", test)));
    const [first, ...rest] = tests;
    const earlier = known?.binding.value ?? make("name", name);
    const whole = first
      ? make(
          "choose",
          "",
          rest.reduce((a, b) => make("operator", "and", a, b), first),
          value,
          earlier,
        )
      : value;
    const through = [node, ...this.#through, ...((first && known?.binding.through) || [])];
    scope.names.set(name, { value: [whole, value].find((each) => sizeOf(each) <= MAX_SIZE) ?? OPAQUE, through });
  }

  #read({ name }: Expression, way: Way): Expression {
    const [root = "", ...keys] = name.split(".");
    const member = keys.length > 0 ? find(way.scope, `${root}.${keys[0]}`) : undefined;
    const { binding } = member ?? find(way.scope, root) ?? {};
    if (!binding) return make("name", name);
    for (const node of binding.through ?? []) this.#through.add(node);
    const start = binding.over
      ? readLoop(binding.over, keys[0])
      : (binding.module?.names.get(keys[0] ?? "")?.value ?? binding.value ?? OPAQUE);
    return keys.slice(member || binding.over || binding.module ? 1 : 0).reduce(memberOf, start);
  }

  #call({ node, scope, template }: NonNullable<Binding["macro"]>, args: readonly Expression[], way: Way): void {
    if (way.calls.includes(node)) return;
    const inner = this.#enter({ ...way, template, calls: [...way.calls, node] }, [], scope);
    const placed = args.filter(({ op }) => op !== "keyword");
    const through = [node, ...this.#through];
    const values = node.params.map(({ name, fallback }, at) => {
      const given = placed[at] ?? args.find((each) => each.op === "keyword" && each.name === name)?.args[0];
      const value = given ?? (fallback ? this.#resolve(fallback, inner) : literal(undefined));
      inner.scope.names.set(name, { value, through });
      return value;
    });
    inner.scope.names.set("caller", {});
    this.#note(node, way, values);
    this.#visitAside(node.body.nodes, inner);
  }

  /** In the middle of an expression, whose own variables are still being gathered. */
  #visitAside(nodes: readonly Node[], way: Way): void {
    const through = this.#through;
    this.visit(nodes, way);
    this.#through = through;
  }

  #resolveCall(whole: Expression, args: Expression[], way: Way): Expression {
    const { op, name, nodes } = whole;
    const owner = op === "method" && whole.args[0]?.op === "name" ? whole.args[0].name : "";
    const binding = find(way.scope, op === "function" ? name : owner)?.binding;
    const macro = op === "function" ? binding?.macro : binding?.module?.names.get(name)?.macro;
    if (macro) this.#call(macro, op === "function" ? args : args.slice(1), way);
    for (const node of nodes ?? [])
      if (node.type === "macro")
        this.#call(
          { node, ...way },
          node.params.map(() => OPAQUE),
          way,
        );
    const [list, item] = args;
    if (binding?.value && list && item && (name === "append" || name === "extend")) {
      const longer = make("operator", "+", list, name === "append" ? make("list", "", item) : item);
      this.#assign(owner, longer, { type: "set", names: [], value: whole, line: whole.line }, way, true);
    }
    return macro || (op === "function" && binding) ? OPAQUE : { ...whole, args, nodes: undefined };
  }

  #resolve(whole: Expression, way: Way): Expression {
    const {
      op,
      args: [test, ...sides],
      nodes,
    } = whole;
    if (op === "name") return this.#read(whole, way);
    if (op === "capture") {
      this.#visitAside(nodes ?? [], this.#enter(way));
      return OPAQUE;
    }
    if (op === "choose" && test) {
      const resolved = this.#resolve(test, way);
      const values = sides.map((side, at) => {
        const inner = { ...way, goals: [...way.goals, { test: resolved, holds: at === 0 }] };
        this.#note(side, inner);
        return this.#resolve(side, inner);
      });
      return make("choose", "", resolved, ...values);
    }
    const args = whole.args.map((each) => this.#resolve(each, way));
    const result = op === "function" || op === "method" ? this.#resolveCall(whole, args, way) : { ...whole, args };
    return sizeOf(result) > 4 * MAX_SIZE ? OPAQUE : result;
  }

  #branch(branch: NodeOf<"if">["otherwise"], way: Way): void {
    if (!branch) return;
    this.#note(branch, way);
    this.visit(branch.nodes, way);
  }

  #loop(node: NodeOf<"for">, way: Way): void {
    const written = this.#resolve(node.over, way);
    // Nunjucks gives two names a mapping's entries.
    const isEntries = !this.#isLexical && node.names.length > 1 && written.op === "name";
    const over = isEntries ? make("method", "items", written) : written;
    const test = make("operator", ">", lengthOf(over), literal(0));
    const inner = this.#enter(way, [{ test, holds: true }]);
    const through = [...this.#through];
    for (const [at, name] of node.names.entries())
      inner.scope.names.set(name, {
        value: node.names.length > 1 ? memberOf(itemOf(over), at) : itemOf(over),
        through,
      });
    inner.scope.names.set("loop", { over });
    const where = node.where && this.#resolve(node.where, inner);
    const parts = node.names.length > 1 ? node.names.map((_, at) => memberOf(itemOf(over), at)) : [];
    this.#note(node, way, [itemOf(over), ...parts, ...(where ? [make("operator", "not", where)] : [])]);
    this.#branch(node.body, where ? { ...inner, goals: [...inner.goals, { test: where, holds: true }] } : inner);
    this.#branch(node.otherwise, this.#enter(way, [{ test, holds: false }]));
  }

  #set(node: NodeOf<"set">, way: Way): void {
    const value = this.#resolve(node.value, { ...way, holder: node });
    this.#note(node, way, [value]);
    for (const [at, name] of node.names.entries()) {
      const part = this.#isLexical && node.names.length > 1 ? memberOf(value, at) : value;
      this.#assign(name, part, node, way, !this.#isLexical || name.includes("."));
    }
    const [name] = node.names;
    if (value.op !== "function" || value.name !== "namespace") return;
    for (const { op, name: key, args } of value.args)
      if (op === "keyword") way.scope.names.set(`${name}.${key}`, { value: args[0], through: [node] });
  }

  /** Returns the way into the template, whose scope holds what it has set. */
  #visitLinked(key: string, way: Way): Way {
    const template = this.#templates[own(way.template.links, key) ?? -1];
    const inner = this.#enter({ ...way, template: template ?? way.template });
    if (template && !this.#open.has(template)) {
      this.#open.add(template);
      this.visit(template.nodes, inner);
      this.#open.delete(template);
    }
    return inner;
  }

  #link(node: Extract<Node, { target: string }>, way: Way): void {
    const choice = node.choice && this.#resolve(node.choice, way);
    this.#note(node, way, choice ? [choice] : []);
    // Only flattening gives a link a prefix, under which it lists the templates that the link could name.
    const start = linkKey(node, "");
    const keys =
      choice && node.prefix && !node.isRest
        ? Object.keys(way.template.links).filter((key) => key.startsWith(start))
        : [];
    for (const key of this.#open.size === 0 ? keys.slice(0, MAX_CHOICES) : []) {
      const test = make("operator", "==", choice as Expression, literal(key.slice(start.length)));
      this.#visitLinked(key, { ...way, goals: [...way.goals, { test, holds: true }] });
    }
    const inner = this.#visitLinked(linkKey(node), way);
    for (const [name, alias] of node.type === "import" ? node.names : [])
      way.scope.names.set(alias, name === "*" ? { module: inner.scope } : (inner.scope.names.get(name) ?? {}));
  }

  visit(nodes: readonly Node[], way: Way): void {
    for (const node of this.sites.length < MAX_SITES ? nodes : []) {
      this.#through = new Set();
      if (node.type === "for") this.#loop(node, way);
      else if (node.type === "set") this.#set(node, way);
      else if (isLink(node)) this.#link(node, way);
      else if (node.type === "macro") way.scope.names.set(node.name, { macro: { node, ...way } });
      else if (node.type === "print") this.#note(node, way, [this.#resolve(node.value, way)]);
      else if (node.type === "if") {
        const test = this.#resolve(node.test, way);
        this.#note(node, way, [make("operator", "not", test)]);
        this.#branch(node.body, { ...way, goals: [...way.goals, { test, holds: true }] });
        this.#branch(node.otherwise, { ...way, goals: [...way.goals, { test, holds: false }] });
      } else if (node.type === "with" || node.type === "block") {
        const inner = this.#enter(way);
        const values =
          node.type === "with" ? node.values.map((each) => this.#resolve(each.args[0] as Expression, way)) : [];
        for (const [at, { name }] of (node.type === "with" ? node.values : []).entries())
          inner.scope.names.set(name, { value: values[at], through: [node, ...this.#through] });
        if (node.type === "block") inner.scope.names.set("super", {}).set("self", {});
        this.#note(node, way, values);
        this.visit(node.body.nodes, inner);
      } else this.#note(node, way, node.type === "slot" ? [this.#read(make("name", node.path), way)] : []);
    }
  }
}

const traced = new WeakMap<readonly Template[], Site[]>();

/** Of flattened templates. */
export function traceSites(templates: readonly Template[]): Site[] {
  return remember(traced, templates, () => {
    const [tracer, template] = [new Tracer(templates), templates[0] as Template];
    tracer.visit(template.nodes, { scope: { names: new Map() }, template, goals: [], calls: [] });
    return tracer.sites;
  });
}
