// The tree of `@handlebars/parser`. Its own declarations do not resolve as ES modules, and mark nothing as optional.

export interface Node {
  type: string;
  loc: Record<"start" | "end", { line: number; column: number }>;
}

export interface Program extends Node {
  body: Node[];
  blockParams?: string[];
}

export interface PathExpression extends Node {
  /** It starts with `@`. */
  data: boolean;
  /** How many `../` it has. */
  depth: number;
  parts: (string | Node)[];
  original: string;
}

export interface Literal extends Node {
  value?: string | number | boolean | null;
  original: unknown;
}

export interface Arguments extends Node {
  params: Node[];
  hash?: { pairs: { key: string; value: Node }[] };
}

/** A tag or a subexpression. */
export interface Call extends Arguments {
  path: Node;
}

export interface MustacheStatement extends Call {
  escaped: boolean;
}

export interface BlockStatement extends Call {
  program?: Program;
  inverse?: Program;
}

export interface PartialStatement extends Arguments {
  name: Node;
  /** Of a partial that stands alone on its line. */
  indent?: string;
  /** Of `{{#> name}}`. */
  program?: Program;
}

export interface ContentStatement extends Node {
  original: string;
  /** What `~` and the tags that stand alone leave of it. */
  value: string;
}
