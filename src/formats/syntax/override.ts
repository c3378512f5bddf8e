import type { Prompt } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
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
  const linker = new Linker(library);
  const dialect = { ...like.templates?.[0]?.dialect, headings: false };
  const templates = await linker.link({ ...wording, text: wording.body, base: like.file, dialect });
  prompt.files.push(...linker.files);
  if (linker.errors.length > 0) throw new PromptbookError(linker.errors);
  return { ...wording, templates };
}
