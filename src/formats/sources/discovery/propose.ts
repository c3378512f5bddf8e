import type { SourceEntry } from "../../../core/model/book.js";
import { groupBy, sortBy, unique } from "../../../core/model/collections.js";
import type { Memo } from "../../common/memo.js";
import { confinePath, dirName } from "../../common/paths.js";
import { endingOf, findCluster, type Holder } from "./judge.js";
import { groupKeys, type KeyedHolder, listKeys, settleLists } from "./keys.js";
import { coverFiles } from "./patterns.js";
import { type Guess, guessSyntax } from "./syntax.js";

export type Options = Pick<SourceEntry, "trimBlocks" | "lstripBlocks" | "keepTrailingNewline" | "noEscape">;

export interface Surroundings {
  /** Every file of the project. */
  paths: readonly string[];
  memo: Memo;
  /** Set if the entries are only for reading the files that were found. They then name each file and key. */
  isExact?: boolean;
  /** The options that the application's code seems to give to the templates in a folder. */
  findOptions(folder: string, syntax: "jinja" | "handlebars"): Promise<Options>;
}

type Syntax = SourceEntry["syntax"];
type Draft = Omit<SourceEntry, "files"> & { path: string; rank: number };

/** That of most. A text that reads alike in every syntax goes with it, so that it may gain a variable. */
function pickUsual(guesses: readonly Guess[]): Syntax {
  const counts = groupBy(
    guesses.flatMap(({ syntax }) => (syntax === "text" ? [] : (syntax ?? []))),
    (syntax) => syntax,
  );
  return [...counts].sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? "text";
}

/** The folder from which most of the names lead to a file. Undefined if each file's own does as well. */
function findRoot(
  members: readonly { path: string; links: string[] }[],
  paths: ReadonlySet<string>,
): string[] | undefined {
  const count = (rootOf: (path: string) => string): number =>
    members.flatMap(({ path, links }) => links.filter((link) => paths.has(confinePath(rootOf(path), link) ?? "")))
      .length;
  const folders = unique(
    members.flatMap(({ path, links }) =>
      links.length > 0 ? path.split("/").map((_, at, steps) => steps.slice(0, at).join("/") || ".") : [],
    ),
  );
  const [best] = folders.map((folder) => ({ folder, found: count(() => folder) })).sort((a, b) => b.found - a.found);
  return best && best.found > count(dirName) ? [best.folder] : undefined;
}

async function draftCluster(
  holders: readonly Holder[],
  { paths, memo, findOptions, isExact }: Surroundings,
): Promise<Draft[]> {
  const guessed = holders.map((holder) => ({
    ...holder,
    guesses: holder.prompts.map(({ text }) => guessSyntax(holder.path, text, memo, holder.syntax)),
  }));
  const all = guessed.flatMap(({ guesses }) => guesses);
  if (pickUsual(all.filter(({ mayBeJinja }) => !mayBeJinja)) === "jinja")
    for (const guess of all) if (guess.mayBeJinja) guess.syntax = "jinja";
  const linking = guessed.map(({ path, guesses }) => ({ path, links: guesses.flatMap(({ links }) => links) }));
  const root = all.some(({ links }) => links.length > 0) ? findRoot(linking, new Set(paths)) : undefined;
  const folder = findCluster(holders[0]?.path ?? "");
  const options = all.some(({ hasBlocks, syntax }) => hasBlocks || syntax === "jinja")
    ? await findOptions(folder, "jinja")
    : {};
  const handlebars = {
    ...(all.some(({ syntax }) => syntax === "handlebars") && (await findOptions(folder, "handlebars"))),
    ...(endingOf(holders[0]?.path ?? "") === ".mustache" && { compat: true }),
  };
  const settle = (syntax: Syntax): Omit<SourceEntry, "files"> =>
    syntax === "jinja"
      ? { syntax, root, ...(all.some(({ hasBlocks }) => hasBlocks) && options) }
      : syntax === "nunjucks"
        ? { syntax, root }
        : { syntax, ...(syntax === "handlebars" && handlebars) };
  const usual = pickUsual(all);
  // Braces that are no tags, as in an example of JSON, are text to Jinja too.
  for (const { prompts, guesses } of usual === "jinja" ? guessed : [])
    for (const [at, guess] of guesses.entries())
      if (guess.syntax === "text" && !/\{[{%#]/.test(prompts[at]?.text ?? "")) guess.syntax = undefined;
  const keyed = guessed.filter(({ prompts, isRequest }) => !isRequest && prompts[0]?.keys.length !== 0);
  const files = keyed.map(({ path, prompts, others, guesses }): KeyedHolder => {
    const main = guesses.some(({ syntax }) => syntax && syntax !== "text") ? pickUsual(guesses) : usual;
    return { path, others, strings: prompts.map(({ keys }, at) => ({ keys, syntax: guesses[at]?.syntax ?? main })) };
  });
  const together = isExact ? undefined : groupKeys(files.map(settleLists));
  const groups =
    together ??
    files.flatMap((file) => (isExact ? listKeys(file) : (groupKeys([settleLists(file)]) ?? listKeys(file))));
  return [
    ...guessed.flatMap((holder): Draft[] => {
      const { path, isRequest, guesses } = holder;
      if (keyed.includes(holder)) return [];
      const syntax = guesses[0]?.syntax ?? usual;
      return [
        isRequest ? { path, rank: 1, syntax: "request" } : { path, rank: syntax === usual ? 1 : 0, ...settle(syntax) },
      ];
    }),
    ...groups.flatMap(({ paths: some, syntax, ...rest }) => some.map((path) => ({ path, ...rest, ...settle(syntax) }))),
  ];
}

/** Entries for `sources`. The exceptions come first, since the first entry that matches wins. */
export async function proposeSources(holders: readonly Holder[], surroundings: Surroundings): Promise<SourceEntry[]> {
  const clusters = groupBy(
    sortBy(holders, ({ path }) => path),
    ({ path }) => `${findCluster(path)}\0${endingOf(path)}`,
  );
  const drafts = (
    await Promise.all([...clusters.values()].map((cluster) => draftCluster(cluster, surroundings)))
  ).flat();
  const alike = groupBy(
    drafts.sort((a, b) => a.rank - b.rank),
    ({ path, ...rest }) => JSON.stringify(rest),
  );
  // One that has keys leaves the other keys of its files to later entries.
  const taken = new Set<string>();
  return [...alike.values()].map((group) => {
    const [{ path: _, rank, keys, ...rest }] = group;
    const paths = group.map(({ path }) => path);
    const { files, exclude } =
      surroundings.isExact || (rank === 0 && paths.length === 1)
        ? { files: paths, exclude: [] }
        : coverFiles(paths, taken, surroundings.paths);
    for (const path of keys && keys[0] !== "**" ? [] : paths) taken.add(path);
    return { files, exclude: exclude.length > 0 ? exclude : undefined, keys, ...rest };
  });
}
