import { own } from "../../../core/model/collections.js";
import type { Expression } from "../../../core/model/template.js";
import { ALIASES, FILTERS } from "../../../core/template/python/filters.js";
import { toMember } from "./members.js";
import type { Tokens } from "./tokens.js";

export const CONSTANTS: Readonly<Record<string, boolean | null>> = {
  true: true,
  True: true,
  false: false,
  False: false,
  none: null,
  None: null,
};
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">=", "in"];
/** From the loosest to the tightest. All group to the left, `**` too. */
const ARITHMETIC = [["+", "-"], ["~"], ["*", "/", "//", "%"], ["**"]];

/** Jinja's grammar of expressions. */
export class ExpressionParser {
  constructor(readonly tokens: Tokens) {}

  make(op: Expression["op"], name: string, ...args: Expression[]): Expression {
    const starts = args.slice(0, 2).flatMap(({ range }) => range?.[0] ?? []);
    const range = starts.length > 0 ? this.tokens.rangeFrom(Math.min(...starts)) : undefined;
    return { op, name, args, line: args[0]?.line ?? this.tokens.line, range };
  }

  /** Gives an expression that has just been parsed its range. */
  #from(start: number, expression: Expression): Expression {
    expression.range = this.tokens.rangeFrom(start);
    return expression;
  }

  literal(value: Expression["value"], name = ""): Expression {
    return { op: "literal", name, args: [], line: this.tokens.line, value };
  }

  /** Without `mayChoose`, an `if` ends it. */
  parse(mayChoose = true): Expression {
    const { tokens } = this;
    let value = this.#parseLogic("or");
    while (mayChoose && tokens.skip("if")) {
      const test = this.#parseLogic("or");
      value = this.make("choose", "", test, value, ...(tokens.skip("else") ? [this.parse()] : []));
    }
    return value;
  }

  /** Several with commas are a tuple. */
  parseAll(mayChoose = true): Expression {
    const { tokens } = this;
    const items = [this.parse(mayChoose)];
    if (!tokens.sees(",")) return items[0] as Expression;
    while (tokens.skip(",") && tokens.peek().type !== "close" && !tokens.sees(")")) items.push(this.parse(mayChoose));
    return { ...this.make("list", "tuple"), args: items };
  }

  #parseLogic(word: "or" | "and"): Expression {
    const operand = (): Expression => (word === "or" ? this.#parseLogic("and") : this.#parseComparison());
    let value = operand();
    while (this.tokens.skip(word)) value = this.make("operator", word, value, operand());
    return value;
  }

  #parseComparison(): Expression {
    const { tokens } = this;
    const { start } = tokens.peek();
    if (tokens.skip("not")) return this.#from(start, this.make("operator", "not", this.#parseComparison()));
    const [signs, args] = [[] as string[], [this.#parseArithmetic(0)]];
    for (;;) {
      const sign = tokens.skip("not", "in") ? "not in" : COMPARISONS.find((each) => tokens.skip(each));
      if (!sign) break;
      signs.push(sign);
      args.push(this.#parseArithmetic(0));
    }
    const [sign] = signs;
    if (sign === undefined) return args[0] as Expression;
    if (signs.length > 1) return this.#from(start, { ...this.make("chain", signs.join()), args });
    const test = this.make("operator", sign.replace("not ", ""), ...args);
    return sign === "not in" ? this.make("operator", "not", test) : test;
  }

  #parseArithmetic(level: number): Expression {
    const signs = ARITHMETIC[level];
    if (!signs) return this.#parsePipes(this.#parseSigned());
    let value = this.#parseArithmetic(level + 1);
    while (signs.some((sign) => this.tokens.sees(sign)))
      value = this.make("operator", this.tokens.next().value, value, this.#parseArithmetic(level + 1));
    return value;
  }

  #parseSigned(): Expression {
    const { start } = this.tokens.peek();
    const name = this.tokens.skip("-") ? "negative" : this.tokens.skip("+") ? "positive" : undefined;
    return name ? this.#from(start, this.make("operator", name, this.#parseSigned())) : this.#parseMembers();
  }

  /** Up to the closing sign, which may follow a last comma. */
  #parseList<T>(closer: string, parseItem: () => T): T[] {
    const items: T[] = [];
    while (!this.tokens.skip(closer)) {
      items.push(parseItem());
      if (!this.tokens.sees(closer)) this.tokens.expect(",");
    }
    return items;
  }

  #parseNumber(): Expression {
    const { tokens } = this;
    const digits = tokens.peek().value.replaceAll("_", "");
    const value =
      digits.length > 400 || !Number.isFinite(Number(digits)) ? tokens.refuse("a smaller number") : Number(digits);
    if (tokens.next().type === "float") return this.literal(value, Number.isInteger(value) ? "float" : "");
    return Number.isSafeInteger(value) ? this.literal(value) : this.literal(String(BigInt(digits)), "integer");
  }

  #parsePrimary(): Expression {
    const { tokens } = this;
    const { type, value } = tokens.peek();
    if (type === "integer" || type === "float") return this.#parseNumber();
    if (type === "name") {
      const word = Object.hasOwn(CONSTANTS, value) ? this.literal(CONSTANTS[value]) : this.make("name", value);
      tokens.next();
      return word;
    }
    if (type === "string") {
      const text = this.literal("");
      while (tokens.peek().type === "string") text.value += tokens.next().value;
      return text;
    }
    if (tokens.skip("[")) return { ...this.make("list", ""), args: this.#parseList("]", () => this.parse()) };
    if (tokens.skip("{")) {
      const pairs = this.#parseList("}", () => [this.parse(), tokens.skip(":") ? this.parse() : tokens.refuse("`:`")]);
      return { ...this.make("dict", ""), args: pairs.flat() };
    }
    if (!tokens.skip("(")) return tokens.refuse("a value");
    const inner = tokens.sees(")") ? this.make("list", "tuple") : this.parseAll();
    tokens.expect(")");
    return inner;
  }

  #parseSubscript(target: Expression): Expression {
    const { tokens } = this;
    const bound = (): Expression => (tokens.sees(":") || tokens.sees("]") ? this.literal(null) : this.parse());
    const first = tokens.sees(":") ? this.literal(null) : this.parse();
    const value = tokens.skip(":")
      ? this.make("operator", "slice", target, first, bound(), tokens.skip(":") ? bound() : this.literal(null))
      : toMember(target, first, false);
    tokens.expect("]");
    return value;
  }

  /** A value with its members and calls. */
  #parseMembers(): Expression {
    const { tokens } = this;
    const { start } = tokens.peek();
    const first = this.#parsePrimary();
    // What stands in brackets already has its range.
    for (let value = first.range ? first : this.#from(start, first); ; this.#from(start, value)) {
      if (tokens.skip("[")) value = this.#parseSubscript(value);
      else if (tokens.sees("(")) {
        if (value.op !== "name" || value.name.includes(".")) tokens.refuse("the name of what is called");
        value = { ...value, op: "function", args: this.#parseArguments() };
      } else if (!tokens.skip(".")) return value;
      else if (tokens.peek().type === "integer") value = toMember(value, this.#parseNumber(), true);
      else {
        const name = tokens.take("name");
        value = tokens.sees("(")
          ? { ...this.make("method", name, value), args: [value, ...this.#parseArguments()] }
          : toMember(value, this.literal(name), true);
      }
    }
  }

  /** None, if no bracket follows. */
  #parseArguments(): Expression[] {
    const { tokens } = this;
    const named = new Set<string>();
    if (!tokens.skip("(")) return [];
    return this.#parseList(")", () => {
      if (tokens.sees("*") || tokens.sees("**")) tokens.refuse("a plain argument, as promptbook spreads none");
      if (!tokens.sees("=", 1)) return named.size > 0 ? tokens.refuse("an argument by name") : this.parse();
      if (named.has(tokens.peek().value)) tokens.refuse("each argument once");
      const name = tokens.take("name");
      tokens.next();
      named.add(name);
      return this.make("keyword", name, this.parse());
    });
  }

  #takeDottedName(): string {
    let name = this.tokens.take("name");
    while (this.tokens.skip(".")) name += `.${this.tokens.take("name")}`;
    return name;
  }

  /** One filter, after its `|`. An argument that is named and stands in its own place needs no name. */
  parseFilter(value: Expression): Expression {
    const written = this.#takeDottedName();
    const name = own(ALIASES, written) ?? written;
    const params = own(FILTERS, name)?.params ?? [];
    let isInPlace = true;
    const args = this.#parseArguments().map((argument, at) => {
      isInPlace &&= argument.op !== "keyword" || params[at]?.replace(/\W+$/, "") === argument.name;
      return isInPlace && argument.op === "keyword" ? (argument.args[0] as Expression) : argument;
    });
    return { ...this.make("filter", name, value), args: [value, ...args] };
  }

  #parseTest(value: Expression): Expression {
    const { tokens } = this;
    const isNegated = tokens.skip("not");
    const name = this.#takeDottedName();
    const { type } = tokens.peek();
    const hasBare = ["name", "string", "integer", "float"].includes(type)
      ? !["else", "or", "and"].some((word) => tokens.sees(word))
      : tokens.sees("[") || tokens.sees("{");
    const args = hasBare ? [this.#parseMembers()] : this.#parseArguments();
    const test = { ...this.make("test", name, value), args: [value, ...args] };
    return isNegated ? this.make("operator", "not", test) : test;
  }

  #parsePipes(start: Expression): Expression {
    for (let value = start; ; ) {
      if (this.tokens.skip("|")) value = this.parseFilter(value);
      else if (this.tokens.skip("is")) value = this.#parseTest(value);
      else return value;
    }
  }
}
