import type { Part } from "./literal.js";
import type { Code, Kind } from "./tree.js";

/** What the tree does with a node that only holds others. */
export type Wrapper =
  /** It is replaced by its child, if it has just one: parentheses, `await`. */
  | "group"
  /** It is replaced by its first child: `x as T`. */
  | "cast"
  /** It is replaced by all its children: a list of arguments. */
  | "spliced"
  | "comment"
  | "ignored";

/** The code in a file that also holds other things. */
export interface Extract {
  text: string;
  /** For each line of `text`, its line in the file. */
  lines: number[];
}

/** All that the reader knows of one language. */
export interface Language {
  /** The name of the grammar for a file. */
  grammarFor(path: string): string;
  /** For each kind, the grammar's types of node, with spaces between. The rest are of the kind `other`. */
  kinds: Partial<Record<Kind | Wrapper, string>>;
  /** For a node whose type does not tell its kind. */
  refine?(node: Code): Kind | Wrapper | undefined;
  /** What a node of the kind `string` or `doc` says. */
  readString(node: Code): Part[];
  /** Set if a block's value is its last expression. */
  returnsLast?: boolean;
  /** The operators that join two strings. By default, `+`. */
  joiners?: readonly string[];
  /** Set if a format string has `{}` for a value. Otherwise it has `%s`. */
  formatsWithBraces?: boolean;
  /** Set if its usual `dedent` also trims the ends. */
  dedentTrims?: boolean;
  /** Set if a capital letter does not mark a call as making an object. */
  capitalisesFunctions?: boolean;
  /** Set if `append` adds to a text, and not to a list of parts. */
  joinsOnAppend?: boolean;
  /** For a language that keeps tests at the end of the file that they test: what starts them. */
  testsStart?: RegExp;
  /** Set if a comment can embed files. It gives their patterns. */
  readEmbedded?(comment: string): string[];
  /** Undefined if the file is not of the expected form. */
  extract?(text: string): Extract | undefined;
}
