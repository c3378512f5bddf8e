import { hashText } from "../../analysis/targets/target.js";
import type { Book, Prompt } from "../../core/model/book.js";
import type { JudgedEntry, Tag } from "../../core/model/overrides.js";
import type { Project } from "../../repo/project.js";
import { diffTexts, type Hunk } from "../../review/text/hunks.js";
import { findHeir, openHistory } from "./base.js";

export interface EntryStatus extends Pick<JudgedEntry, "kind" | "target" | "state" | "line" | "text"> {
  prompt: string;
  tag: string;
  file: string;
  /** Whether it differs from the text that it was written against. */
  edited: boolean;
  /** Unless it is fresh: that text, the source's today, and what its target is called now. Each is absent if it cannot be found. */
  base?: string;
  source?: string;
  heir?: string;
  /** From `base` to `source`. */
  change?: Hunk["rows"];
}

export function listTags(prompts: readonly Prompt[], name: string | undefined): { prompt: Prompt; tag: Tag }[] {
  return prompts.flatMap((prompt) =>
    (prompt.tags ?? []).filter((tag) => (name ?? tag.name) === tag.name).map((tag) => ({ prompt, tag })),
  );
}

export async function inspectTag(
  project: Project,
  book: Book,
  prompt: Prompt,
  tag: Tag,
  findBase = openHistory(project, book, prompt),
): Promise<EntryStatus[]> {
  const statuses: EntryStatus[] = [];
  for (const entry of tag.entries) {
    const { kind, target, state, line, text } = entry;
    const base = state === "fresh" ? undefined : await findBase(entry);
    const heir = state === "fresh" ? undefined : findHeir(prompt, entry, base);
    const change = base && heir && base.text !== heir.text ? diffTexts(base.text, heir.text) : undefined;
    const edited = hashText(text) !== entry.hash;
    statuses.push({
      prompt: prompt.name,
      tag: tag.name,
      file: tag.file,
      kind,
      target,
      state,
      line,
      text,
      edited,
      base: base?.text,
      source: heir?.text,
      heir: heir?.name,
      change,
    });
  }
  return statuses;
}
