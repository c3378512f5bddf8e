// Text to the syntax tree of `@handlebars/parser`, within our limits.
import * as parser from "@handlebars/parser";
import { fail } from "../../../core/model/diagnostic.js";
import type { Range } from "../../../core/model/template.js";
import { count, shorten } from "../../../core/model/wording.js";
import { Placer, type Snippet } from "../snippet.js";
import type * as AST from "./ast.js";

/** The parser's time grows with the cube of the depth, and it takes a kilobyte for each word in a tag. */
const MAX_DEPTH = 200;
const MAX_WORDS = 100_000;
/** Its search for blanks at the end of a text takes the square of their number. */
const MAX_BLANKS = 2000;

const FIX = "If the braces are meant as text, write \\{{ for them.";
const TAG = /\{\{(?:~?!--[\s\S]*?(?:--~?\}\}|$)|~?![\s\S]*?(?:\}\}|$)|((?:"[^"]*"|'[^']*'|\[[^\]]*\]|[^}"'[])*))/g;

export interface Parsed {
  program: AST.Program;
  placer: Placer;
  /** Where a node starts in the text. */
  offsetOf(node: AST.Node): number;
  rangeOf(node: AST.Node): Range;
}

function checkSize(placer: Placer): void {
  const { text, file } = placer.snippet;
  const refuse = (offset: number, what: string, fix: string): never =>
    fail("template-limit", `The template has ${what}.`, { file, line: placer.lineAt(offset), fix });
  if (!text.includes("{{")) return;
  for (const { 0: blanks, index } of text.matchAll(/\s{100,}/g))
    if (blanks.length > MAX_BLANKS) refuse(index, `more than ${count(MAX_BLANKS, "blank")} in a row`, "Remove some.");
  // For each block that is open, the depth outside it. Each `else if` goes one deeper.
  const open: number[] = [];
  let [depth, words] = [0, 0];
  for (const { 1: inside = "", index } of text.matchAll(TAG)) {
    if (/^~?(?:#|\^\s*[^\s~])/.test(inside)) open.push(depth++);
    else if (/^~?\s*else\s+[^\s~]/.test(inside)) depth++;
    else if (/^~?\//.test(inside)) depth = open.pop() ?? depth;
    const bare = inside.replace(/"[^"]*"|'[^']*'/g, "x");
    words += bare.split(/[\s./=(]/, MAX_WORDS + 1).length;
    if (depth + bare.split(/[([]/, MAX_DEPTH + 2).length > MAX_DEPTH)
      refuse(index, `more than ${MAX_DEPTH} levels of blocks and brackets`, "Flatten it.");
    if (words > MAX_WORDS) refuse(index, `more than ${count(MAX_WORDS, "word")} in its tags`, "Split it.");
  }
}

function explain({ message, hash }: Error & { hash?: { token?: string | null; text?: string } }): [string, string] {
  const [, opened, closed] = /^(.*) doesn't match (.*) - \d+:\d+$/s.exec(message) ?? [];
  if (opened) return [`\`{{#${opened}}}\` is closed by \`{{/${closed}}}\`.`, `Close it with {{/${opened}}}.`];
  if (!hash) return [`${message.replace(/ - \d+:\d+$/, "")}.`, FIX];
  if (hash.token === "EOF") return ["A block or a tag is still open at the end of the template.", "Close it."];
  if (!hash.token) return ["A comment or a raw block never ends.", "Close it."];
  if (/^OPEN_(?:ENDBLOCK|INVERSE_CHAIN)$|^INVERSE$/.test(hash.token))
    return ["This tag belongs to no open block.", "Open the block, or remove the tag."];
  return [`Handlebars does not expect \`${shorten(hash.text ?? "", 40)}\` here.`, FIX];
}

/** The package exports this without a type. */
const { WhitespaceControl } = parser as unknown as {
  WhitespaceControl: new () => {
    accept(program: unknown): AST.Program;
    BlockStatement(block: AST.BlockStatement): unknown;
  };
};

/** Handlebars 4 sends the indent before the tag that closes an `else if`. The parser alone would drop it. */
function parseAsVersion4(text: string): AST.Program {
  const control = new WhitespaceControl();
  const visit = control.BlockStatement.bind(control);
  control.BlockStatement = (block) => {
    const strip = visit(block);
    if (block.inverse) Object.assign(block.inverse, { chained: false });
    return strip;
  };
  return control.accept(parser.parseWithoutProcessing(text));
}

export function parseProgram(snippet: Snippet): Parsed {
  const placer = new Placer(snippet);
  const { text } = snippet;
  checkSize(placer);
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), ({ 0: ending, index }) => index + ending.length)];
  const offsetAt = (line: number, column = 0): number => (starts[line - 1] ?? text.length) + column;
  try {
    const program = parseAsVersion4(text);
    const offsetOf = ({ loc }: AST.Node): number => offsetAt(loc.start.line, loc.start.column);
    const rangeOf = (node: AST.Node): Range => [offsetOf(node), offsetAt(node.loc.end.line, node.loc.end.column)];
    return { program, placer, offsetOf, rangeOf };
  } catch (thrown) {
    const fault = thrown as Error & { lineNumber?: number };
    const line = fault.lineNumber ?? Number(/on line (\d+)/.exec(fault.message)?.[1] ?? 1);
    return placer.fail(Math.min(offsetAt(line), text.trimEnd().length), ...explain(fault));
  }
}
