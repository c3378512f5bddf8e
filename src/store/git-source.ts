import { isWithin, pathBelow } from "../formats/paths.js";
import { type Content, decodeText, tooLarge } from "../formats/text.js";
import { type BlobReader, LINK_MODE, SUBMODULE_MODE, type Tree } from "../git/objects.js";
import { error } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { type Source, stepsTo } from "./source.js";

/** A commit or the index, read from git's objects. Nothing is checked out. */
export function openTree(tree: Tree, blobs: BlobReader): Source {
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

  return {
    async list(folder, skip) {
      const single = tree.has(folder) ? folder : stepsTo(folder).find(isLink);
      const isListed = (path: string): boolean =>
        isWithin(folder, path) && !(skip && pathBelow(folder, path).split("/").some(skip));
      const found = single === undefined ? [...tree.keys()].filter(isListed) : [single];
      const paths = found.filter((path) => tree.get(path)?.mode !== SUBMODULE_MODE);
      const bytesOf = await readBytes(paths.filter(isLink));
      return paths.map((path) => (isLink(path) ? { path, link: String(bytesOf(path)) } : { path }));
    },
    async read(paths) {
      const bytesOf = await readBytes(paths);
      return new Map(paths.map((path) => [path, toContent(path, bytesOf(path))]));
    },
  };
}
