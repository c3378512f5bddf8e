import { own } from "../../../core/model/collections.js";
import type { Branch, Expression, LinkNode, Node, NodeOf } from "../../../core/model/template.js";
import { didYouMean } from "../../../core/model/wording.js";
import { spellExpression } from "../../../core/template/spell.js";
import { isTooDeep } from "../depth.js";
import { LITERALLY, Placer, type Snippet } from "../snippet.js";
import { CONSTANTS, ExpressionParser } from "./expressions.js";
import { needsLoop, settleScopes } from "./scopes.js";
import { Tokens } from "./tokens.js";

/** A tag that has been opened. */
interface Opening {
  tag: string;
  start: number;
  line: number;
}

/** More tags than this, one inside the other, are more than Python itself takes. */
const MAX_NESTING = 100;
/** What these print is collected first. */
const COLLECTING = ["set", "filter", "call", "macro", "recursive"];

class Parser extends ExpressionParser {
  readonly #open: string[] = [];
  readonly #blocks = new Set<string>();

  #hasExtended = false;
  readonly #tags: Record<string, (opening: Opening) => Node | Node[]> = {
    if: (opening) => this.#parseIf(opening),
    for: (opening) => this.#parseFor(opening),
    set: (opening) => this.#parseSet(opening),
    with: (opening) => this.#parseWith(opening),
    block: (opening) => this.#parseBlock(opening),
    macro: (opening) => this.#parseMacro(opening, this.#takeVariable(), this.#parseParams()),
    call: (opening) => this.#parseCall(opening),
    filter: (opening) => ({ type: "print", value: this.#parseCaptured(opening, true), line: opening.line }),
    extends: (opening) => this.#parseExtends(opening),
    include: (opening) => this.#parseInclude(opening),
    import: (opening) => this.#parseImport(opening),
    from: (opening) => this.#parseImport(opening),
    do: ({ line }) => ({ type: "set", names: [], value: this.parseAll(), line }),
    break: (opening) => this.#parseJump(opening, "break"),
    continue: (opening) => this.#parseJump(opening, "continue"),
  };

  #refuse({ start }: Opening, message: string, fix: string): never {
    return this.tokens.placer.fail(start, message, fix);
  }

  /** Up to the template's end, or up to the name of one of these tags, which is left to be taken. */
  parseNodes(ends: readonly string[] = []): Node[] {
    const { tokens } = this;
    const nodes: Node[] = [];
    while (tokens.peek().type !== "end") {
      const { line } = tokens;
      const { type, start, end } = tokens.next();
      if (type === "text") {
        for (const node of tokens.placer.toText(start, end)) nodes.push(node);
        continue;
      }
      if (type === "tag" && ends.some((each) => tokens.sees(each))) break;
      const parsed: Node | Node[] =
        type === "print"
          ? { type: "print", value: this.parseAll(), line }
          : this.#parseTag({ tag: tokens.take("name"), start, line }, ends);
      tokens.take("close");
      for (const node of [parsed].flat()) nodes.push(Object.assign(node, { range: tokens.rangeFrom(start) }));
    }
    return nodes;
  }

