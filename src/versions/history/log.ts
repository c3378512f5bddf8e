import { haveEqualOutlines } from "../../analysis/outline/outline.js";
import { emptyBook, type Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { type Diagnostic, distinct } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import { joinPath } from "../../formats/common/paths.js";
import { findCommit, requireCommit } from "../../repo/git/revisions.js";
import { identifyPrompt } from "../../repo/hash.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { compareBooks } from "../../review/diff/compare.js";
import type { BookDiff } from "../../review/diff/result.js";
import { findIfAny, isolateAs, loadCurrent, locatePrompt, warnIfShallow } from "./locate.js";
import { listVersions, type Version } from "./versions.js";

export interface LogRequest {
  query: string;
  /** Where to start. HEAD by default. */
  revision?: string;
  limit?: number;
  patch?: boolean;
}

export interface LogEntry {
  commit: string;
  /** Null in a commit that removed the prompt. */
  hash: string | null;
  author: string;
  date: string;
  subject: string;
  status: "added" | "changed" | "removed" | "broken";
  /** Set if it is proven to render as the version before it does, as after an edit to a comment. */
  sameOutput?: true;
  /** Its name and declared version in that commit. */
  name: string;
  version?: string;
  /** Those of its files that the commit changed. */
  files: string[];
  patch?: BookDiff;
}

export interface Log {
  prompt: string;
  versions: LogEntry[];
  /** Whether the work tree holds a version that is not committed. */
  uncommitted: boolean;
  warnings: Diagnostic[];
}

function rendersAlike(before: Prompt | undefined, now: Prompt | undefined): boolean {
  return before?.errors.length === 0 && now?.errors.length === 0 && haveEqualOutlines(before, now);
}

function toEntry({ commit: { commit, author, date, subject, changes }, now, before, hash }: Version): LogEntry {
  const changed = new Set(changes.map(({ path }) => path));
  const files = [now, before].flatMap(
    (side) => side?.prompt?.files.filter((file) => changed.has(joinPath(side.prefix, file))) ?? [],
  );
  const present = before?.prompt ? "changed" : "added";
  const status = now.prompt ? (now.prompt.errors.length > 0 ? "broken" : present) : "removed";
  const name = now.prompt ? now.query : (before?.query ?? now.query);
  return {
    commit,
    hash,
    author,
    date,
    subject,
    status,
    sameOutput: rendersAlike(before?.prompt, now.prompt) || undefined,
    name,
    version: now.prompt?.version,
    files: unique(files),
  };
}

/** A version whose file we could not get is listed as broken, though nothing may be wrong with it. */
function warnOfFilters(versions: readonly Version[]): Diagnostic[] {
  const errors = versions.flatMap(({ now }) => now.prompt?.errors ?? []).filter(({ code }) => code === "filtered-file");
  return distinct(errors).map((each) => ({ ...each, severity: "warning" }));
}

async function toPatch(version: Version, name: string): Promise<BookDiff | undefined> {
  const sides = [await version.load("before"), await version.load("now")];
  const settings = sides.find(Boolean)?.book.settings;
  if (!settings) return undefined;
  const [before, after] = sides.map((found) => found && isolateAs(found, name));
  return compareBooks(before ?? emptyBook(settings), after ?? emptyBook(settings));
}

export async function logPrompt(project: Project, { query, revision, limit, patch }: LogRequest): Promise<Log> {
  const { repository } = project;
  const start = revision === undefined ? undefined : await locatePrompt(project, query, revision, "prompt");
  const book = start?.book ?? (await loadCurrent(project, query));
  const prompt = start?.prompt ?? findIfAny(book, query);
  const tip = start
    ? (start.commit ?? (await requireCommit(repository, "HEAD")))
    : await findCommit(repository, "HEAD");

  const versions = tip === undefined ? [] : await listVersions(project, { tip, book, query, prompt, limit });
  const entries = versions.map(toEntry);
  const isWholeFile = prompt?.key === undefined && versions[0]?.now.key !== undefined;
  const name =
    (isWholeFile ? undefined : prompt?.name) ?? entries[0]?.name ?? findPrompt(requirePrompts(book), query).name;
  for (const [index, entry] of patch ? entries.entries() : [])
    entry.patch = await toPatch(versions[index] as Version, name);

  const shallow = versions.at(-1)?.commit.parents.length === 0 ? await warnIfShallow(project) : [];
  return {
    prompt: name,
    versions: entries,
    uncommitted: !start && (prompt ? identifyPrompt(book, prompt) : null) !== (versions[0]?.now.identity ?? null),
    warnings: [...shallow, ...warnOfFilters(versions)],
  };
}
