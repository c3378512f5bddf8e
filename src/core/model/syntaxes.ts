import type { Dialect } from "./template.js";

export type Syntax = NonNullable<Dialect["syntax"]> | "nunjucks";

/** What the same tree means in one syntax. */
export interface SyntaxRules {
  /** The machine that gives its values their meaning. */
  values: "nunjucks" | "python" | "handlebars";
  /**
   * True for Jinja's scoping: `set` never reaches out of a loop, and a macro is a value that sees the place of its definition. False for
   * Nunjucks's: `set` changes the variable outside the loop, and a macro is known everywhere and sees only the top level.
   */
  isLexical: boolean;
  /** Whether an author can define variables and macros. Otherwise the parser has already worked out what each name means. */
  hasDefinitions: boolean;
}

const SYNTAXES: Readonly<Record<Syntax, SyntaxRules>> = {
  nunjucks: { values: "nunjucks", isLexical: false, hasDefinitions: true },
  jinja: { values: "python", isLexical: true, hasDefinitions: true },
  "python-format": { values: "python", isLexical: true, hasDefinitions: false },
  handlebars: { values: "handlebars", isLexical: true, hasDefinitions: false },
};

export function syntaxOf({ syntax }: Dialect): Syntax {
  return syntax ?? "nunjucks";
}

export function rulesOf(dialect: Dialect): SyntaxRules {
  return SYNTAXES[syntaxOf(dialect)];
}
