// Finds the prompts in source code, and the files that code loads into prompts.
import { groupBy } from "../../core/model/collections.js";
import { compileGlobs } from "../../formats/common/glob.js";
import type { Memo } from "../../formats/common/memo.js";
import { baseName, confinePath, dirName } from "../../formats/common/paths.js";
import type { Load } from "../../formats/source-code/evidence/judge.js";
import { findReasonInPath, isInModelFolder, mayHoldPrompts } from "../../formats/source-code/evidence/places.js";
import { languageOfFile } from "../../formats/source-code/index.js";
import type { Parsed } from "../../formats/source-code/parse.js";
import type { Scan } from "../../formats/source-code/scan.js";
import type { Loaded } from "../../formats/sources/discovery/judge.js";

export const isOwnCode = (path: string): boolean => languageOfFile(path) !== undefined && !findReasonInPath(path);

/** Scans those of the files that have some sign of a prompt. */
export async function scanFiles(texts: ReadonlyMap<string, string>, memo: Memo): Promise<Map<string, Parsed<Scan>>> {
  const due = [...texts].flatMap(([path, text]) =>
    isOwnCode(path) && mayHoldPrompts(path, text) ? { path, text, language: languageOfFile(path) as string } : [],
  );
  const scans = due.length > 0 ? await (await import("./scan-all.js")).scanAll(due, memo) : [];
  return new Map(scans.map((scan, at) => [due[at]?.path ?? "", scan]));
}

/** Programs look for these in their users' folders, and so do not mean the repository's own. */
const ANY_PROJECTS =
  /(?:^|\/)(?:readme|changelog|contributing|licen[sc]e|agents|claude|gemini|requirements|package|pyproject|cargo|tsconfig|config|settings|index)\.\w+$/i;
const LOADABLE =
  /\.(?:mdx?|markdown|te?xt|j2|jinja2?|njk|tmpl|tpl|template|hbs|handlebars|mustache|liquid|gotmpl|erb|st|prompt|xml|ya?ml|toml)$/i;

export const mayBeLoaded = (path: string): boolean =>
  LOADABLE.test(path) &&
  !ANY_PROJECTS.test(path) &&
  !/(?:^|\/)\.github\/(?!prompts)|(?:^|\/)\.changeset\//.test(path) &&
  findReasonInPath(path) !== "generated or vendored";

function countSharedFolders(a: string, b: string): number {
  const folders = a.split("/");
  return b.split("/").findIndex((folder, at) => folder !== folders[at]);
}

/** The files that a load means. Of several with the same name, those that are nearest to the code. */
function findMeant(from: string, { pattern }: Load, byName: ReadonlyMap<string, string[]>): string[] {
  const beside = confinePath(dirName(from), pattern);
  const end = pattern.replace(/^(?:[.*]*\/)+/, "");
  const isWide = baseName(pattern).includes("*") || !baseName(pattern).includes(".");
  if (isWide) {
    const globs =
      pattern.startsWith("./") && beside ? [beside, `${beside}/**`] : end.includes("/") ? [`**/${end}`] : [];
    return globs.length > 0 ? [...byName.values()].flat().filter(compileGlobs(globs)) : [];
  }
  const named = byName.get(baseName(pattern))?.filter(compileGlobs([`**/${end}`])) ?? [];
  if (beside !== undefined && named.includes(beside)) return [beside];
  const nearness = named.map((path) => countSharedFolders(from, path));
  const nearest = named.filter((_, at) => nearness[at] === Math.max(...nearness));
  return nearest.length === 1 ? nearest : [];
}

/** Those of `paths` that the scanned code loads, unless it does so for something other than a model. */
export function findLoaded(scans: ReadonlyMap<string, Parsed<Scan>>, paths: readonly string[]): Map<string, Loaded> {
  const loads = [...scans].flatMap(([from, { value }]) => value?.loads.map((load) => ({ from, load })) ?? []);
  const byName = groupBy(loads.length > 0 ? paths.filter(mayBeLoaded) : [], baseName);
  const loaded = new Map<string, Loaded>();
  for (const { from, load } of loads) {
    const isSent = load.verdict?.place === "prompt";
    if (!isSent && (load.verdict || !isInModelFolder(from))) continue;
    for (const path of findMeant(from, load, byName))
      if (!loaded.get(path)?.isSent && (isSent || !findReasonInPath(path)))
        loaded.set(path, { isSent, syntax: load.syntax });
  }
  return loaded;
}
