import type { Book, Prompt } from "../../core/model/book.js";
import { type Diagnostic, fail, PromptbookError, warning } from "../../core/model/diagnostic.js";
import { findPrompt, matchPrompts } from "../../core/model/find-prompt.js";
import { quoteForShell } from "../../core/model/wording.js";
import { isBadConfig } from "../../formats/config.js";
import { findCommit, isShallow, requireCommit, suggestFetch } from "../../repo/git/revisions.js";
import { hashPrompt, identifyPrompt } from "../../repo/hash.js";
import { requirePrompts } from "../../repo/load/load.js";
import { INDEX, type Project, WORK_TREE } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { type Found, listVersions, type Version } from "./versions.js";

/** No branch or tag can start like this, so it picks a prompt's version even if a tag has the same name. */
const VERSION_PREFIX = "version:";

export interface Located extends Found {
  /** Absent for the work tree and the index. */
  commit?: string;
  /** Where the project was, if it has moved since. */
  prefix?: string;
}

/** How much the caller needs: the prompt, also its fixtures, or the whole book. */
type Extent = "prompt" | "fixtures" | "book";

export function findIfAny(book: Book, query: string): Prompt | undefined {
  return matchPrompts(book, query).length > 0 ? findPrompt(book, query) : undefined;
}

/** The book that the user is looking at. History stays readable while they have broken its config file. */
export async function loadCurrent(project: Project, around?: string): Promise<Book> {
  try {
    return await project.read(await project.open(), around === undefined ? {} : { queries: [around], fixtures: false });
  } catch (thrown) {
    if (isBadConfig(thrown)) return (await project.loadHead()).book;
    throw thrown;
  }
}

async function listFromHead(project: Project, query: string): Promise<Version[]> {
  const tip = await findCommit(project.repository, "HEAD");
  const book = await loadCurrent(project, query);
  const prompt = findIfAny(book, query);
  return tip === undefined ? [] : listVersions(project, { tip, book, query, prompt });
}

/** For more prompts than this, a search of each one's history is not worth a name that `log` shows too. */
const MAX_SEARCHES = 10;

/** What will name these prompts once they are committed: the hash, unless a version that differs has it already. */
export async function nameVersions(
  project: Project,
  book: Book,
  names: readonly string[],
): Promise<Map<string, string>> {
  const wanted = new Set(names);
  const all = book.prompts
    .filter(({ name }) => wanted.has(name))
    .map((prompt) => ({ prompt, hash: hashPrompt(book, prompt), identity: identifyPrompt(book, prompt) }));
  const unsure = all.filter(({ hash, identity }) => hash !== identity);
  const tip = unsure.length > 0 ? await findCommit(project.repository, "HEAD") : undefined;
  for (const each of tip === undefined ? [] : unsure) {
    const search = { tip: tip as string, book, query: each.prompt.name, prompt: each.prompt };
    const versions = unsure.length > MAX_SEARCHES ? undefined : await listVersions(project, search);
    const first = versions?.findLast(({ now }) => now.hash === each.hash);
    if (!versions || (first && first.now.identity !== each.identity)) each.hash = each.identity;
  }
  return new Map(all.map(({ prompt, hash }) => [prompt.name, hash]));
}

export async function warnIfShallow({ repository }: Project): Promise<Diagnostic[]> {
  if (!(await isShallow(repository))) return [];
  const fetch = await suggestFetch(repository, [], true);
  const message = "This clone is shallow, so all that is older is put down to its oldest commit.";
  return [warning("shallow-clone", message, { fix: fetch && `Fetch the history: ${fetch}` })];
}

/** A name means the commit that first carried it, so that later commits never change what it means. */
function pickVersion(versions: readonly Version[], name: string): Version | undefined {
  const bare = (version: string | undefined): string | undefined => version?.replace(/^v(?=\d)/, "");
  const declared = versions.findLast(({ now }) => bare(now.prompt?.version) === bare(name));
  if (declared || !/^[0-9a-f]{7,}$/.test(name)) return declared;
  return versions.findLast(({ now }) => now.hash?.startsWith(name) || now.identity?.startsWith(name));
}

