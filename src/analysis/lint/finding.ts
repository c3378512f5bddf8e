import type { Book, Prompt } from "../../core/model/book.js";
import type { CheckCode } from "../../core/model/checks.js";
import type { Context } from "../../core/model/context.js";
import type { Details, Diagnostic } from "../../core/model/diagnostic.js";
import { spellFlag, spellResolve } from "../../core/render/command.js";

export interface Finding extends Diagnostic {
  prompt?: string;
  /** The smallest context that shows it, and the command that renders that. */
  context?: Context;
  command?: string;
}

/** A finding, before the settings have given it a severity. */
export interface Flaw extends Details, Pick<Finding, "message" | "prompt" | "context"> {
  code: CheckCode;
  /** The fixture that shows it, in place of a context. */
  fixture?: string;
}

/** What a run of lint looks at. The prompts are free of errors. */
interface Subject {
  book: Book;
  prompts: readonly Prompt[];
  /** Of `book.sources`. */
  files: readonly string[];
}

export interface Check {
  /** It is skipped unless one of these is wanted. */
  codes: CheckCode[];
  run(subject: Subject): Flaw[];
}

/** The `resolve` command that shows a flaw. `place` is where the user is, as flags. */
export function spellCommand(
  book: Book,
  { prompt, context, fixture }: Flaw,
  place: readonly string[],
): string | undefined {
  if (prompt === undefined || !context) return undefined;
  if (fixture !== undefined) return spellResolve(prompt, {}, [...spellFlag("--fixture", fixture), ...place]);
  const hasParams = book.prompts.some(({ name, params }) => name === prompt && params?.length);
  return spellResolve(prompt, context, [...(hasParams ? ["--placeholders"] : []), ...place]);
}

export function unproven(prompt: Prompt, claim: string, place: Details): Flaw {
  return {
    code: "unproven",
    prompt: prompt.name,
    message: `It is unproven that ${claim}: \`${prompt.name}\` has too many contexts to decide.`,
    fix: "Narrow it with `when`, or split the prompt.",
    ...place,
  };
}
