import { groupBy } from "../../core/model/collections.js";
import { type Diagnostic, error } from "../../core/model/diagnostic.js";

export function findDuplicate(
  what: string,
  [first, ...others]: { name: string; file: string; line?: number }[],
): Diagnostic[] {
  if (!first) return [];
  return others.map(({ file, name, line = 1 }) => {
    const clash = name === first.name ? "is also defined in" : `differs only by case from \`${first.name}\` in`;
    const details = { file, line, fix: "Rename one of them." };
    return error(`duplicate-${what}`, `The ${what} \`${name}\` ${clash} ${first.file}.`, details);
  });
}

/** Names become file names, and on macOS and Windows `EU` and `eu` are one file. */
export function findClashes<T extends { name: string; file: string }>(
  what: string,
  items: T[],
): (item: T) => Diagnostic[] {
  const groups = groupBy(items, (item) => item.name.toLowerCase());
  if (groups.size === items.length) return () => [];
  return (item) => findDuplicate(what, groups.get(item.name.toLowerCase()) ?? []);
}
