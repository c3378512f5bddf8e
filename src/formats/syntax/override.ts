import type { Prompt } from "../../core/model/book.js";
import { isVerbatim } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { countNewlines } from "../../core/model/rendered.js";
import type { Wording } from "../../core/model/sections.js";
import type { Library } from "../format.js";
import { Linker } from "./link.js";

/** Reads an override as a template like the one that it replaces. What it includes is added to the prompt's files. */
export async function linkOverride(
  library: Library,
  prompt: Prompt,
  wording: Wording,
  like: Wording,
): Promise<Wording> {
  const roots = isVerbatim(prompt) ? prompt.origin.roots : undefined;
  const linker = new Linker(library, roots);
  // An override's text is trimmed, and an application's own is not.
  const start = roots ? like.body.length - like.body.trimStart().length : 0;
  const [lead, trail] = [
    like.body.slice(0, start),
    roots ? like.body.slice(Math.max(like.body.trimEnd().length, start)) : "",
  ];
  const line = wording.line - (wording.flat ? 0 : countNewlines(lead));
  const dialect = { ...like.templates?.[0]?.dialect, headings: false };
  const templates = await linker.link(
    { ...wording, text: lead + wording.body + trail, line, base: like.file, dialect },
    like.templates?.[0]?.literal,
  );
  prompt.files.push(...linker.files);
  if (linker.errors.length > 0) throw new PromptbookError(linker.errors);
  return { ...wording, templates };
}
