import { type Book, emptyBook } from "../model/book.js";
import { PromptbookError } from "../model/diagnostic.js";
import { findPrompt, matchPrompts } from "../model/find-prompt.js";
import { addCodePrompts } from "../store/code-snapshots.js";
import { requirePrompts } from "../store/load.js";
import type { Project } from "../store/project.js";
import { toQuery } from "../store/request.js";
import { compareBooks } from "./compare.js";
import { type End, parseRange } from "./range.js";
import type { BookDiff } from "./result.js";

export interface DiffRequest {
  revisions: readonly string[];
  staged?: boolean;
  /** Empty for the whole book. */
  prompts: readonly string[];
  tokens?: boolean;
  /** Loads a side that git has no name for, such as a prompt's version. */
  loadOther?(revision: string): Promise<Book | undefined>;
}

export interface DiffReport extends BookDiff {
  from: string;
  to: string;
}

async function loadEnd(project: Project, { revision, label }: End, request: DiffRequest): Promise<Book | undefined> {
  if (revision === undefined) return undefined;
  const other = await request.loadOther?.(revision);
  if (other) return other;
  const source = await project.open(revision);
  try {
    return await addCodePrompts(await project.read(source), source);
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    throw new PromptbookError(thrown.diagnostics.map((item) => ({ ...item, message: `In ${label}: ${item.message}` })));
  }
}

export async function diffProject(project: Project, request: DiffRequest): Promise<DiffReport> {
  const [from, to] = await parseRange(project.repository, request.revisions, request.staged === true);
  const earlier = await loadEnd(project, from, request);
  const after = (await loadEnd(project, to, request)) as Book;
  const before = earlier ?? emptyBook(after.settings);
  if (before.prompts.length === 0) requirePrompts(after);

  // A prompt that was removed is found on the old side.
  const sideWith = (query: string): Book =>
    matchPrompts(after, query).length === 0 && matchPrompts(before, query).length > 0 ? before : after;
  const only = request.prompts
    .map((argument) => toQuery(project, argument))
    .map((query) => findPrompt(sideWith(query), query).name);
  return {
    from: from.label,
    to: to.label,
    ...compareBooks(before, after, { only: only.length > 0 ? only : undefined, tokens: request.tokens }),
  };
}
