import type { Content } from "../../formats/common/text.js";
import type { Tree, TreeEntry } from "../git/objects.js";
import { PatchedTree } from "../git/patched-tree.js";
import { type Entry, isListedIn, listTree, type Source, stepsTo, toTreeEntry } from "./source.js";

/** New texts by path. `null` removes the file. */
export type Edits = ReadonlyMap<string, string | null>;

/** As `Edits`, but a path may also become a link, or a file that cannot be read. */
export type Layer = ReadonlyMap<string, Content | { link: string } | null>;

/** A source as it would be after these changes, in memory. Lets a command render what it is about to write. */
export function openOverlay(base: Source, layer: Layer): Source {
  const added = [...layer].flatMap(([path, value]): Entry[] => {
    if (value === null) return [];
    return [typeof value === "object" && "link" in value ? { path, link: value.link } : { path }];
  });

  let tree: Promise<Tree> | undefined;
  async function layOverTree(): Promise<Tree> {
    const patch = new Map<string, TreeEntry | undefined>([...layer.keys()].map((path) => [path, undefined]));
    for (const entry of added) patch.set(entry.path, toTreeEntry(entry));
    return new PatchedTree(await listTree(base), patch);
  }

  return {
    listTree() {
      tree ??= layOverTree();
      return tree;
    },
    async list(folder, skip) {
      const onTheWay = added.find(({ path, link }) => link !== undefined && stepsTo(folder).includes(path));
      if (onTheWay) return [onTheWay];
      const kept = (await base.list(folder, skip)).filter(({ path }) => !layer.has(path));
      return [...kept, ...added.filter(({ path }) => isListedIn(folder, path, skip))];
    },
    async read(paths) {
      const contents = await base.read(paths.filter((path) => !layer.has(path)));
      return new Map(paths.map((path) => [path, (layer.get(path) ?? contents.get(path)) as Content]));
    },
    findIgnored: base.findIgnored,
  };
}

/** What a source holds at each of these paths, to lay over another. */
export async function takeLayer(source: Source, paths: readonly string[]): Promise<Layer> {
  const entries: Entry[] = [];
  for (const path of paths) entries.push(...(await source.list(path)).filter((entry) => entry.path === path));
  const layer = new Map<string, Content | { link: string } | null>(paths.map((path) => [path, null]));
  const files = entries.filter(({ link }) => link === undefined).map(({ path }) => path);
  for (const [path, content] of await source.read(files)) layer.set(path, content);
  for (const { path, link } of entries) if (link !== undefined) layer.set(path, { link });
  return layer;
}
