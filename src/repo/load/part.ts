// Reads the prompts that a question is about, in any mix of formats, and as little else as it can.

import type { Book } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import type { Memo } from "../../formats/common/memo.js";
import { toKey } from "../../formats/ties.js";
import type { Catalog, CatalogFile } from "./catalog.js";
import { describeLayout } from "./catalog.js";
import type { OnProgress } from "./load.js";
import { BookReader } from "./load.js";
import { Selection } from "./selection.js";

export interface Question {
  /** As a user names them. If one means no prompt, the answer is the whole book, from which to suggest another. */
  queries?: readonly string[];
  /** Full names, which may be of no prompt. */
  names?: readonly string[];
  /** Also the prompts that these files may reach, with the files that differ between the catalogs. */
  changed?: readonly CatalogFile[];
}

/** The messages of these suggest a prompt, and so draw on all the names. */
const SUGGESTING = new Set(["stray-fixture", "stray-override", "bad-step"]);

function needsAll({ diagnostics }: Book): boolean {
  return diagnostics.some(
    ({ code, message }) => SUGGESTING.has(code) || (code === "ignored-file" && message.includes("names a prompt")),
  );
}

async function select(
  selection: Selection,
  catalogs: readonly Catalog[],
  { queries = [], names = [], changed }: Question,
): Promise<void> {
  const reach = changed ? await selection.findReach([...changed, ...selection.changed]) : [];
  const expected = catalogs.flatMap(({ settings }) =>
    settings.expect.flatMap(({ always, never }) => [...always, ...never]),
  );
  await selection.add(
    [
      ...reach,
      ...(await selection.findMeant(queries)),
      ...(changed ? catalogs.flatMap((each) => selection.findAnyPrompt(each)) : []),
    ],
    [...names.map((name) => toKey("prompt", name)), ...expected.map((id) => toKey("fragment", id))],
  );
  if (changed) await selection.addCandidates(catalogs.at(-1) as Catalog);
}

/** A book for each catalog, with the same prompts in each as far as it has them. Without a question, they are whole. */
export async function readBooks(
  catalogs: readonly Catalog[],
  memo: Memo,
  question?: Question,
  watch?: () => OnProgress,
): Promise<Book[]> {
  const open = (): BookReader[] => catalogs.map((catalog) => new BookReader(catalog, memo));
  const readEach = async (readers: readonly BookReader[], part?: ReadonlySet<CatalogFile>): Promise<Book[]> => {
    const books: Book[] = [];
    for (const reader of readers) books.push(await reader.read(part, watch?.()));
    return books;
  };
  const readers = open();
  if (!question || (catalogs.length > 1 && unique(await Promise.all(catalogs.map(describeLayout))).length > 1))
    return readEach(readers);

  const selection = await Selection.open(readers, memo);
  await select(selection, catalogs, question);
  const books = await readEach(readers, selection.files);
  const isAnswered =
    (question.queries ?? []).every((query) => books.some((book) => matchPrompts(book, query).length > 0)) &&
    books.every((book) => !needsAll(book) && (book.prompts.length > 0 || !question.changed));
  const isWhole = catalogs.every((catalog) => catalog.owned.every((file) => selection.files.has(file)));
  return isAnswered || isWhole ? books : readEach(open());
}
