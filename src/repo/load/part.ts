// Reads the prompts that a question is about, in any mix of formats, and as little else as it can.

import type { Book } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import type { Memo } from "../../formats/common/memo.js";
import { toKey } from "../../formats/ties.js";
import type { Change } from "../reach/changes.js";
import { ReachIndex } from "../reach/reach-index.js";
import type { Summaries } from "../reach/summaries.js";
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
  /** Also the prompts that this may reach, with the files that differ between the catalogs. */
  change?: Change;
  /** A change that reaches no prompt may then give empty books. Otherwise they are empty only if the project is. */
  mayBeEmpty?: boolean;
}

/** What the readings of one project share. */
export interface Shared {
  memo: Memo;
  summaries?: Summaries;
  watch?(): OnProgress;
}

/** The messages of these suggest a prompt, and so draw on all the names. */
const SUGGESTING = new Set(["stray-fixture", "stray-override", "bad-step"]);

function needsAll({ diagnostics }: Book): boolean {
  return diagnostics.some(
    ({ code, message }) => SUGGESTING.has(code) || (code === "ignored-file" && message.includes("names a prompt")),
  );
}

async function select(index: ReachIndex, catalogs: readonly Catalog[], question: Question): Promise<Selection> {
  const { queries = [], names = [], change, mayBeEmpty } = question;
  const selection = new Selection(index);
  const expected = catalogs.flatMap(({ settings }) =>
    settings.expect.flatMap(({ always, never }) => [...always, ...never]),
  );
  // The key of a prompt may hold a slash, and the name before it is that of its file.
  const prompts = unique([...names, ...names.map((name) => name.replace(/#[^#]*$/, ""))]);
  await selection.add(
    [...(change ? await index.follow(change) : []), ...(await selection.findMeant(queries))],
    [...prompts.map((name) => toKey("prompt", name)), ...expected.map((id) => toKey("fragment", id))],
  );
  if (!change) return selection;
  for (const catalog of catalogs) if (!mayBeEmpty || catalog.files.length > 0) await selection.addAnyPrompt(catalog);
  await selection.addIncludersOfTables();
  await selection.addCandidates();
  return selection;
}

/** The unchanged files that only one of two books has read. They would look edited, although in the whole both may have read them. */
function listOneSided([old, fresh]: readonly Book[], { change }: Question): string[] {
  if (!old || !fresh) return [];
  const changed = new Set(change?.paths);
  const onlyIn = (book: Book, other: Book): string[] =>
    Object.keys(book.sources).filter((file) => !Object.hasOwn(other.sources, file) && !changed.has(file));
  return onlyIn(old, fresh).concat(onlyIn(fresh, old));
}

/**
 * A file looks like a stray in a part that lacks the prompts which include it. That does no harm where it looks so on both sides, since
 * only new warnings are reported.
 */
function hasOtherStrays(books: readonly Book[]): boolean {
  const [fresh, old] = books.toReversed().map(({ strays = [] }) => strays.join("\0"));
  return old !== undefined && fresh !== old;
}

/** A book for each catalog, with the same prompts in each as far as it has them. Without a question, they are whole. */
export async function readBooks(
  catalogs: readonly Catalog[],
  { memo, summaries, watch }: Shared,
  question?: Question,
): Promise<Book[]> {
  const open = (): BookReader[] => catalogs.map((catalog) => new BookReader(catalog, memo));
  const readEach = async (readers: readonly BookReader[], part?: ReadonlySet<CatalogFile>): Promise<Book[]> => {
    const books: Book[] = [];
    // The newest is first, since it may be on disk, which spares asking git for what they share.
    for (const reader of readers.toReversed()) books.unshift(await reader.read(part, watch?.()));
    return books;
  };
  const readers = open();
  if (!question || (catalogs.length > 1 && unique(await Promise.all(catalogs.map(describeLayout))).length > 1))
    return readEach(readers);

  const index = await ReachIndex.open(readers, memo, summaries);
  const selection = await select(index, catalogs, question);
  const part = selection.files;
  let books = await readEach(readers, part);
  const [size, oneSided] = [part.size, listOneSided(books, question)];
  await selection.addReaders(oneSided);
  if (part.size > size) books = await readEach(open(), part);
  index.save();
  const isAnswered =
    (question.queries ?? []).every((query) => books.some((book) => matchPrompts(book, query).length > 0)) &&
    books.every((book) => !needsAll(book) && (book.prompts.length > 0 || !question.change || question.mayBeEmpty)) &&
    !hasOtherStrays(books);
  const isWhole = (): boolean => catalogs.every((catalog) => catalog.owned.every((file) => part.has(file)));
  return isAnswered || isWhole() ? books : readEach(open());
}
