import { createHash } from "node:crypto";
import type { Book, Prompt } from "../model/book.js";
import { own } from "../model/collections.js";
import { describeContent } from "../model/content.js";

/** The SHA-256 of all that a prompt's output depends on. A broken prompt has no output, so the text of its files stands in. */
export function hashPrompt({ sources }: Book, prompt: Prompt): string {
  const content =
    prompt.errors.length > 0 ? JSON.stringify(prompt.files.map((file) => own(sources, file))) : describeContent(prompt);
  return createHash("sha256").update(content).digest("hex");
}

export function hashPrompts(book: Book): Map<string, string> {
  return new Map(book.prompts.map((prompt) => [prompt.name, hashPrompt(book, prompt)]));
}
