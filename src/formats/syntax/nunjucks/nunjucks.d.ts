// Only the parser is used. The compiler, which generates code, is never loaded.
declare module "nunjucks/src/parser.js" {
  type Child =
    "target" | "val" | "key" | "cond" | "body" | "arr" | "name" | "args" | "template" | "left" | "right" | "expr";

  /** Which members a node has depends on its `typename`. */
  export interface Syntax extends Record<Child, Syntax>, Record<"children" | "targets" | "ops", Syntax[]> {
    typename: string;
    /** From 0. */
    lineno?: number;
    colno?: number;
    value: unknown;
    else_?: Syntax | null;
    type: string;
    ignoreMissing?: boolean;
  }

  export interface Parser {
    tokens: { lineno: number };
    parseAsRoot(): Syntax;
  }

  const library: { Parser: new (tokens: unknown) => Parser };
  export default library;
}

declare module "nunjucks/src/lexer.js" {
  const library: { lex(source: string): unknown };
  export default library;
}
