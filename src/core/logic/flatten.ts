// One form for the many ways to write the same template.
import { own, remember } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import {
  type Expression,
  isLink,
  listRead,
  type Node,
  type NodeOf,
  namesBoundBy,
  namesSetBy,
  rootOf,
  type Template,
  walk,
} from "../model/template.js";
import { inline, listSet } from "./inline.js";
import { isString, joinTexts, toText } from "./locate.js";
import { copyOf, rebuild, rebuildInside } from "./rebuild.js";

export { locate } from "./locate.js";

const MIRRORED: Record<string, string> = {
  "<": ">",
  ">": "<",
  "<=": ">=",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
  "===": "===",
  "!==": "!==",
};
const NEGATED: Record<string, string> = { "==": "!=", "!=": "==", "===": "!==", "!==": "===" };
/** In Nunjucks. Jinja's parser puts its own away. */
const SYNONYMS: Record<string, string> = {
  "filter d": "default",
  "filter e": "escape",
  "filter dump": "tojson",
  "test null": "none",
  "method strip": "trim",
  "method toUpperCase": "upper",
  "method toLowerCase": "lower",
  "method startsWith": "startswith",
  "method endsWith": "endswith",
};

function listMentions(nodes: readonly Node[]): string[] {
  const bound: string[] = [];
  walk(nodes, { node: (node) => void bound.push(...namesBoundBy(node), ...(isLink(node) ? ["*"] : [])) });
  return [...listRead(nodes), ...listSet(nodes).map(rootOf), ...bound];
}

function countAll(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

class Simplifier {
  readonly #isLexical: boolean;
  readonly #mentions: Map<string, number>;

  constructor(templates: readonly Template[], elsewhere: readonly string[]) {
    this.#isLexical = rulesOf((templates[0] as Template).dialect).isLexical;
    this.#mentions = countAll([...templates.flatMap(({ nodes }) => listMentions(nodes)), ...elsewhere]);
  }

  readonly expression = (written: Expression): Expression => {
    const whole = rebuildInside(written, this);
    const { op, name, args } = whole;
    const [left, right] = args;
    if (op === "filter" && !this.#isLexical)
      whole.args = args.map((each) => (each.op === "keyword" ? (each.args[0] as Expression) : each));
    if (!this.#isLexical) whole.name = own(SYNONYMS, `${op} ${name}`) ?? name;
    if (op !== "operator" || !left) return whole;
    if (name === "not" && left.op === "operator" && own(NEGATED, left.name))
      return copyOf(whole, { ...left, name: NEGATED[left.name] });
    if (!right) return whole;
    if (own(MIRRORED, name) && left.op === "literal" && right.op !== "literal")
      return copyOf(whole, { name: MIRRORED[name], args: [right, left] });
    if (name === "in" && right.op === "list") return copyOf(whole, { args: [left, { ...right, name: "" }] });
    if ((name !== "and" && name !== "or") || right.op !== op || right.name !== name) return whole;
    return copyOf(whole, {
      args: [this.expression({ ...whole, args: [left, right.args[0] as Expression] }), right.args[1] as Expression],
    });
  };

  /** Whether nothing outside could tell if what these nodes set stayed set. */
  #isClosed(nodes: readonly Node[]): boolean {
    const inside = countAll(listMentions(nodes));
    const leaking = (list: readonly Node[]): string[] =>
      list.flatMap((node) => [
        ...namesSetBy(node),
        ...(node.type === "if" ? [node.body, node.otherwise].flatMap((each) => leaking(each?.nodes ?? [])) : []),
      ]);
    const macros = new Set(this.#isLexical ? [] : nodes.flatMap((node) => (node.type === "macro" ? node.name : [])));
    const names = (this.#isLexical ? leaking(nodes) : listSet(nodes)).filter(
      (name) => !name.includes(".") && !macros.has(name),
    );
    return [...new Set(names)].every((name) => {
      const first = nodes.find((node) => listMentions([node]).includes(name));
      const isFresh =
        first && namesSetBy(first).includes(name) && (first.type === "macro" || !listRead([first]).includes(name));
      return isFresh && ["*", name].every((each) => inside.get(each) === this.#mentions.get(each));
    });
  }

  #condition(node: NodeOf<"if">): Node {
    const { test, body, otherwise } = node;
    const [inner, ...rest] = body.nodes;
    if (otherwise?.nodes.length === 0) return this.#condition({ ...node, otherwise: undefined });
    if (otherwise && test.op === "operator" && test.name === "not")
      return this.#condition({ ...node, test: test.args[0] as Expression, body: otherwise, otherwise: body });
    if (otherwise || inner?.type !== "if" || inner.otherwise || rest.length > 0) return node;
    return {
      ...node,
      test: this.expression({ ...test, op: "operator", name: "and", args: [test, inner.test], nodes: undefined }),
      body: inner.body,
    };
  }

  #simplify(written: Node): Node[] {
    if (written.type === "text") return [written];
    const node = rebuild(written, this);
    if (node.type === "if") return [this.#condition(node)];
    if (node.type === "with")
      return node.values.length === 0 && this.#isClosed(node.body.nodes) ? node.body.nodes : [node];
    if (node.type !== "print") return [node];
    const { op, nodes = [] } = node.value;
    if (isString(node.value)) return [toText(node.value)];
    return op === "capture" && this.#isLexical && this.#isClosed(nodes) ? nodes : [node];
  }

  readonly nodes = (nodes: readonly Node[]): Node[] => joinTexts(nodes.flatMap((node) => this.#simplify(node)));
}

/** By the templates, and then by the names that the others mention. */
const flattened = new WeakMap<readonly Template[], Map<string, Template[]>>();

/**
 * Templates that render as these do, with includes and parents in place and one spelling for each expression. `others` run before or
 * after them, and share their variables.
 */
export function flatten(templates: readonly Template[], others: readonly Template[] = []): Template[] {
  const elsewhere = [...new Set(others.flatMap(({ nodes }) => listMentions(nodes)))];
  const known = remember(flattened, templates, () => new Map<string, Template[]>());
  return remember(known, elsewhere.join(" "), () => {
    const inlined = inline(templates);
    const simplifier = new Simplifier(inlined, elsewhere);
    return inlined.map((template) => ({ ...template, nodes: simplifier.nodes(template.nodes) }));
  });
}
