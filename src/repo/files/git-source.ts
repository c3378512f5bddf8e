import { error } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { type Content, decodeText, tooLarge } from "../../formats/common/text.js";
import type { BlobReader } from "../git/blobs.js";
import { identifyBlob, LINK_MODE, SUBMODULE_MODE, type Tree, type TreeEntry } from "../git/objects.js";
import { type Entry, type Skip, type Source, stepsTo } from "./source.js";

const MANY = 500;

/** The files below a folder. Git lists a folder's files together, so each folder is judged once. */
function listBelow(tree: Tree, folder: string, skip: Skip | undefined): Entry[] {
  const prefix = folder === "." ? "" : `${folder}/`;
  const entries: Entry[] = [];
  let [parent, isSkipped] = [prefix, false];
  tree.forEach(({ mode, oid }, path) => {
    if (!path.startsWith(prefix)) return;
    const start = path.lastIndexOf("/") + 1;
    if (start !== parent.length || !path.startsWith(parent)) {
      parent = path.slice(0, start);
      isSkipped = skip !== undefined && parent.slice(prefix.length).split("/").slice(0, -1).some(skip);
    }
    if (isSkipped || mode === SUBMODULE_MODE || skip?.(path.slice(start))) return;
    entries.push(mode === LINK_MODE ? { path, link: "" } : { path, oid });
  });
  return entries;
}

/**
 * A commit or the index. Nothing is checked out. Many files at once are taken from `nearby` where their hash shows them
 * to be the same, which is several times faster than git unpacking them.
 */
export function openTree(tree: Tree, blobs: BlobReader, nearby?: Source): Source {
  async function readBytes(paths: readonly string[]): Promise<(path: string) => Buffer | undefined> {
    const contents = await blobs.read(paths.flatMap((path) => tree.get(path)?.oid ?? []));
    return (path) => contents.get(tree.get(path)?.oid ?? "");
  }

  function toContent(file: string, bytes: Buffer | undefined): Content {
    if (tree.get(file)?.unmerged) {
      const details = { file, line: 1, fix: "Resolve it, then `git add` the file." };
      return error("merge-conflict", "The file has an unresolved merge conflict.", details);
    }
    if (!bytes) return error("missing-file", "The file is not in git.", { file });
    return bytes.length > LIMITS.fileBytes ? tooLarge(file) : decodeText(bytes, file);
  }

  const isLink = (path: string): boolean => tree.get(path)?.mode === LINK_MODE;

  async function readNearby(paths: readonly string[]): Promise<Map<string, Content>> {
    const found = nearby && paths.length > MANY ? await nearby.read(paths) : new Map<string, Content>();
    for (const [path, text] of found) {
      const { oid = "", unmerged } = tree.get(path) ?? {};
      if (unmerged || typeof text !== "string" || identifyBlob(text, oid) !== oid) found.delete(path);
    }
    return found;
  }

  return {
    async list(folder, skip) {
      const single = tree.has(folder) ? folder : stepsTo(folder).find(isLink);
      const entries =
        single === undefined
          ? listBelow(tree, folder, skip)
          : listBelow(new Map([[single, tree.get(single) as TreeEntry]]), ".", undefined);
      const links = entries.filter(({ link }) => link !== undefined);
      const bytesOf = await readBytes(links.map(({ path }) => path));
      for (const entry of links) entry.link = String(bytesOf(entry.path));
      return entries;
    },
    async read(paths) {
      const contents = await readNearby(paths);
      const rest = paths.filter((path) => !contents.has(path));
      const bytesOf = await readBytes(rest);
      for (const path of rest) contents.set(path, toContent(path, bytesOf(path)));
      return contents;
    },
  };
}
