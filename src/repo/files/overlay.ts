import { isWithin, pathBelow } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import { type Entry, type Source, stepsTo } from "./source.js";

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

  return {
    async list(folder, skip) {
      const onTheWay = added.find(({ path, link }) => link !== undefined && stepsTo(folder).includes(path));
      if (onTheWay) return [onTheWay];
      const isListed = ({ path }: Entry): boolean =>
        path === folder || (isWithin(folder, path) && !(skip && pathBelow(folder, path).split("/").some(skip)));
      const kept = (await base.list(folder, skip)).filter(({ path }) => !layer.has(path));
      return [...kept, ...added.filter(isListed)];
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
