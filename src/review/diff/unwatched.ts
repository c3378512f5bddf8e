import type { Book, Prompt } from "../../core/model/book.js";
import { isVerbatim } from "../../core/model/book.js";
import { groupBy, own, unique } from "../../core/model/collections.js";
import type { Memo } from "../../formats/common/memo.js";
import { isWithin, stemOf } from "../../formats/common/paths.js";
import { findNamed } from "../../formats/index.js";
import { languageOf } from "../../formats/sources/keyed.js";
import type { Source } from "../../repo/files/source.js";
import { listChangedFiles, listKnownFiles } from "../../repo/git/files.js";
import type { Repository } from "../../repo/git/repository.js";
import { requireCommit } from "../../repo/git/revisions.js";
import { INDEX, WORK_TREE } from "../../repo/project.js";
import type { Sides } from "./result.js";

// A diff that is silent about a file must not be taken to vouch for it.

/** Of the changed files that could hold a prompt, so many are read. */
const MAX_READ = 500;

/** Between two revisions, as `Project.open` takes them. */
export async function listChanged(
  repository: Repository,
  { before, after }: Sides<string | undefined>,
): Promise<string[]> {
  if (before === undefined || after === undefined || before === WORK_TREE || before === after) return [];
  const commits = await Promise.all(
    [before, after].filter((end) => end !== INDEX && end !== WORK_TREE).map((end) => requireCommit(repository, end)),
  );
  const isStaged = after === INDEX || (before === INDEX && after !== WORK_TREE);
  const lists = [listChangedFiles(repository, [...(isStaged ? ["--cached"] : []), ...commits])];
  if (after === WORK_TREE) lists.push(listKnownFiles(repository, { tracked: false }));
  return unique((await Promise.all(lists)).flat());
}

/** The files and keys among `changed` that look like prompts, and that neither book has. */
export async function findUnwatched(
  changed: readonly string[],
  sources: Sides<Source>,
  books: Sides<Book>,
  memo: Memo,
): Promise<string[]> {
  const prompts = [...books.before.prompts, ...books.after.prompts];
  const keys = groupBy(
    prompts.filter(({ key }) => key !== undefined),
    ({ file }) => file,
  );
  const isRead = (file: string): boolean =>
    [books.before, books.after].some((book) => own(book.sources, file) !== undefined);
  const paths = changed.filter(
    (file) => (keys.has(file) || !isRead(file)) && !isWithin(books.after.settings.snapshotsDir, file),
  );
  if (paths.length === 0) return [];
  const { findHolders, listCandidates } = await import("../../formats/sources/discovery/judge.js");
  const { CODE_FILE, countCues, isForeign, saysPrompt } = await import("../../formats/sources/discovery/signs.js");
  const { readTexts } = await import("../../repo/load/discover.js");
  const code = paths.filter(
    (path) => CODE_FILE.test(path) && !isForeign(path) && !/(?:^|[/_.])(?:tests?|specs?)[/_.]/i.test(path),
  );
  const wanted = [...listCandidates(paths), ...code].slice(0, MAX_READ);
  const [old, fresh] = await Promise.all([readTexts(sources.before, wanted), readTexts(sources.after, wanted)]);
  const listStrings = (texts: Map<string, string>): Map<string, { file: string; key: string; text: string }> => {
    const holders = findHolders(new Map([...texts].filter(([path]) => !CODE_FILE.test(path))), memo);
    const all = holders.flatMap(({ path: file, prompts: found }) =>
      found.map(({ keys: at, text }) => ({ file, key: at.join("."), text: text || (texts.get(file) ?? "") })),
    );
    return new Map(all.map((each) => [`${each.file}#${each.key}`, each]));
  };
  const [earlier, now] = [listStrings(old), listStrings(fresh)];
  const inData = [...earlier, ...now].flatMap(([name, { file, key }]) => {
    if (earlier.get(name)?.text === now.get(name)?.text) return [];
    return !keys.has(file) ? file : key === "**" || keys.get(file)?.some((prompt) => prompt.key === key) ? [] : name;
  });
  const hasNewCue = (path: string): boolean => {
    const lines = [old, fresh].map((texts) => new Set(texts.get(path)?.split("\n")));
    return lines.some((side, at) =>
      [...side].some((line) => line.length < 5000 && !lines[1 - at]?.has(line) && countCues(line) > 0),
    );
  };
  const named = wanted.filter((path) => {
    if (keys.has(path) || languageOf(path) || old.get(path) === fresh.get(path)) return false;
    return CODE_FILE.test(path) ? saysPrompt(stemOf(path)) || hasNewCue(path) : saysPrompt(path);
  });
  return unique([...inData, ...named]).sort();
}

/** Of the prompts that are gone, those whose file is still there and that only the settings dropped. */
export async function findDropped(
  removed: readonly Prompt[],
  source: Source,
  books: Sides<Book>,
): Promise<Set<string>> {
  const candidates = removed.filter(isVerbatim);
  const contents = await source.read(unique(candidates.map(({ file }) => file)));
  const { has } = findNamed(books.after.settings);
  const isDropped = ({ file }: Prompt): boolean =>
    typeof contents.get(file) === "string" && (!has(file) || contents.get(file) === own(books.before.sources, file));
  return new Set(candidates.filter(isDropped).map(({ name }) => name));
}
