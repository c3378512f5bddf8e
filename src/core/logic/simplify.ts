// One spelling for each expression and condition.
import { own } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import type { Dialect, Expression, Node, NodeOf } from "../model/template.js";
import { isString, joinTexts, toText } from "./locate.js";
import { copyOf, rebuild, rebuildInside } from "./rebuild.js";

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
const SYNONYMS: Record<string, string> = { "filter d": "default", "filter e": "escape" };
/** Our Nunjucks takes both names of each pair, and an application's takes only one. */
const OUR_SYNONYMS: Record<string, string> = {
  ...SYNONYMS,
  "filter dump": "tojson",
  "test null": "none",
  "method strip": "trim",
  "method toUpperCase": "upper",
  "method toLowerCase": "lower",
  "method startsWith": "startswith",
  "method endsWith": "endswith",
};

export class Simplifier {
  readonly #isLexical: boolean;
  readonly #isOurs: boolean;
  readonly #isClosed: (nodes: readonly Node[]) => boolean;

  /** `isClosed` says whether some nodes mean the same without a scope of their own. `isOurs` says that no other engine renders them. */
  constructor(dialect: Dialect, isClosed: (nodes: readonly Node[]) => boolean, isOurs: boolean) {
    this.#isOurs = isOurs;
    this.#isLexical = rulesOf(dialect).isLexical;
    this.#isClosed = isClosed;
  }

  readonly expression = (written: Expression): Expression => {
    const whole = rebuildInside(written, this);
    const { op, name, args } = whole;
    const [left, right] = args;
    if (op === "filter" && !this.#isLexical && this.#isOurs)
      whole.args = args.map((each) => (each.op === "keyword" ? (each.args[0] as Expression) : each));
    if (!this.#isLexical) whole.name = own(this.#isOurs ? OUR_SYNONYMS : SYNONYMS, `${op} ${name}`) ?? name;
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
