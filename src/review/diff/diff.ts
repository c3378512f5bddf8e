import { type Book, emptyBook } from "../../core/model/book.js";
import { sortBy } from "../../core/model/collections.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt, matchPrompts } from "../../core/model/find-prompt.js";
import { CONFIG_FILE, readConfig } from "../../formats/config.js";
import { hasBook } from "../../repo/discovery/book.js";
import { openRevision, type Revision } from "../../repo/discovery/revision.js";
import type { Source } from "../../repo/files/source.js";
import { exists } from "../../repo/files/write.js";
import { requireCommit } from "../../repo/git/revisions.js";
import { addCodePrompts } from "../../repo/load/code-snapshots.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { ChangeOptions, Project } from "../../repo/project.js";
import { INDEX, WORK_TREE } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { surveyChange } from "../prose/survey.js";
import { findDropped, listUnwatched } from "../prose/unwatched.js";
import { compareWithProgress, findEditedFiles } from "./compare.js";
import { findNamedInCode } from "./partials.js";
import { type End, parseRange } from "./range.js";
import type { BookDiff, Sides } from "./result.js";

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
  commit?: string;
}

async function openEnd(project: Project, end: End, request: DiffRequest): Promise<Side> {
  const { revision } = end;
  const book = revision === undefined ? undefined : await request.loadOther?.(revision);
  if (revision === undefined || book) return { ...end, book };
  if (revision === WORK_TREE || revision === INDEX) return { ...end, source: await project.open(revision) };
  const commit = await requireCommit(project.repository, revision);
  return { ...end, commit, source: await project.openCommit(commit) };
}

function blameSide({ label }: Side, thrown: unknown): never {
  if (!(thrown instanceof PromptbookError)) throw thrown;
  throw new PromptbookError(thrown.diagnostics.map((item) => ({ ...item, message: `In ${label}: ${item.message}` })));
}

/** Only the prompts whose files differ are read, and those that the user named. */
async function readSides(project: Project, sides: Sides<Side>, queries: string[]): Promise<Sides<Book>> {
  const { before, after } = sides;
  const onBadConfig: ChangeOptions["onBadConfig"] = (side, thrown) => blameSide(sides[side], thrown);
  const states =
    before.source &&
    after.source &&
    (await project.readChange(before.source, after.source, { queries, onBadConfig, mayBeEmpty: queries.length === 0 }));
  const books: (Book | undefined)[] = [];
  for (const [at, side] of [before, after].entries()) {
    const { source } = side;
    const book =
      states?.[at]?.book ?? (source && (await project.read(source).catch((thrown) => blameSide(side, thrown))));
    books.push(source && book ? await addCodePrompts(book, source) : side.book);
  }
  const [earlier, later] = books as [Book | undefined, Book];
  return { before: earlier ?? emptyBook(later.settings), after: later };
}

/** A prompt that was removed is found on the old side. */
function findNames({ before, after }: Sides<Book>, queries: readonly string[]): string[] {
  const sideWith = (query: string): Book =>
    matchPrompts(after, query).length === 0 && matchPrompts(before, query).length > 0 ? before : after;
  if (before.prompts.length === 0) requirePrompts(after);
  return queries.map((query) => findPrompt(sideWith(query), query).name);
}

async function compareNamed(project: Project, sides: Sides<Side>, request: DiffRequest): Promise<BookDiff> {
  const queries = request.prompts.map((argument) => toQuery(project, argument));
  const books = await readSides(project, sides, queries);
  return compare(project, books, sides, request, findNames(books, queries));
}

async function compare(
  project: Project,
  books: Sides<Book>,
  sides: Sides<Side>,
  request: DiffRequest,
  only?: string[],
): Promise<BookDiff> {
  const { tokens, onProgress } = request;
  const { revision, source } = sides.after;
  const namedInCode = await findNamedInCode(
    toRevision(project, sides.after),
    books,
    findEditedFiles(books.before, books.after),
  );
  const options = { only, tokens, onProgress, namedInCode, revision: revision === WORK_TREE ? undefined : revision };
  const diff = await compareWithProgress(books.before, books.after, options);
  const gone = new Set(diff.prompts.filter(({ status }) => status === "removed").map(({ name }) => name));
  const removed = books.before.prompts.filter(({ name }) => gone.has(name));
  const dropped = source && books.after.settings.sources && (await findDropped(removed, source, books));
  for (const prompt of diff.prompts)
    if (dropped?.has(prompt.name)) Object.assign(prompt, { unwatched: true, preview: undefined, rows: undefined });
  return diff;
}

function toRevision(project: Project, { revision, source, commit }: Side): Revision {
  if (!source) return openRevision(project.openTree(new Map()), undefined, "index");
  return openRevision(source, project.repository, commit ? { commit } : revision === INDEX ? "index" : "work tree");
}

function joinBooks(a: Book, b: Book): Book {
  return {
    ...a,
    prompts: sortBy([...a.prompts, ...b.prompts], ({ name }) => name),
    sources: { ...a.sources, ...b.sources },
    diagnostics: [...a.diagnostics, ...b.diagnostics],
  };
}

/** What the settings name is compared first. Then every other changed file is looked at. */
async function compareWhole(project: Project, sides: Sides<Side>, request: DiffRequest): Promise<BookDiff> {
  const [before, after] = [toRevision(project, sides.before), toRevision(project, sides.after)];
  const listing = project.listChanged(before.source, after.source);
  // Git works on this while the prompts are read, and a failure is reported where it is awaited.
  listing.catch(() => {});
  const hasSettings = async ({ source }: Revision): Promise<boolean> => (await source.list(CONFIG_FILE)).length > 0;
  const isSetUp =
    (await hasSettings(after)) ||
    (await hasSettings(before)) ||
    (await hasBook(after, listing)) ||
    (await hasBook(before, listing));
  const none = emptyBook({ ...readConfig("{}"), promptsDir: "." });
  // A revision from before the set-up is read with today's settings too.
  const read =
    isSetUp || exists(project.root, CONFIG_FILE)
      ? await readSides(project.withoutDiscovery(), sides, [])
      : { before: none, after: none };
  const withSamples = async (book: Book, { source }: Revision): Promise<Book> =>
    read.after === none ? addCodePrompts(book, source) : book;
  const books = { before: await withSamples(read.before, before), after: await withSamples(read.after, after) };
  const { found, watched, discovery, ...prose } = await surveyChange(project, { before, after }, await listing, books);
  if (!isSetUp) {
    const joined = { before: joinBooks(watched.before, found.before), after: joinBooks(watched.after, found.after) };
    const diff = await compare(project, joined, sides, request);
    if (diff.prompts.length > 0)
      project.onDiscovery?.({ guesses: discovery?.guesses ?? [], warnings: discovery?.warnings ?? [] });
    return { ...diff, ...prose };
  }
  const diff = await compare(project, watched, sides, request);
  const rest = await compare(project, found, sides, { ...request, onProgress: undefined });
  if (rest.prompts.length === 0) return { ...diff, ...prose };
  return { ...diff, ...prose, notWatched: rest, unwatched: listUnwatched(rest, found, watched) };
}

export async function diffProject(project: Project, request: DiffRequest): Promise<DiffReport> {
  const ends = await parseRange(project.repository, request.revisions, request.staged === true);
  const [before, after] = await Promise.all([openEnd(project, ends[0], request), openEnd(project, ends[1], request)]);
  const diff = await (request.prompts.length > 0 ? compareNamed : compareWhole)(project, { before, after }, request);
  return { from: before.label, to: after.label, ...diff };
}
