// The last step of finding what a change reaches. The index has picked the prompts that it may reach, and now that they are read,
// each lists the files that it does depend on.

import { type Book, inputsOf, type Prompt } from "../../core/model/book.js";
import { sameItems, unique } from "../../core/model/collections.js";
import { describeContent } from "../../core/model/content.js";
import { CONFIG_FILE } from "../../formats/config.js";

export function hasChanged(files: readonly string[], changed: ReadonlySet<string>): boolean {
  return files.some((file) => changed.has(file));
}

/** Whether the prompt itself is as it was, whatever became of its fixtures. The settings can change how the same files are read. */
export function isUntouched(before: Prompt, after: Prompt, changed: ReadonlySet<string>): boolean {
  return (
    before.name === after.name &&
    sameItems(before.files, after.files) &&
    !hasChanged(after.files, changed) &&
    (!changed.has(CONFIG_FILE) || describeContent(before) === describeContent(after))
  );
}

/** The names of the prompts, on either side, that may differ because these files do. */
export function listReached(before: Book, after: Book, changed: ReadonlySet<string>): Set<string> {
  const [old, fresh] = [before, after].map(({ prompts }) => new Map(prompts.map((prompt) => [prompt.name, prompt])));
  const isReached = (name: string): boolean => {
    const [was, is] = [old?.get(name), fresh?.get(name)];
    if (!was || !is || was.errors.length !== is.errors.length) return true;
    const inputs = inputsOf(is);
    return !sameItems(inputsOf(was), inputs) || hasChanged(inputs, changed) || !isUntouched(was, is, changed);
  };
  return new Set(unique([...before.prompts, ...after.prompts].map(({ name }) => name)).filter(isReached));
}
