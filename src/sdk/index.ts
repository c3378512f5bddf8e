import type { Book as LoadedBook } from "../core/model/book.js";
import type { Context } from "../core/model/context.js";
import type { Diagnostic } from "../core/model/diagnostic.js";
import { findPrompt } from "../core/model/find-prompt.js";
import { type Choices, withChoices } from "../core/model/params.js";
import type { Rendered } from "../core/model/rendered.js";
import { render } from "../core/render/engines.js";
import { requirePrompts } from "../repo/load/load.js";
import { Project } from "../repo/project.js";

export type { Context } from "../core/model/context.js";
export { type Diagnostic, PromptbookError } from "../core/model/diagnostic.js";
export type { Message, Rendered, Span, Trace } from "../core/model/rendered.js";

/** A loaded book. It is plain data and survives JSON; what it holds beyond these fields is private. */
export interface Book {
  readonly prompts: readonly { readonly name: string; readonly file: string; readonly files: readonly string[] }[];
  /** The problems found while reading. A broken file stops only the prompts that depend on it. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads the project at or above `dir`, from the work tree or, with `rev`, from a git revision. */
export async function loadBook(dir = ".", options: { rev?: string } = {}): Promise<Book> {
  return requirePrompts(await new Project(dir).load(options.rev));
}

export interface ResolveOptions extends Choices {
  /** Throw on a hole, instead of noting it in the trace. */
  strict?: boolean;
  /** For parameters that have neither a value nor a default of their own. */
  defaults?: Context;
}

/** Renders one prompt of a book from `loadBook`. */
export function resolve(book: Book, prompt: string, context: Context = {}, options: ResolveOptions = {}): Rendered {
  const { strict, defaults } = options;
  return render(findPrompt(book as LoadedBook, prompt), withChoices(context, options), { strict, defaults });
}
