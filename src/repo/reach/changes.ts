// Where every question about a change starts: the paths that differ between two sources, going by what git knows of each.

import { unique } from "../../core/model/collections.js";
import { listTree, type Source } from "../files/source.js";
import { holdsText, LINK_MODE, SUBMODULE_MODE, type Tree, type TreeEntry } from "../git/objects.js";
import { splitTree } from "../git/patched-tree.js";

export interface Change {
  /** Every path that differs, and perhaps a few that do not. */
  paths: readonly string[];
  /** Whether one of them is a link on either side. A link to a folder can put any file in the place of another. */
  hasLink: boolean;
}

/** Reads no file, so one whose blob git does not know counts as changed. */
export function compareTrees(before: Tree, after: Tree): Change {
  const paths: string[] = [];
  let hasLink = false;
  const compare = (path: string, old?: TreeEntry, fresh?: TreeEntry): void => {
    if (old === fresh) return;
    const links = Number(old?.mode === LINK_MODE) + Number(fresh?.mode === LINK_MODE);
    const isSame = old?.oid === fresh?.oid && old?.oid !== "" && !old?.unmerged && !fresh?.unmerged;
    if ((isSame && links !== 1) || [old, fresh].every((entry) => !entry || entry.mode === SUBMODULE_MODE)) return;
    paths.push(path);
    hasLink ||= links > 0;
  };
  const [older, newer] = [splitTree(before), splitTree(after)];
  if (older.base === newer.base) {
    for (const path of unique([...older.patch.keys(), ...newer.patch.keys()]))
      compare(path, before.get(path), after.get(path));
  } else {
    after.forEach((fresh, path) => void compare(path, before.get(path), fresh));
    before.forEach((old, path) => void (after.has(path) || compare(path, old)));
  }
  return { paths, hasLink };
}

const isLink = (tree: Tree, path: string): boolean => tree.get(path)?.mode === LINK_MODE;

/** The text of each file, or the target of each link, among `paths` whose blob git does not know. */
async function readUnknown(source: Source, tree: Tree, paths: readonly string[]): Promise<Map<string, unknown>> {
  const unknown = paths.filter((path) => tree.get(path)?.oid === "");
  const texts = new Map<string, unknown>(await source.read(unknown.filter((path) => !isLink(tree, path))));
  for (const path of unknown.filter((each) => isLink(tree, each))) texts.set(path, (await source.list(path))[0]?.link);
  return texts;
}

/** The paths of `change` that do differ, in order. It reads only files that git has no blob for. */
export async function settleChange(before: Source, after: Source, { paths }: Change): Promise<string[]> {
  const [old, fresh] = await Promise.all([listTree(before), listTree(after)]);
  const inBoth = paths.filter((path) => old.has(path) && fresh.has(path) && isLink(old, path) === isLink(fresh, path));
  const [oldTexts, freshTexts] = await Promise.all([
    readUnknown(before, old, inBoth),
    readUnknown(after, fresh, inBoth),
  ]);
  const isSame = (path: string): boolean => {
    const texts = [oldTexts.get(path), freshTexts.get(path)].filter((text) => typeof text === "string");
    const oid = old.get(path)?.oid || fresh.get(path)?.oid;
    return oid ? texts.some((text) => holdsText(oid, text)) : texts.length === 2 && texts[0] === texts[1];
  };
  return paths.filter((path) => !isSame(path)).sort();
}
