import type { Syntax } from "nunjucks/src/parser.js";
import { own } from "../../../core/model/collections.js";
import type { Expression, Node, Range } from "../../../core/model/template.js";
import { didYouMean } from "../../../core/model/wording.js";
import { KEYWORDS } from "../../../core/template/nunjucks/filters.js";
import { BUILTINS } from "../../../core/template/nunjucks/machine.js";

/** What turning Nunjucks's syntax tree into ours needs of its surroundings. */
export interface Converter {
  /** Whether the template is a Prompd file's, where Jinja's meaning holds. */
  readonly isJinja: boolean;
  lineOf(syntax: Syntax): number;
  rangeOf(syntax: Syntax): Range | undefined;
  refuse(syntax: Syntax, message: string, fix: string): never;
  toNodes(syntax: Syntax): Node[];
  /** Notes that the tag holds something that our tree does not tell from another spelling. */
  noteUnread(syntax: Syntax): void;
}

const BINARY: Record<string, string> = {
  And: "and",
  Or: "or",
  In: "in",
  Concat: "~",
  Add: "+",
  Sub: "-",
  Mul: "*",
  Div: "/",
  FloorDiv: "//",
  Mod: "%",
  Pow: "**",
};
const UNARY: Record<string, string> = { Not: "not", Neg: "negative", Pos: "positive" };
/** Nunjucks's parser nests these to the right, and leaves it to JavaScript to take them from the left. */
const RANKS = [
  ["Add", "Sub"],
  ["Mul", "Div", "FloorDiv", "Mod"],
];
const PYTHON: Record<string, boolean | null> = { True: true, False: false, None: null };

/** We read these as Jinja does. In Nunjucks itself `True` is a variable, `not a == b` is `(not a) == b`, and `(a, b)` is `b`. */
function differsInNunjucks({ typename, value, target, right, children }: Syntax): boolean {
  if (typename === "Symbol") return Object.hasOwn(PYTHON, String(value));
  if (typename === "Not") return /^(?:Compare|Concat|Add|Sub|Mul|Div|Mod)$/.test(target.typename);
  if (typename === "Concat") return /^(?:Add|Sub)$/.test(right.typename);
  return typename === "Group" && children.length !== 1;
}

function toCall(
  op: keyof typeof BUILTINS,
  name: string,
  args: Expression[],
  syntax: Syntax,
  converter: Converter,
): Expression {
  const known = Object.keys(BUILTINS[op]);
  if (!known.includes(name)) {
    converter.refuse(
      syntax,
      `A template has no ${op} \`${name}\`.`,
      didYouMean(name, known) ?? `It has: ${known.sort().join(", ")}.`,
    );
  }
  const line = converter.lineOf(syntax);
  const placed = args.filter((argument) => argument.op !== "keyword");
  for (const keyword of args.filter((argument) => argument.op === "keyword")) {
    const at = (own(KEYWORDS, name) ?? []).indexOf(keyword.name) + 1;
    if (at === 0)
      converter.refuse(
        syntax,
        `\`${name}\` takes no \`${keyword.name}\`.`,
        "Give its arguments in order, without names.",
      );
    while (placed.length < at) placed.push({ op: "literal", name: "", args: [], line });
    placed[at] = keyword;
  }
  return { op, name, args: placed, line };
}

export function toExpression(syntax: Syntax, converter: Converter): Expression {
  const { typename, left, right } = syntax;
  const line = converter.lineOf(syntax);
  const convert = (each: Syntax): Expression => toExpression(each, converter);
  const make = (op: Expression["op"], name: string, ...args: Syntax[]): Expression => ({
    op,
    name,
    args: args.map(convert),
    line,
  });
  const literal = (value: unknown): Expression => ({ ...make("literal", ""), value: value as Expression["value"] });
  const argumentsOf = ({ args }: Syntax): Expression[] =>
    (args?.children ?? []).flatMap((each) =>
      each.typename === "KeywordArgs"
        ? each.children.map(({ key, value }) => make("keyword", String(key.value), value as Syntax))
        : convert(each),
    );

  if (differsInNunjucks(syntax)) converter.noteUnread(syntax);
  if (RANKS.some((rank) => rank.includes(typename) && rank.includes(right.typename))) {
    const { lineno } = syntax;
    return convert({
      typename: right.typename,
      lineno,
      left: { typename, lineno, left, right: right.left },
      right: right.right,
    } as Syntax);
  }
  const [binary, unary] = [own(BINARY, typename), own(UNARY, typename)];
  if (binary) return make("operator", binary, left, right);
  if (unary) return make("operator", unary, syntax.target);

  switch (typename) {
    case "Literal":
      if (syntax.value instanceof RegExp)
        converter.refuse(syntax, "A template cannot use regular expressions.", "Use plain text.");
      return { ...literal(syntax.value), range: converter.rangeOf(syntax) };
    case "Symbol":
      return Object.hasOwn(PYTHON, String(syntax.value))
        ? literal(PYTHON[String(syntax.value)])
        : make("name", String(syntax.value));
    case "LookupVal": {
      const [target, key] = [convert(syntax.target), convert(syntax.val)];
      const isPath = target.op === "name" && typeof key.value === "string" && /^[^.]+$/.test(key.value);
      return isPath
        ? { ...target, name: `${target.name}.${key.value}` }
        : { ...make("member", ""), args: [target, key] };
    }
    case "Group":
    case "Array": {
      const args = syntax.children.map(convert);
      return typename === "Group" && args.length === 1 ? (args[0] as Expression) : { ...make("list", ""), args };
    }
    case "Dict":
      return {
        ...make("dict", ""),
        args: syntax.children.flatMap(({ key, value }) => [literal(String(key.value)), convert(value as Syntax)]),
      };
    case "InlineIf":
      return make("choose", "", syntax.cond, syntax.body, ...(syntax.else_ ? [syntax.else_] : []));
    case "Compare":
      if (converter.isJinja && syntax.ops.length > 1)
        return make(
          "chain",
          syntax.ops.map(({ type }) => type).join(),
          syntax.expr,
          ...syntax.ops.map(({ expr }) => expr),
        );
      return syntax.ops.reduce(
        (first, each) => toCall("operator", each.type, [first, convert(each.expr)], syntax, converter),
        convert(syntax.expr),
      );
    case "Is":
      return toCall(
        "test",
        String((right.name ?? right).value),
        [convert(left), ...argumentsOf(right)],
        syntax,
        converter,
      );
    case "Capture":
      return { ...make("capture", ""), nodes: converter.toNodes(syntax.body) };
    case "Filter":
      return toCall("filter", String(syntax.name.value), argumentsOf(syntax), syntax, converter);
    case "FunCall": {
      const { typename: callee, target, val, value } = syntax.name;
      if (callee === "Symbol") return { ...make("function", String(value)), args: argumentsOf(syntax) };
      if (callee === "LookupVal")
        return toCall("method", String(val.value), [convert(target), ...argumentsOf(syntax)], syntax, converter);
    }
  }
  return converter.refuse(
    syntax,
    "A template cannot call this.",
    "It can call filters, its own macros, `range`, and a few methods such as `split`.",
  );
}
