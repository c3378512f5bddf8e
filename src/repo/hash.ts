import { hash } from "node:crypto";
import type { Book, Prompt } from "../core/model/book.js";
import { own } from "../core/model/collections.js";
import { hashContent } from "../core/render/engines.js";

/** The SHA-256 of all that a prompt's output depends on. A broken prompt has no output, so the text of its files stands in. */
export function hashPrompt({ sources }: Book, prompt: Prompt): string {
  if (prompt.errors.length === 0) return hashContent(prompt);
  return hash("sha256", JSON.stringify(prompt.files.map((file) => own(sources, file))));
}

export function hashPrompts(book: Book): Map<string, string> {
  return new Map(book.prompts.map((prompt) => [prompt.name, hashPrompt(book, prompt)]));
}