/** The prompt at a version hash or a declared version. Undefined if `revision` is one of git's instead. */
async function locateVersion(project: Project, query: string, revision: string): Promise<Located | undefined> {
  const explicit = revision.startsWith(VERSION_PREFIX);
  if (!explicit && ([INDEX, WORK_TREE].includes(revision) || (await findCommit(project.repository, revision))))
    return undefined;

  const name = explicit ? revision.slice(VERSION_PREFIX.length) : revision;
  const version = pickVersion(await listFromHead(project, query), name);
  const found = await version?.load("now");
  if (found) return { ...found, commit: version?.commit.commit, prefix: version?.now.prefix };
  if (!explicit && !/^v?\d+\.\d/.test(name)) await requireCommit(project.repository, revision);

  const [shallow] = await warnIfShallow(project);
  if (shallow) fail("shallow-clone", `\`${name}\` is not in this shallow clone.`, { fix: shallow.fix });
  return fail("unknown-revision", `\`${name}\` is neither a git revision nor a version of \`${query}\`.`, {
    fix: `\`promptbook log ${quoteForShell(query)}\` lists its versions.`,
  });
}

/** Looks in a commit under the names and places that the prompt has had. */
async function locateRenamed(project: Project, query: string, commit: string): Promise<Located | undefined> {
  const tried = new Set<string>();
  for (const { prefix, entry, prompt: former } of (await listFromHead(project, query)).map(({ now }) => now)) {
    if (!former || tried.has(`${prefix}\0${former.name}`)) continue;
    tried.add(`${prefix}\0${former.name}`);
    const book = await project.read(await project.openCommit(commit, prefix), { extra: entry, queries: [former.name] });
    const prompt = book.prompts.find(({ name }) => name === former.name);
    if (prompt) return { book, prompt, commit, prefix };
  }
  return undefined;
}

/** One prompt, in the work tree or at anything that names a revision or one of its versions. Follows renames. */
export async function locatePrompt(
  project: Project,
  query: string,
  revision: string = WORK_TREE,
  extent: Extent = "book",
): Promise<Located> {
  const version = await locateVersion(project, query, revision);
  if (version) return version;

  const commit = [INDEX, WORK_TREE].includes(revision) ? undefined : await requireCommit(project.repository, revision);
  const source = commit === undefined ? await project.open(revision) : await project.openCommit(commit);
  const book = await project.read(
    source,
    extent === "book" ? {} : { queries: [query], fixtures: extent === "fixtures" },
  );
  const prompt = findIfAny(book, query);
  const found = prompt ? { book, prompt, commit } : commit && (await locateRenamed(project, query, commit));
  if (found) return found;
  const symbol = await (await import("../../repo/discovery/symbol.js")).readSymbol(project, source, query);
  if (symbol) return { ...symbol, commit };
  if (commit !== undefined && findIfAny(await loadCurrent(project, query), query)) {
    fail("unknown-prompt", `\`${query}\` did not exist yet at ${revision}.`, {
      fix: `\`promptbook log ${quoteForShell(query)}\` lists its versions.`,
    });
  }
  return { book, prompt: findPrompt(requirePrompts(book), query) };
}

export function requireSound({ prompt }: Found): void {
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
}

/** The book with this one prompt, under the name that it has elsewhere, so that the two can be compared. */
export function isolateAs({ book, prompt }: Found, name: string): Book {
  return { ...book, prompts: [{ ...prompt, name }], diagnostics: [] };
}

/** One side of a diff, if `revision` is a version of this prompt and not one of git's. */
export async function loadVersionAs(project: Project, argument: string, revision: string): Promise<Book | undefined> {
  const query = toQuery(project, argument);
  const found = await locateVersion(project, query, revision);
  return found && isolateAs(found, (findIfAny(await loadCurrent(project, query), query) ?? found.prompt).name);
}
