import { lintBook } from "../../analysis/lint/lint.js";
import type { Book } from "../../core/model/book.js";
import { type Diagnostic, findNew, isError, PromptbookError } from "../../core/model/diagnostic.js";
import { listCommit } from "../../repo/git/objects.js";
import { findRepository } from "../../repo/git/repository.js";
import { findCommit, requireMergeBase } from "../../repo/git/revisions.js";
import type { Project } from "../../repo/project.js";
import { findBase } from "./event.js";

/** Of errors, and again of warnings, GitHub marks this many in a step. The rest are in the log only. */
const MARKED = 10;

/** What lint found before the pull request. A book that did not load then had no findings. */
export async function lintBase(project: Project, base: string): Promise<Diagnostic[]> {
  const book = await project.load(base).catch((thrown): Book | undefined => {
    if (thrown instanceof PromptbookError) return undefined;
    throw thrown;
  });
  return book ? lintBook(book) : [];
}

/** Those in files that the pull request changes come first, and on either side of that, those that it brings. */
export async function rank(project: Project, base: string, findings: Diagnostic[]): Promise<Diagnostic[]> {
  const errors = findings.filter(isError).length;
  // One warning is kept free, for a comment that fails.
  if (Math.max(errors, findings.length - errors + 1) <= MARKED) return findings;
  const [before, after] = [await listCommit(project.repository, base), await listCommit(project.repository, "HEAD")];
  const brought = new Set(findNew(await lintBase(project, base), findings));
  const isChanged = ({ file = "" }: Diagnostic): boolean => before.get(file)?.oid !== after.get(file)?.oid;
  const weigh = (finding: Diagnostic): number => 2 * Number(isChanged(finding)) + Number(brought.has(finding));
  return findings.toSorted((a, b) => weigh(b) - weigh(a));
}

/** Ranks against the pull request's base or, failing that, the commit before. A checkout that holds neither keeps the order. */
export async function rankForJob(
  project: Project,
  findings: Diagnostic[],
  env: NodeJS.ProcessEnv,
): Promise<Diagnostic[]> {
  const repository = findRepository(project.root);
  if (!repository) return findings;
  const base = await findBase(repository, env)
    .then((revision) => requireMergeBase(repository, revision, "HEAD"))
    .catch((thrown) => (thrown instanceof PromptbookError ? findCommit(repository, "HEAD^") : Promise.reject(thrown)));
  return base === undefined ? findings : rank(project, base, findings);
}
