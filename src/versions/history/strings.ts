import type { Book, Prompt } from "../../core/model/book.js";
import { isInCode, isVerbatim } from "../../core/model/book.js";
import { groupBy, own, sameItems } from "../../core/model/collections.js";
import { copyString } from "../../formats/sources/write.js";
import { identifyPrompt } from "../../repo/hash.js";

/**
 * For each file of settings that has edits besides those to the wanted prompts in it: HEAD's text with only those. A file in
 * which one of them is new or gone is not split, and so is not among these.
 */
export function takeStrings(head: Book, work: Book, named: readonly string[]): Map<string, string> {
  const parts = new Map<string, string>();
  const isKeyed = (prompt: Prompt): boolean => prompt.key !== undefined && !isInCode(prompt);
  const committed = groupBy(head.prompts.filter(isKeyed), ({ file }) => file);
  for (const [file, prompts] of groupBy(work.prompts.filter(isKeyed), ({ file }) => file)) {
    const [old, fresh, before] = [own(head.sources, file), own(work.sources, file), committed.get(file)];
    if (old === undefined || fresh === undefined || old === fresh || !before) continue;
    const isWanted = ({ name }: Prompt): boolean => named.length === 0 || named.includes(name);
    const [then, now] = [before, prompts].map((some) => some.filter(isWanted).map(({ name }) => name));
    const isIncluded = work.prompts.some((other) => other.file !== file && other.files.includes(file));
    if (isIncluded || !sameItems(then ?? [], now ?? [])) continue;
    let text: string | undefined = old;
    for (const prompt of prompts.filter(isWanted)) {
      const keys = (isVerbatim(prompt) && prompt.origin.keys) || [];
      const earlier = before.find(({ name }) => name === prompt.name) as Prompt;
      if (text !== undefined && identifyPrompt(head, earlier) !== identifyPrompt(work, prompt))
        text = copyString(text, file, keys, { text: fresh, file, keys });
    }
    if (text !== undefined && text !== fresh) parts.set(file, text);
  }
  return parts;
}