  /** Jinja2 silences text below `extends`, but forgets these. */
  #checkBelowExtends(opening: Opening): void {
    const { tag } = opening;
    const around = this.#open.filter((each) => each !== "if");
    if (around.some((each) => each === "block" || each === "macro" || each === "set")) return;
    if (tag === "call" || tag === "filter" || (tag === "block" && around.length > 0))
      this.#refuse(
        opening,
        `This \`${tag}\` stands below \`extends\`, and Jinja2 prints it ahead of the parent.`,
        tag === "block" ? "Move the tags that are around the block into it." : "Move it into a block.",
      );
  }

  #parseTag(opening: Opening, ends: readonly string[]): Node | Node[] {
    const { tag } = opening;
    const parse = own(this.#tags, tag);
    if (this.#hasExtended) this.#checkBelowExtends(opening);
    if (parse) return parse(opening);
    if (/^(?:end|el)/.test(tag))
      this.#refuse(
        opening,
        `\`${tag}\` is out of place.`,
        ends[0] ? `What is open ends with {% ${ends.at(-1)} %}.` : LITERALLY,
      );
    const known = [...Object.keys(this.#tags), "raw"].sort();
    return this.#refuse(
      opening,
      `The tag \`${tag}\` is not supported.`,
      didYouMean(tag, known) ?? `The tags are: ${known.join(", ")}.`,
    );
  }

  /** From the end of the opening tag. Takes the closing tag's name, but leaves any of `others`. */
  #parseBody(opening: Opening, others: readonly string[] = [], role = opening.tag): Branch {
    const { tokens } = this;
    const { tag, line } = opening;
    tokens.skip(":");
    tokens.take("close");
    if (this.#open.push(role) > MAX_NESTING) throw new RangeError();
    const nodes = this.parseNodes([...others, `end${tag}`]);
    this.#open.pop();
    if (tokens.peek().type === "end")
      this.#refuse(opening, `This \`${tag}\` never ends.`, `End it with {% end${tag} %}.`);
    tokens.skip(`end${tag}`);
    return { line, nodes };
  }

  #parseElse(opening: Opening): { otherwise?: Branch } {
    const { line } = this.tokens;
    const otherwise = this.tokens.skip("else")
      ? this.#parseBody({ ...opening, line }, [], opening.tag === "if" ? "if" : "else")
      : undefined;
    return otherwise?.nodes.length ? { otherwise } : {};
  }

  #parseIf(opening: Opening): Node {
    const node: NodeOf<"if"> = {
      type: "if",
      test: this.parseAll(false),
      body: this.#parseBody(opening, ["elif", "else"]),
      line: opening.line,
    };
    const { tokens } = this;
    const [line, { start }] = [tokens.line, tokens.peek(-1)];
    if (!tokens.skip("elif")) return { ...node, ...this.#parseElse(opening) };
    const next = { ...this.#parseIf({ ...opening, line }), range: tokens.rangeFrom(start) };
    return { ...node, otherwise: { line, nodes: [next] } };
  }

  #takeVariable(): string {
    return Object.hasOwn(CONSTANTS, this.tokens.peek().value) ? this.tokens.refuse("a name") : this.tokens.take("name");
  }

  /** A group in brackets gets a name that no template can write, and is taken apart by a `set` that is added to `later`. */
  #parseTargets(later: Node[]): string[] {
    const { tokens } = this;
    const names: string[] = [];
    do {
      const { line } = tokens;
      if (!tokens.skip("(")) names.push(this.#takeVariable());
      else {
        const inner = this.#parseTargets(later);
        tokens.expect(")");
        if (inner.length === 1 || (names.length === 0 && !tokens.sees(","))) names.push(...inner);
        else {
          names.push(`(${inner.join(", ")})`);
          later.unshift({ type: "set", names: inner, value: this.make("name", names.at(-1) as string), line });
        }
      }
    } while (tokens.skip(","));
    return names;
  }

  #parseFor(opening: Opening): Node {
    const { tokens } = this;
    const later: Node[] = [];
    const names = this.#parseTargets(later);
    tokens.expect("in");
    const over = this.parseAll(false);
    const where = tokens.skip("if") ? this.parse() : undefined;
    if (names.includes("loop") || (where && later.length > 0))
      this.#refuse(opening, "These names of a loop are not supported.", "Use plain names, other than `loop`.");
    const recursive = tokens.skip("recursive") || undefined;
    const body = this.#parseBody(opening, ["else"], recursive ? "recursive" : "for");
    body.nodes.unshift(...later);
    const loopless = (!recursive && !needsLoop(body.nodes)) || undefined;
    return {
      type: "for",
      names,
      over,
      where,
      recursive,
      loopless,
      body,
      ...this.#parseElse(opening),
      line: opening.line,
    };
  }

  #parseJump(opening: Opening, to: "break" | "continue"): Node {
    const inner = this.#open.findLast((tag) => !["if", "with", "else"].includes(tag));
    if (inner !== "for" && inner !== "recursive") this.#refuse(opening, `\`${to}\` is in no loop.`, "Remove it.");
    return { type: "jump", to, line: opening.line };
  }

  /** The filters of a `set` or `filter` block, around its text. */
  #parseCaptured(opening: Opening, isFilterFirst = false): Expression {
    const captured = this.make("capture", "");
    let value = isFilterFirst ? this.parseFilter(captured) : captured;
    while (this.tokens.skip("|")) value = this.parseFilter(value);
    captured.nodes = this.#parseBody(opening).nodes;
    return value;
  }

  #parseSet(opening: Opening): Node[] {
    const { tokens } = this;
    const later: Node[] = [];
    const names = this.#parseTargets(later);
    if (names.length === 1 && tokens.skip(".")) names[0] += `.${tokens.take("name")}`;
    const value = tokens.skip("=") ? this.parseAll() : this.#parseCaptured(opening);
    return [{ type: "set", names, value, line: opening.line }, ...later];
  }

  #parseWith(opening: Opening): Node {
    const { tokens } = this;
    const values: Expression[] = [];
    while (tokens.peek().type !== "close") {
      if (values.length > 0) tokens.expect(",");
      const name = this.#takeVariable();
      tokens.expect("=");
      values.push(this.make("keyword", name, this.parse()));
    }
    return { type: "with", values, body: this.#parseBody(opening), line: opening.line };
  }

  #parseBlock(opening: Opening): Node {
    const { tokens } = this;
    const name = tokens.take("name");
    const [scoped, required] = [tokens.skip("scoped") || undefined, tokens.skip("required") || undefined];
    if (this.#blocks.has(name)) this.#refuse(opening, `The block \`${name}\` is defined twice.`, "Rename one of them.");
    this.#blocks.add(name);
    const body = this.#parseBody(opening);
    tokens.skip(name);
    return { type: "block", name, scoped, required, body, line: opening.line };
  }

  #parseParams(): NodeOf<"macro">["params"] {
    const { tokens } = this;
    const params: NodeOf<"macro">["params"] = [];
    for (tokens.expect("("); !tokens.skip(")"); ) {
      if (params.length > 0) tokens.expect(",");
      const name = this.#takeVariable();
      if (params.at(-1)?.fallback && !tokens.sees("=")) tokens.refuse("a default, as the parameter before has one");
      params.push(tokens.skip("=") ? { name, fallback: this.parse() } : { name });
    }
    return params;
  }

  #parseMacro(opening: Opening, name: string, params: NodeOf<"macro">["params"]): Node {
    return { type: "macro", name, params, body: this.#parseBody(opening), line: opening.line };
  }

  #parseCall(opening: Opening): Node {
    const params = this.tokens.sees("(") ? this.#parseParams() : [];
    const call = this.parse();
    if (call.op !== "function" && call.op !== "method")
      this.#refuse(opening, "`call` names no macro.", "Write {% call name() %}.");
    return {
      type: "print",
      value: { ...call, nodes: [this.#parseMacro(opening, "caller", params)] },
      line: opening.line,
    };
  }

  #parseLink(): Pick<LinkNode, "target" | "choice"> {
    const choice = this.parse();
    return choice.op === "literal" && typeof choice.value === "string"
      ? { target: choice.value }
      : { target: spellExpression(choice), choice };
  }

  #parseBlind(fallback: boolean): true | undefined {
    return this.tokens.skip("without", "context") || (!this.tokens.skip("with", "context") && fallback) || undefined;
  }

  #parseExtends(opening: Opening): Node {
    if (this.#open.some((tag) => tag !== "if"))
      this.#refuse(opening, "`extends` stands inside another tag.", "Move it to the top.");
    this.#hasExtended = true;
    return { type: "extends", ...this.#parseLink(), line: opening.line };
  }

  #parseInclude(opening: Opening): Node {
    const link = this.#parseLink();
    const optional = this.tokens.skip("ignore", "missing") || undefined;
    const blind = this.#parseBlind(false);
    // Jinja2 sends such an include past whatever collects the text, and a macro with one prints as a generator object.
    const collector = this.#open.findLast((tag) => tag === "block" || COLLECTING.includes(tag));
    if (blind && collector && collector !== "block")
      this.#refuse(
        opening,
        `Jinja2 puts an include \`without context\` in the wrong place when it stands in a \`${collector}\` block.`,
        "Remove `without context`, or move the include out of the block.",
      );
    return { type: "include", kind: "include", ...link, optional, blind, line: opening.line };
  }

  #parseImport({ tag, line }: Opening): Node {
    const { tokens } = this;
    const link = this.#parseLink();
    const names: [string, string][] = [];
    tokens.expect(tag === "from" ? "import" : "as");
    do {
      if (tokens.sees("context", 1) && names.length > 0) break;
      const name = this.#takeVariable();
      names.push(tag === "from" ? [name, tokens.skip("as") ? this.#takeVariable() : name] : ["*", name]);
    } while (tag === "from" && tokens.skip(","));
    return { type: "import", ...link, names, blind: this.#parseBlind(true), line };
  }
}

export function parseJinja(snippet: Snippet): Node[] {
  // Only an escape in YAML, TOML or JSON can have left a CR. Jinja reads it as a line break.
  const placer = new Placer({ ...snippet, text: snippet.text.replace(/\r\n?/g, "\n") });
  const parser = new Parser(new Tokens(placer));
  try {
    const nodes = parser.parseNodes();
    if (isTooDeep(nodes)) throw new RangeError();
    settleScopes(nodes, snippet.file);
    return nodes;
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
    return placer.fail(parser.tokens.peek().start, "This is not a valid template: it nests too deeply.", "Flatten it.");
  }
}
