// Finds all the prompts of a project that has no settings for them. It runs none of its files.
import type { SourceEntry } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { warning } from "../../core/model/diagnostic.js";
import type { Memo } from "../../formats/common/memo.js";
import { languageOfFile } from "../../formats/source-code/index.js";
import { endingOf, findHolders, listCandidates } from "../../formats/sources/discovery/judge.js";
import { hasBook } from "./book.js";
import { findLoaded, isOwnCode, scanFiles } from "./code.js";
import { type Discovery, describeHolders } from "./files.js";
import { openWorkTreeRevision, type Revision } from "./revision.js";

export interface DiscoveryOptions {
  /** The files that are spoken for. */
  isTaken?(path: string): boolean;
  /** Set if the entries are to be saved. They are then wide, so that new prompts are watched too. */
  isForSettings?: boolean;
}

/** One glob for each folder at the top, and each ending. */
function widen(paths: readonly string[]): string[] {
  const groups = groupBy(paths, (path) => (path.includes("/") ? `${path.split("/")[0]}/**/*` : "*"));
  return [...groups].map(([start, some]) => {
    const endings = unique(some.map((path) => endingOf(path).slice(1))).sort();
    return `${start}.${endings.length > 1 ? `{${endings}}` : endings}`;
  });
}

async function discoverIn(revision: Revision, memo: Memo, options: DiscoveryOptions): Promise<Discovery> {
  const { isTaken = () => false, isForSettings = false } = options;
  const paths = await revision.listPaths();
  const scans = await scanFiles(await revision.readTexts(paths.filter(isOwnCode)), memo);
  const loaded = findLoaded(scans, paths);
  const candidates = unique([...listCandidates(paths), ...loaded.keys()]).filter((path) => !isTaken(path));
  const holders = findHolders(await revision.readTexts(candidates), memo, loaded);
  const found = await describeHolders(revision, holders, memo, false);

  const free = [...scans].filter(([path]) => !isTaken(path));
  const code = free.flatMap(([path, { value }]) => (value?.symbols.some(({ sent }) => sent) ? path : [])).sort();
  const unread = free.flatMap(([file, { value, unparsed }]) => (value ? [] : { file, ...unparsed }));
  const entries = [...groupBy(code, (path) => languageOfFile(path) as string)].map(([syntax, files]): SourceEntry => {
    if (!isForSettings) return { files, syntax };
    const exclude = unread.flatMap(({ file }) => (languageOfFile(file) === syntax ? file : []));
    return { files: widen(files), exclude: exclude.length > 0 ? exclude : undefined, syntax };
  });
  const skipped = unread.map(({ file, line, reason }) =>
    warning("unparsed-code", `The file ${reason}, so it was not searched for prompts.`, { file, line }),
  );
  return {
    entries: [...found.entries, ...entries],
    files: [...found.files, ...code].sort(),
    guesses: found.guesses,
    warnings: [...found.warnings, ...skipped],
  };
}

export function discover(root: string, memo: Memo, options: DiscoveryOptions): Promise<Discovery> {
  return discoverIn(openWorkTreeRevision(root), memo, options);
}

/** Undefined if there are prompts in one of our own formats, or none at all. */
export async function discoverUnlessBook(
  root: string,
  memo: Memo,
  options: DiscoveryOptions = {},
): Promise<Discovery | undefined> {
  const revision = openWorkTreeRevision(root);
  const found = (await hasBook(revision)) ? undefined : await discoverIn(revision, memo, options);
  return found?.entries.length ? found : undefined;
}
