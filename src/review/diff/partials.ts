// A template that others include or extend is a prompt too, but reports count it only if it is also sent by itself.

import { type Book, isVerbatim, type Prompt } from "../../core/model/book.js";
import { baseName } from "../../formats/common/paths.js";
import { findReasonInPath } from "../../formats/source-code/evidence/places.js";
import { LANGUAGES } from "../../formats/source-code/index.js";
import type { Revision } from "../../repo/discovery/revision.js";
import type { Sides } from "./result.js";

/** Those among some prompts that another of them includes, and that have no fixture. */
function listIncluded(prompts: readonly Prompt[]): Prompt[] {
  const templates = prompts.filter(isVerbatim);
  const included = new Set(
    templates.flatMap(({ file, files, errors }) => (errors.length > 0 ? [] : files.filter((each) => each !== file))),
  );
  return templates.filter(
    ({ file, key, fixtures }) => key === undefined && fixtures.length === 0 && included.has(file),
  );
}

/** The included templates that code names, by the file's name or by a string that is that name without its ending. */
export async function findNamedInCode(
  revision: Revision,
  books: Sides<Book>,
  editedFiles: readonly string[],
): Promise<Set<string>> {
  const edited = new Set(editedFiles);
  const isReached = ({ files }: Prompt): boolean => files.some((file) => edited.has(file));
  const files = listIncluded(books.after.prompts.filter(isReached)).map(({ file }) => file);
  const wordsOf = (file: string): string[] => {
    const stem = baseName(file).replace(/\..*/, "");
    return [baseName(file), `"${stem}"`, `'${stem}'`];
  };
  if (files.length === 0) return new Set();
  const endings = Object.values(LANGUAGES).flatMap((language) => language.endings);
  const found = [...(await revision.search(endings, files.flatMap(wordsOf)))].filter(
    ([path]) => !findReasonInPath(path),
  );
  const isNamed = (file: string, text: string): boolean =>
    wordsOf(file).some((word) =>
      text
        .split(word)
        .slice(0, -1)
        .some((before) => !/[\w-]$/.test(before) || /^["']/.test(word)),
    );
  return new Set(files.filter((file) => found.some(([, text]) => isNamed(file, text))));
}

/** The names of the partials among the prompts that are compared. */
export function findPartials(
  pairs: readonly [name: string, prompts: Partial<Sides<Prompt>>][],
  namedInCode: ReadonlySet<string> = new Set(),
): Set<string> {
  const included = new Set([
    ...listIncluded(pairs.flatMap(([, { before }]) => before ?? [])),
    ...listIncluded(pairs.flatMap(([, { after }]) => after ?? [])),
  ]);
  const partials = pairs.filter(
    ([, { before, after = before }]) => after && included.has(after) && !namedInCode.has(after.file),
  );
  // Prompts that all include each other are each sent.
  return new Set(partials.length < pairs.length ? partials.map(([name]) => name) : []);
}
