import type { Book, Prompt } from "../../core/model/book.js";
import { isVerbatim } from "../../core/model/book.js";
import { own, unique } from "../../core/model/collections.js";
import { findNamed } from "../../formats/index.js";
import type { Source } from "../../repo/files/source.js";
import { findEditedFiles } from "../diff/compare.js";
import type { BookDiff, Sides } from "../diff/result.js";

/** The files that hold these changed prompts. Where other strings of a file are watched, each key is named. */
export function listUnwatched({ prompts }: BookDiff, found: Sides<Book>, watched: Sides<Book>): string[] {
  const changed = new Set(prompts.map(({ name }) => name));
  const partly = new Set([...watched.before.prompts, ...watched.after.prompts].map(({ file }) => file));
  const edited = new Set(findEditedFiles(found.before, found.after));
  return unique(
    [...found.before.prompts, ...found.after.prompts]
      .filter(({ name }) => changed.has(name))
      .flatMap(({ file, files, key }) =>
        partly.has(file) ? `${file}#${key}` : files.filter((each) => edited.has(each)),
      ),
  ).sort();
}

/** Of the prompts that are gone, those whose file is still there and that only the settings dropped. */
export async function findDropped(
  removed: readonly Prompt[],
  source: Source,
  books: Sides<Book>,
): Promise<Set<string>> {
  const candidates = removed.filter(isVerbatim);
  const contents = await source.read(unique(candidates.map(({ file }) => file)));
  const { has } = findNamed(books.after.settings);
  const isDropped = ({ file }: Prompt): boolean =>
    typeof contents.get(file) === "string" && (!has(file) || contents.get(file) === own(books.before.sources, file));
  return new Set(candidates.filter(isDropped).map(({ name }) => name));
}
