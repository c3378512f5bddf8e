import type { Expression, Node } from "../model/template.js";

/** The higher, the tighter it binds. Whatever is not listed binds tightest. */
const RANKS: Readonly<Record<string, number>> = {
  or: 2,
  and: 3,
  not: 4,
  ...Object.fromEntries(["==", "!=", "===", "!==", "<", "<=", ">", ">=", "in"].map((name) => [name, 5])),
  "+": 6,
  "-": 6,
  "~": 7,
  ...Object.fromEntries(["*", "/", "//", "%"].map((name) => [name, 8])),
  "**": 9,
  negative: 11,
  positive: 11,
};
const [PIPE, TIGHT] = [10, 12];

function rankOf({ op, name, args: [inner] }: Expression): number {
  if (op === "choose") return 1;
  if (op === "chain") return 5;
  if (op === "filter" || op === "test") return PIPE;
  if (op !== "operator") return TIGHT;
  return name === "not" && inner && isNegatedInside(inner) ? rankOf(inner) : (RANKS[name] ?? TIGHT);
}

/** `is not` and `not in`. */
function isNegatedInside({ op, name }: Expression): boolean {
  return op === "test" || (op === "operator" && name === "in");
}

function spellLiteral({ name, value }: Expression): string {
  if (name === "float") return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
  if (typeof value !== "string" || name === "integer") return value === null ? "none" : String(value ?? "unset");
  return JSON.stringify(value).replaceAll("«", "\\u00ab").replaceAll("»", "\\u00bb");
}

/** One spelling for each expression, and another for every other. `spellNodes` gives that of captured text. */
export function spellExpression(whole: Expression, spellNodes: (nodes: Node[]) => string = () => "…"): string {
  const at = (expression: Expression | undefined, rank: number): string =>
    expression ? (rankOf(expression) < rank ? `(${spell(expression)})` : spell(expression)) : "";
  const list = (items: readonly Expression[]): string => items.map((item) => at(item, 1)).join(", ");
  function spell(expression: Expression, not = ""): string {
    const { op, name, args, nodes } = expression;
    const [first, second, third] = args;
    const rest = (): string => (args.length > 1 ? `(${list(args.slice(1))})` : "");
    switch (op) {
      case "literal":
        return spellLiteral(expression);
      case "name":
        return name;
      case "keyword":
        return `${name}=${at(first, 1)}`;
      case "member":
        return name === "attribute" ? `${at(first, TIGHT)}.${second?.value}` : `${at(first, TIGHT)}[${at(second, 1)}]`;
      case "list":
        return name === "tuple" ? `(${list(args)}${args.length === 1 ? "," : ""})` : `[${list(args)}]`;
      case "dict":
        return `{${args.map((each, place) => (place % 2 ? ": " : place ? ", " : "") + at(each, 1)).join("")}}`;
      case "choose":
        return `${at(second, 2)} if ${at(first, 2)}${third ? ` else ${at(third, 1)}` : ""}`;
      case "chain":
        return name.split(",").reduce((text, sign, place) => `${text} ${sign} ${at(args[place + 1], 6)}`, at(first, 6));
      case "capture":
        return spellNodes(nodes ?? []);
      case "filter":
        return `${at(first, PIPE)} | ${name}${rest()}`;
      case "test":
        return `${at(first, PIPE)} is ${not}${name}${rest()}`;
      case "method":
        return `${at(first, TIGHT)}.${name}${rest() || "()"}`;
      case "function":
        return `${name}(${list(args)})${nodes ? ` with ${spellNodes(nodes)}` : ""}`;
    }
    const rank = RANKS[name] ?? TIGHT;
    if (name === "slice") {
      const bounds = args.slice(1).map((each) => (each.op === "literal" && each.value === null ? "" : at(each, 1)));
      return `${at(first, TIGHT)}[${bounds.join(":").replace(/:$/, "")}]`;
    }
    if (name === "not" && first) return isNegatedInside(first) ? spell(first, "not ") : `not ${at(first, rank)}`;
    if (!second) return `${name === "negative" ? "-" : "+"}${at(first, TIGHT)}`;
    return `${at(first, rank === 5 ? 6 : rank)} ${not}${name} ${at(second, rank + 1)}`;
  }
  return spell(whole);
}
