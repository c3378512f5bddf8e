import { existsSync } from "node:fs";
import { join } from "node:path";
import type { SourceEntry } from "../../core/model/book.js";
import { remember, unique } from "../../core/model/collections.js";
import { isSkipped } from "../../formats/book/layout.js";
import type { Memo } from "../../formats/common/memo.js";
import { isWithin, pathBelow } from "../../formats/common/paths.js";
import { mayBeOwned, showsOwnFormat } from "../../formats/index.js";
import type { Source } from "../files/source.js";
import { openWorkTree } from "../files/work-tree.js";
import { listKnownFiles, searchFiles } from "../git/files.js";
import { findRepository } from "../git/repository.js";
import { USUAL_PROMPTS_DIRS } from "./settings.js";

export interface Discovery {
  entries: SourceEntry[];
  /** The files that they cover. */
  files: string[];
  /** What was taken from the application's code, in words. */
  guesses: string[];
}

/** Of these paths, those that are plain files of text. No link is followed. */
export async function readTexts(source: Source, paths: readonly string[]): Promise<Map<string, string>> {
  const contents = await source.read(paths);
  return new Map([...contents].filter((pair): pair is [string, string] => typeof pair[1] === "string"));
}

async function listPaths(root: string): Promise<string[]> {
  const repository = findRepository(root);
  if (repository) return unique(await listKnownFiles(repository));
  const skip = (name: string): boolean => /^(?:\.(?!github$|prompts$)|(?:node_modules|site-packages)$)/.test(name);
  return (await openWorkTree(root).list(".", skip)).map(({ path }) => path);
}

async function propose(
  root: string,
  paths: readonly string[],
  texts: Map<string, string>,
  memo: Memo,
): Promise<Discovery> {
  const { findHolders } = await import("../../formats/sources/discovery/judge.js");
  const { describeCode, guessOptions } = await import("../../formats/sources/discovery/options.js");
  const { proposeSources } = await import("../../formats/sources/discovery/propose.js");
  const repository = findRepository(root);
  const [code, guesses] = [new Map<string, Promise<Map<string, string>>>(), new Set<string>()];
  const readCode = async (
    top: string,
    { endings, words }: ReturnType<typeof describeCode>,
  ): Promise<Map<string, string>> => {
    const found = repository
      ? await Promise.all(endings.map((ending) => searchFiles(repository, top, ending, words)))
      : [];
    return readTexts(openWorkTree(root), found.flat());
  };
  const holders = findHolders(texts, memo);
  const entries = await proposeSources(holders, {
    paths,
    memo,
    async findOptions(folder, syntax) {
      const top = folder.includes("/") ? (folder.split("/")[0] as string) : ".";
      const near = await remember(code, `${syntax} ${top}`, () => readCode(top, describeCode(syntax)));
      const { options, file } = guessOptions(folder, near, syntax);
      if (file) guesses.add(`${Object.keys(options).join(" and ")} for ${folder}, as ${file} sets them`);
      return options;
    },
  });
  return { entries, files: holders.map(({ path }) => path).sort(), guesses: [...guesses].sort() };
}

/** Looks for prompts among the files of the work tree, but for those that `isTaken` names. It runs none of them. */
export async function discover(root: string, memo: Memo, isTaken: (path: string) => boolean): Promise<Discovery> {
  const { listCandidates } = await import("../../formats/sources/discovery/judge.js");
  const paths = await listPaths(root);
  const candidates = listCandidates(paths).filter((path) => !isTaken(path));
  return propose(root, paths, await readTexts(openWorkTree(root), candidates), memo);
}

/** Undefined if there are prompts in one of our own formats, or none at all. */
export async function discoverUnlessBook(root: string, memo: Memo): Promise<Discovery | undefined> {
  const isBook = (folder: string): boolean =>
    ["rules", "fragments"].every((name) => existsSync(join(root, folder, name)));
  if ([...USUAL_PROMPTS_DIRS, "."].some(isBook)) return undefined;
  const { listCandidates } = await import("../../formats/sources/discovery/judge.js");
  const paths = await listPaths(root);
  const home = USUAL_PROMPTS_DIRS.find((folder) => paths.some((path) => isWithin(folder, path))) ?? ".";
  const owned = paths.filter((path) => isWithin(home, path) && mayBeOwned(path) && !path.split("/").some(isSkipped));
  const candidates = listCandidates(paths);
  const texts = await readTexts(openWorkTree(root), unique([...candidates, ...owned]));
  if (owned.some((path) => showsOwnFormat(pathBelow(home, path), texts.get(path) ?? ""))) return undefined;
  const wanted = new Set(candidates);
  const found = await propose(root, paths, new Map([...texts].filter(([path]) => wanted.has(path))), memo);
  return found.entries.length > 0 ? found : undefined;
}
