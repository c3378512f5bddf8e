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

const folders = new WeakMap<Tree, Set<string>>();

function listFolders(tree: Tree): Set<string> {
  const found = new Set(["."]);
  let last = "\0";
  tree.forEach((_entry, path) => {
    if (path.startsWith(last) && !path.includes("/", last.length)) return;
    last = `${dirName(path)}/`;
    for (let folder = dirName(path); !found.has(folder); folder = dirName(folder)) found.add(folder);
  });
  return found;
}

/** False only if the tree has no file below the folder. It spares a pass over all the files for each path that is not there. */
export function mayHaveFolder(tree: Tree, folder: string): boolean {
  const { base, patch } = splitTree(tree);
  const isBelow = (path: string): boolean => path.startsWith(`${folder}/`);
  return remember(folders, base, () => listFolders(base)).has(folder) || [...patch.keys()].some(isBelow);
}
