import type { Node, Parser } from "web-tree-sitter";
import { LIMITS } from "../../core/model/limits.js";
import { countNewlines } from "../../core/model/rendered.js";
import { openParser } from "../grammars.js";
import { LANGUAGES } from "./index.js";
import type { Language } from "./language.js";
import { Module } from "./tree.js";

/** Why a file, or a part of it, was not parsed. */
export interface Unparsed {
  /** It goes on from "The file". */
  reason: string;
  line: number;
}

export type Parsed<T> = { value: T; unparsed?: Unparsed } | { value?: undefined; unparsed: Unparsed };

/** The parser reports after every hundred steps. Code takes less than one step a character, and recovery from errors can take thousands. */
const REPORTS = { least: 2000, perCharacter: 0.1 };

export function findSizeFault(path: string, text: string): string | undefined {
  if (text.length > LIMITS.codeCharacters) return `has more than ${LIMITS.codeCharacters / 1e6} million characters`;
  const isDense = text.length > 1000 * (countNewlines(text) + 1) && text.split(/[;{}]/).length > text.length / 100;
  return /\.min\.\w+$/.test(path) || (text.length > 10_000 && isDense) ? "is minified" : undefined;
}

function listErrors(root: Node): Node[] {
  const errors: Node[] = [];
  for (const waiting = [root]; waiting.length > 0; ) {
    const node = waiting.pop() as Node;
    if (node.isError || node.isMissing) errors.push(node);
    else for (const child of node.children.toReversed()) if (child.hasError) waiting.push(child);
  }
  return errors;
}

/** Beyond this many characters, an error has swallowed whole definitions. */
const MAX_ERROR = 2000;

/** Grammars lack some rare forms, and pass over them. But a quote that is missing or left over turns code into text, or text into code. */
function spoilsStrings(error: Node): boolean {
  const isQuote = ({ type }: Node): boolean => /^(?:["'`]+|string_(?:start|end)|heredoc_\w+)$/.test(type);
  return isQuote(error) || error.children.some(isQuote) || error.endIndex - error.startIndex > MAX_ERROR;
}

/** Parses the text of one file, and gives what `read` makes of it. No code is run. */
export type Parse = <T>(content: string, read: (module: Module) => T) => Parsed<T>;

/** Loads the language and the grammar that a file needs. */
export async function openCode(path: string, languageName: string): Promise<Parse> {
  const { language } = await (LANGUAGES[languageName] as (typeof LANGUAGES)[string]).open();
  const parser = await openParser(language.grammarFor(path));
  return (content, read) => parseWith(parser, { path, language, languageName }, content, read);
}

function parseWith<T>(
  parser: Parser,
  { path, language, languageName }: { path: string; language: Language; languageName: string },
  content: string,
  read: (module: Module) => T,
): Parsed<T> {
  const extract = language.extract?.(content);
  if (language.extract && !extract) return { unparsed: { reason: `is not a valid ${languageName}`, line: 1 } };
  const text = extract?.text ?? content;
  const fault = findSizeFault(path, text);
  if (fault) return { unparsed: { reason: fault, line: 1 } };

  let reports = REPORTS.least + text.length * REPORTS.perCharacter;
  const tree = parser.parse(text, null, { progressCallback: () => --reports < 0 });
  if (!tree) {
    parser.reset();
    return { unparsed: { reason: "takes too long to parse", line: 1 } };
  }
  try {
    const module = new Module(path, text, language, tree.rootNode, extract?.lines);
    const errors = tree.rootNode.hasError ? listErrors(tree.rootNode) : [];
    const fatal = errors.find(spoilsStrings);
    const first = fatal ?? errors[0];
    const unparsed = first && { reason: "has a syntax error", line: module.lineAt(first.startIndex) };
    return fatal && unparsed ? { unparsed } : { value: read(module), unparsed };
  } catch (thrown) {
    // The call stack is full.
    if (thrown instanceof RangeError) return { unparsed: { reason: "nests too deeply", line: 1 } };
    throw thrown;
  } finally {
    tree.delete();
  }
}
