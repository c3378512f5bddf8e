import { type Book, emptyBook } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt, matchPrompts } from "../../core/model/find-prompt.js";
import type { Source } from "../../repo/files/source.js";
import { addCodePrompts } from "../../repo/load/code-snapshots.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { ChangeOptions, Project } from "../../repo/project.js";
import { WORK_TREE } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { compareWithProgress } from "./compare.js";
import { type End, parseRange } from "./range.js";
import type { BookDiff, Sides } from "./result.js";
import { findDropped, findUnwatched, listChanged } from "./unwatched.js";

export interface DiffRequest {
  revisions: readonly string[];
  staged?: boolean;
  /** Empty for the whole book. */
  prompts: readonly string[];
  tokens?: boolean;
  onProgress?(done: number, total: number): unknown;
  /** Loads a side that git has no name for, such as a prompt's version. */
  loadOther?(revision: string): Promise<Book | undefined>;
}

export interface DiffReport extends BookDiff {
  from: string;
  to: string;
}

interface Side extends End {
  source?: Source;
  book?: Book;
}

interface Task extends DiffRequest {
  changed: Promise<string[]>;
}

async function openEnd(project: Project, { revision, label }: End, request: DiffRequest): Promise<Side> {
  const book = revision === undefined ? undefined : await request.loadOther?.(revision);
  const source = revision === undefined || book ? undefined : await project.open(revision);
  return { revision, label, book, source };
}

function blameSide({ label }: Side, thrown: unknown): never {
  if (!(thrown instanceof PromptbookError)) throw thrown;
  throw new PromptbookError(thrown.diagnostics.map((item) => ({ ...item, message: `In ${label}: ${item.message}` })));
}

/** Only the prompts whose files differ are read, and those that the user named. */
async function readSides(project: Project, sides: Sides<Side>, queries: string[]): Promise<(Book | undefined)[]> {
  const { before, after } = sides;
  const onBadConfig: ChangeOptions["onBadConfig"] = (side, thrown) => blameSide(sides[side], thrown);
  const states =
    before.source && after.source && (await project.readChange(before.source, after.source, { queries, onBadConfig }));
  const books: (Book | undefined)[] = [];
  for (const [at, side] of [before, after].entries()) {
    const { source } = side;
    const book =
      states?.[at]?.book ?? (source && (await project.read(source).catch((thrown) => blameSide(side, thrown))));
    books.push(source && book ? await addCodePrompts(book, source) : side.book);
  }
  return books;
}

async function compareSides(project: Project, from: Side, to: Side, request: Task): Promise<DiffReport> {
  const queries = request.prompts.map((argument) => toQuery(project, argument));
  const [earlier, after] = (await readSides(project, { before: from, after: to }, queries)) as [Book | undefined, Book];
  const before = earlier ?? emptyBook(after.settings);
  if (before.prompts.length === 0) requirePrompts(after);

  // A prompt that was removed is found on the old side.
  const sideWith = (query: string): Book =>
    matchPrompts(after, query).length === 0 && matchPrompts(before, query).length > 0 ? before : after;
  const only = queries.map((query) => findPrompt(sideWith(query), query).name);
  const { tokens, onProgress } = request;
  const options = {
    only: only.length > 0 ? only : undefined,
    tokens,
    onProgress,
    revision: to.revision === WORK_TREE ? undefined : to.revision,
  };
  const diff = await compareWithProgress(before, after, options);
  if (from.source && to.source) {
    const books = { before, after };
    const gone = new Set(diff.prompts.filter(({ status }) => status === "removed").map(({ name }) => name));
    const dropped = await findDropped(
      before.prompts.filter(({ name }) => gone.has(name)),
      to.source,
      books,
    );
    for (const prompt of diff.prompts) if (dropped.has(prompt.name)) prompt.unwatched = true;
    diff.unwatched = await findUnwatched(
      await request.changed,
      { before: from.source, after: to.source },
      books,
      project.parsed,
    );
  }
  return { from: from.label, to: to.label, ...diff };
}

export async function diffProject(project: Project, request: DiffRequest): Promise<DiffReport> {
  const ends = await parseRange(project.repository, request.revisions, request.staged === true);
  const [from, to] = [await openEnd(project, ends[0], request), await openEnd(project, ends[1], request)];
  const isWhole = request.prompts.length === 0;
  const changed = listChanged(project.repository, { before: isWhole ? from.revision : undefined, after: to.revision });
  // Git works on this while the prompts are read, and a failure is reported where it is awaited.
  changed.catch(() => {});
  return compareSides(project, from, to, { ...request, changed });
}
