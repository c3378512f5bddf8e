// Few and readable patterns, for exactly the files or the keys that were found.
import { groupBy, remember, unique } from "../../../core/model/collections.js";
import { compileGlobs, compilePatterns } from "../../common/glob.js";
import { dirName, isWithin, joinPath } from "../../common/paths.js";
import type { Keys } from "../keyed.js";
import { endingOf, findCluster } from "./judge.js";
import { saysPrompt } from "./signs.js";

/** More than this, and the files are listed instead. */
const MAX_EXCLUDED = 3;

function findCommonFolder(paths: readonly string[]): string {
  let folder = dirName(paths[0] ?? "");
  while (!paths.every((path) => isWithin(folder, path))) folder = dirName(folder);
  return folder;
}

/** The patterns that fit all of some files, the widest first, so that new prompts are watched too. */
function listGlobs(paths: readonly string[]): string[] {
  const names = paths.map((path) => path.slice(path.lastIndexOf("/") + 1));
  const [first = ""] = names;
  const ending = endingOf(first);
  const folder = findCommonFolder(paths);
  const isLone = paths.length === 1 && !saysPrompt(folder);
  if (isLone || !names.every((name) => endingOf(name) === ending)) return [];
  const depth = paths.every((path) => dirName(path) === folder) ? "" : "**/";
  // The ending may hold the word too.
  const stems = names.map((name) => name.slice(0, name.length - ending.length));
  const word = /prompts?/i.exec(stems[0] ?? "")?.[0];
  const shapes = names.every((name) => name === first) && paths.length > 1 ? [first] : [`*${ending}`];
  if (word && stems.every((stem) => stem.includes(word))) shapes.push(`*${word}*${ending}`);
  return shapes.map((shape) => joinPath(folder, depth + shape));
}

/** `taken` are the files that it may match as well, since an earlier entry has them. `all` is every file of the project. */
export function coverFiles(
  paths: readonly string[],
  taken: ReadonlySet<string>,
  all: readonly string[],
): { files: string[]; exclude: string[] } {
  const wanted = new Set(paths);
  const attempt = (some: readonly string[], mayExclude: number): { files: string[]; exclude: string[] } | undefined => {
    const folder = findCommonFolder(some);
    const near = all.filter((path) => isWithin(folder, path) && !wanted.has(path) && !taken.has(path));
    return listGlobs(some)
      .map((glob) => ({ files: [glob], exclude: near.filter(compileGlobs([glob])) }))
      .find(({ exclude }) => exclude.length <= Math.min(mayExclude, some.length / 4));
  };
  const split = (some: readonly string[], keyOf: (path: string) => string): string[][] => [
    ...groupBy(some, keyOf).values(),
  ];
  const parts = split(paths, (path) => `${path.split("/")[0]}\0${endingOf(path)}`).flatMap((some) => {
    const whole = findCommonFolder(some) === "." ? undefined : attempt(some, 0);
    if (whole) return [whole];
    return split(some, findCluster).map((cluster) => attempt(cluster, MAX_EXCLUDED) ?? { files: cluster, exclude: [] });
  });
  return { files: parts.flatMap(({ files }) => files), exclude: parts.flatMap(({ exclude }) => exclude) };
}

/** Undefined if some key is both wanted and among the others, as it may be when they are of several files. */
export function coverKeys(wanted: readonly Keys[], others: readonly Keys[]): string[] | undefined {
  const unwanted = others.map((keys) => keys.map(String));
  const known = new Map<string, boolean>();
  const fits = (pattern: string): boolean =>
    remember(known, pattern, () => !unwanted.some(compilePatterns([pattern], ".")));
  const patterns = wanted.map((keys) => {
    const steps = keys.map((key) => (typeof key === "number" ? "*" : key));
    const last = steps.at(-1) ?? "";
    const suffix = /[_-](?:template|prompt|message|instructions?)$/i.exec(last)?.[0];
    // The last two steps, the last three, and so on, first with any name in place of the one before the last.
    const ends = steps
      .slice(1, -1)
      .flatMap((_, at) => [steps.with(-2, "*"), steps].map((each) => `**.${each.slice(-2 - at).join(".")}`));
    const shapes = [
      "**",
      ...(suffix ? [`**.*${suffix}`] : []),
      ...((wanted.length > 3 || steps.length > 3) && last !== "*" ? [`**.${last}`] : []),
      ...(steps.length > 3 ? ends.filter((end) => !/^\*\*\.\*\./.test(end)) : []),
      steps.join("."),
      keys.join("."),
    ];
    return shapes.find(fits);
  });
  return patterns.every((pattern) => pattern !== undefined) ? unique(patterns) : undefined;
}
