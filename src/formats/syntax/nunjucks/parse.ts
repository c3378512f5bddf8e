import lexer from "nunjucks/src/lexer.js";
import library, { type Syntax } from "nunjucks/src/parser.js";
import { fail, PromptbookError } from "../../../core/model/diagnostic.js";
import type { Branch, Expression, Node } from "../../../core/model/template.js";
import { listRead } from "../../../core/model/template.js";
import { LOOP_TEST } from "../../../core/template/nunjucks/pitfalls.js";
import { spellExpression } from "../../../core/template/spell.js";
import { isTooDeep } from "../depth.js";
import type { Snippet } from "../snippet.js";
import { type Converter, toExpression } from "./expressions.js";
import { openRanges } from "./ranges.js";
import { type Scanned, scan } from "./scan.js";

const SUPPORTED = "The tags are: if, for, set, include, macro, filter and raw.";

class TreeConverter implements Converter {
  readonly #snippet: Snippet;
  readonly #scanned: readonly Node[];

  /** For the node that is being converted, by where each tag starts. */
  #unread = new Map<number, Node>();
  readonly rangeOf: Converter["rangeOf"];

  constructor(snippet: Snippet, scanned: Scanned) {
    this.#snippet = snippet;
    this.#scanned = scanned.nodes;
    this.rangeOf = openRanges(snippet.text, scanned);
  }

  get isJinja(): boolean {
    return this.#snippet.dialect.jinja === true;
  }

  /** Nunjucks reads `for x in xs if test` as a loop over `xs if test`. */
  #toItems(syntax: Syntax, names: readonly string[]): { over: Expression; where?: Expression } {
    const over = toExpression(syntax, this);
    if (syntax.typename !== "InlineIf" || syntax.else_) return { over };
    const [where, items] = over.args as [Expression, Expression];
    if (!listRead([{ type: "print", value: where, line: over.line }]).some((name) => names.includes(name)))
      return { over };
    return this.isJinja ? { over: items, where } : { over: { ...over, name: LOOP_TEST } };
  }

  lineOf({ lineno = 0 }: Pick<Syntax, "lineno">): number {
    const { line, flat, breaks = [] } = this.#snippet;
    return line + (flat ? Math.min(lineno, breaks.length) : lineno);
  }

  refuse(syntax: Pick<Syntax, "lineno">, message: string, fix: string): never {
    return fail("bad-template", message, { file: this.#snippet.file, line: this.lineOf(syntax), fix });
  }

  #toBranches({ body, else_: otherwise }: Syntax, line: number): { body: Branch; otherwise?: Branch } {
    const nodes = otherwise ? this.toNodes(otherwise) : [];
    const branches = { body: { line, nodes: this.toNodes(body) } };
    return nodes[0] ? { ...branches, otherwise: { line: nodes[0].line, nodes } } : branches;
  }

  #toNames(targets: readonly Syntax[]): string[] {
    return targets.map((each) =>
      each.typename === "Symbol"
        ? String(each.value)
        : this.refuse(each, "Only a plain name can be set.", "Give the new value a name of its own."),
    );
  }

  toNodes(syntax: Syntax): Node[] {
    const outer = this.#unread;
    this.#unread = new Map();
    const nodes = [...this.#convert(syntax), ...this.#unread.values()];
    this.#unread = outer;
    for (const node of nodes) node.range ??= this.rangeOf(syntax);
    return nodes;
  }

  noteUnread(syntax: Syntax): void {
    const range = this.rangeOf(syntax);
    if (!range || this.#unread.has(range[0])) return;
    this.#unread.set(range[0], {
      type: "unread",
      source: this.#snippet.text.slice(...range),
      line: this.lineOf(syntax),
      range,
    });
  }

  #convert(syntax: Syntax): Node[] {
    const line = this.lineOf(syntax);
    switch (syntax.typename) {
      case "Root":
      case "NodeList":
        return syntax.children.flatMap((child) => this.toNodes(child));
      case "Output":
        return syntax.children.flatMap((child): Node[] => {
          if (child.typename !== "TemplateData") return [{ type: "print", value: toExpression(child, this), line }];
          return (String(child.value).match(/\d+/g) ?? []).flatMap((index) => this.#scanned[Number(index)] ?? []);
        });
      case "If":
        return [{ type: "if", test: toExpression(syntax.cond, this), ...this.#toBranches(syntax, line), line }];
      case "For": {
        const names = this.#toNames(syntax.name.children ?? [syntax.name]);
        return [{ type: "for", names, ...this.#toItems(syntax.arr, names), ...this.#toBranches(syntax, line), line }];
      }
      case "Set":
        return [
          {
            type: "set",
            names: this.#toNames(syntax.targets),
            value: toExpression((syntax.value as Syntax) ?? syntax.body, this),
            line,
          },
        ];
      case "Macro": {
        const params = syntax.args.children.flatMap((each) =>
          each.typename === "KeywordArgs"
            ? each.children.map(({ key, value }) => ({
                name: String(key.value),
                fallback: toExpression(value as Syntax, this),
              }))
            : this.#toNames([each]).map((name) => ({ name })),
        );
        return [
          {
            type: "macro",
            name: String(syntax.name.value),
            params,
            body: { line, nodes: this.toNodes(syntax.body) },
            line,
          },
        ];
      }
      case "Include": {
        const { typename, value: target } = syntax.template;
        const choice =
          typename === "Literal" && typeof target === "string" ? undefined : toExpression(syntax.template, this);
        const link = choice ? { target: spellExpression(choice), choice } : { target: String(target) };
        return [{ type: "include", kind: "include", ...link, optional: syntax.ignoreMissing, line }];
      }
      default:
        return this.refuse(syntax, `The tag \`${syntax.typename.toLowerCase()}\` is not supported.`, SUPPORTED);
    }
  }
}

function describeFault({ name, message }: Error): string {
  if (name === "RangeError") return "it nests too deeply";
  return name === "TypeError"
    ? "a tag is incomplete, or never closed"
    : message
        .replace(/^\w+: /, "")
        .replace("expected symbol token or explicit name to be passed", "a block is never closed");
}

export function parseNunjucks(snippet: Snippet): Node[] {
  const scanned = scan(snippet);
  const converter = new TreeConverter(snippet, scanned);
  const parser = new library.Parser(lexer.lex(scanned.skeleton));
  try {
    const tree = converter.toNodes(parser.parseAsRoot());
    if (isTooDeep(tree)) throw new RangeError();
    return tree;
  } catch (thrown) {
    if (thrown instanceof PromptbookError) throw thrown;
    const { lineno = parser.tokens.lineno + 1 } = thrown as { lineno?: number };
    const fix = "Check the tag, or put text that only looks like one between {% raw %} and {% endraw %}.";
    return converter.refuse(
      { lineno: lineno - 1 },
      `This is not a valid template: ${describeFault(thrown as Error)}.`,
      fix,
    );
  }
}
