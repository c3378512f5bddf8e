// Sorts the strings of some YAML, TOML or JSON files by their syntax, into as few entries of `sources` as can be.
import { groupBy, unique } from "../../../core/model/collections.js";
import type { Keys } from "../keyed.js";
import { coverKeys } from "./patterns.js";

export interface KeyedHolder {
  path: string;
  strings: { keys: Keys; syntax: string }[];
  /** The keys of the strings that are no prompts. */
  others: Keys[];
}

export interface KeyGroup {
  paths: string[];
  keys: string[];
  syntax: string;
  /** Exceptions have 0, and must come first. */
  rank: number;
}

/** The items of one list get one syntax, since their places in it shift. Where they disagree, each is text. */
export function settleLists(holder: KeyedHolder): KeyedHolder {
  const shapeOf = ({ keys }: { keys: Keys }): string =>
    keys.map((key) => (typeof key === "number" ? "*" : key)).join(".");
  const lists = groupBy(holder.strings, shapeOf);
  const strings = holder.strings.map((each) =>
    lists.get(shapeOf(each))?.every(({ syntax }) => syntax === each.syntax) ? each : { ...each, syntax: "text" },
  );
  return { ...holder, strings };
}

/** Names each key in full. */
export function listKeys({ path, strings }: KeyedHolder): KeyGroup[] {
  return [...groupBy(strings, ({ syntax }) => syntax)].map(([syntax, some]) => ({
    paths: [path],
    syntax,
    rank: 0,
    keys: some.map(({ keys }) => keys.join(".")),
  }));
}

/** Undefined if no patterns fit all of the files. */
export function groupKeys(holders: readonly KeyedHolder[]): KeyGroup[] | undefined {
  const all = holders.flatMap(({ path, strings }) => strings.map((each) => ({ ...each, path })));
  const bySyntax = [...groupBy(all, ({ syntax }) => syntax)].sort(([, a], [, b]) => b.length - a.length);
  const groups = bySyntax.map(([syntax, some], at) => {
    const paths = unique(some.map(({ path }) => path));
    const near = holders.filter(({ path }) => paths.includes(path));
    const taken =
      at === 0
        ? []
        : near.flatMap(({ strings }) => strings.filter((each) => each.syntax !== syntax).map(({ keys }) => keys));
    const keys = coverKeys(
      some.map((each) => each.keys),
      [...near.flatMap(({ others }) => others), ...taken],
    );
    return keys && { paths, keys, syntax, rank: Number(at === 0) };
  });
  return groups.every((group) => group !== undefined) ? groups : undefined;
}
