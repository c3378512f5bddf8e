import type { Prompt, Settings, SourceEntry } from "../../core/model/book.js";
import { isVerbatim } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { isWithin, pathBelow } from "../../formats/common/paths.js";
import { findNamed } from "../../formats/index.js";
import { attachmentsFolder, matcherOf } from "../../formats/sources/layout.js";

// Following a prompt of an application's own through history, which is mostly older than the settings that name it.

/** The entry of `sources` that a prompt is read by, for its file alone. */
export function findEntry({ sources = [] }: Settings, prompt: Prompt | undefined): SourceEntry | undefined {
  if (!isVerbatim(prompt)) return undefined;
  const { path, keys } = prompt.origin;
  const entry = sources.find((each) => matcherOf(each).hasFile(path) && (!keys || matcherOf(each).hasKey(keys)));
  return entry && { ...entry, files: [path], exclude: undefined, line: undefined };
}

/** For a file that was elsewhere. A root that holds the file is taken to have moved with it. */
export function moveEntry(entry: SourceEntry, from: string, to: string): SourceEntry {
  const move = (root: string): string => {
    const below = `/${pathBelow(root, from)}`;
    return isWithin(root, from) && `/${to}`.endsWith(below) ? to.slice(0, -below.length) || "." : root;
  };
  return { ...entry, files: [to], root: entry.root?.map(move) };
}

/** The paths whose history tells a prompt's, besides its own files. For one that is gone, all that the settings name. */
export function listSourcePaths(settings: Settings, prompt: Prompt | undefined): string[] {
  if (!prompt) return findNamed(settings).folders;
  if (!isVerbatim(prompt)) return [];
  // It may once have included its neighbours, and one batch for them is quicker than a search for each.
  const roots = prompt.key === undefined ? prompt.origin.roots.filter((root) => root !== ".") : [];
  return [...roots, attachmentsFolder(settings, "fixtures"), attachmentsFolder(settings, "overrides")];
}

const wordsOf = (prompt: Prompt): string[] =>
  unique(fragmentsOf(prompt).flatMap(({ body }) => body.match(/\S+/g) ?? []));

/** Of prompts that are gone, the one that this is under a new name. As git does for files, it takes half of the text to be enough. */
export function findForerunner(gone: readonly Prompt[], prompt: Prompt): Prompt | undefined {
  const words = new Set(wordsOf(prompt));
  const scored = gone.map((each) => {
    const theirs = wordsOf(each);
    return { each, share: theirs.filter((word) => words.has(word)).length / Math.max(words.size, theirs.length, 1) };
  });
  return scored.filter(({ share }) => share >= 0.5).sort((a, b) => b.share - a.share)[0]?.each;
}
