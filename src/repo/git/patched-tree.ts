// Two moments of a project mostly hold the same files. So one is listed, and the other is that listing with git's list of changes.

import { remember } from "../../core/model/collections.js";
import { dirName } from "../../formats/common/paths.js";
import type { Tree, TreeEntry } from "./objects.js";

/** The entries that differ from another tree's. Undefined removes a file. */
export type Patch = ReadonlyMap<string, TreeEntry | undefined>;

export class PatchedTree implements Tree {
  /** It is never a patched tree itself. */
  readonly base: Tree;
  readonly patch: Patch;

  constructor(tree: Tree, patch: Patch) {
    const earlier = splitTree(tree);
    this.base = earlier.base;
    this.patch = new Map([...earlier.patch, ...patch]);
  }

  get(path: string): TreeEntry | undefined {
    return this.patch.has(path) ? this.patch.get(path) : this.base.get(path);
  }

  has(path: string): boolean {
    return this.get(path) !== undefined;
  }

  forEach(visit: (entry: TreeEntry, path: string) => void): void {
    const { base, patch } = this;
    base.forEach((entry, path) => void (patch.has(path) || visit(entry, path)));
    for (const [path, entry] of patch) if (entry) visit(entry, path);
  }

  *[Symbol.iterator](): Generator<[string, TreeEntry]> {
    for (const pair of this.base) if (!this.patch.has(pair[0])) yield pair;
    for (const [path, entry] of this.patch) if (entry) yield [path, entry];
  }
}

export function splitTree(tree: Tree): { base: Tree; patch: Patch } {
  return tree instanceof PatchedTree ? tree : { base: tree, patch: new Map() };
}

/** A tree's files in a row, and for each folder the stretch of that row which holds all that is below it. */
interface Folders {
  paths: string[];
  entries: TreeEntry[];
  stretches: Map<string, { start: number; end: number }>;
}

const knownFolders = new WeakMap<Tree, Folders>();

function findFolders(tree: Tree): Folders {
  const { paths, entries, stretches }: Folders = { paths: [], entries: [], stretches: new Map() };
  let [parent, open] = ["\0", [] as { end: number }[]];
  tree.forEach((entry, path) => {
    const start = paths.length;
    if (!path.startsWith(parent) || path.includes("/", parent.length)) {
      parent = path.slice(0, path.lastIndexOf("/") + 1);
      open = [];
      for (let folder = path; folder !== "."; ) {
        folder = dirName(folder);
        open.push(remember(stretches, folder, () => ({ start, end: start })));
      }
    }
    for (const stretch of open) stretch.end = start + 1;
    paths.push(path);
    entries.push(entry);
  });
  return { paths, entries, stretches };
}

/** Visits the files below a folder, without a pass over all the others. */
export function forEachBelow(tree: Tree, folder: string, visit: (entry: TreeEntry, path: string) => void): void {
  const { base, patch } = splitTree(tree);
  const { paths, entries, stretches } = remember(knownFolders, base, () => findFolders(base));
  const { start = 0, end = 0 } = stretches.get(folder) ?? {};
  const prefix = folder === "." ? "" : `${folder}/`;
  for (let at = start; at < end; at++) {
    const path = paths[at] as string;
    if (path.startsWith(prefix) && !patch.has(path)) visit(entries[at] as TreeEntry, path);
  }
  for (const [path, entry] of patch) if (entry && path.startsWith(prefix)) visit(entry, path);
}
