import { error } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import type { AttributeFiles } from "../git/attributes.js";
import type { BlobReader } from "../git/blobs.js";
import { identifyBlob, LINK_MODE, SUBMODULE_MODE, type Tree, type TreeEntry } from "../git/objects.js";
import { forEachBelow, splitTree } from "../git/patched-tree.js";
import { GitContent, type GitFile } from "./content/in-git.js";
import { type Entry, type Skip, type Source, stepsTo } from "./source.js";

const MANY = 500;

/** The files below a folder. Git lists a folder's files together, so each folder is judged once. */
export function listBelow(tree: Tree, folder: string, skip: Skip | undefined): Entry[] {
  const prefix = folder === "." ? "" : `${folder}/`;
  const entries: Entry[] = [];
  let [parent, isSkipped] = [prefix, false];
  forEachBelow(tree, folder, ({ mode, oid, unmerged }, path) => {
    const start = path.lastIndexOf("/") + 1;
    if (start !== parent.length || !path.startsWith(parent)) {
      parent = path.slice(0, start);
      isSkipped = skip !== undefined && parent.slice(prefix.length).split("/").slice(0, -1).some(skip);
    }
    if (isSkipped || mode === SUBMODULE_MODE || skip?.(path.slice(start))) return;
    entries.push(mode === LINK_MODE ? { path, link: "" } : { path, oid: unmerged || oid === "" ? undefined : oid });
  });
  return entries;
}

const NO_ATTRIBUTES: AttributeFiles = new Map();

/** Those of these project paths that the tree has. */
export function toGitFiles(tree: Tree, prefix: string, files: readonly string[]): GitFile[] {
  let usual: AttributeFiles | undefined;
  const findUsual = (): AttributeFiles => {
    // Either all that one listing gave have them, or none.
    const { base } = splitTree(tree);
    if (base !== tree) for (const [, { attributeFiles = NO_ATTRIBUTES }] of base) return attributeFiles;
    for (const [, { attributeFiles }] of tree) if (attributeFiles) return attributeFiles;
    return NO_ATTRIBUTES;
  };
  return files.flatMap((file) => {
    const entry = tree.get(file);
    if (!entry) return [];
    usual ??= findUsual();
    const { oid, path = joinPath(prefix, file), attributeFiles = usual } = entry;
    return { file, oid, path, attributeFiles };
  });
}

export interface TreeOptions {
  /** Many files at once are taken from here where their hash shows them to be the same, which is several times faster than git unpacking them. */
  nearby?: Source;
  /** Where the project is in this tree, if it has moved since. */
  prefix?: string;
  /** Whether a file that a partial clone cannot fetch may be an error of its own. Without this, the whole read fails. */
  mayLack?(file: string): boolean;
}

/** A commit or the index. Nothing is checked out. */
export function openTree(tree: Tree, blobs: BlobReader, { nearby, prefix, mayLack }: TreeOptions = {}): Source {
  async function readStored(paths: readonly string[], contents: Map<string, Content>): Promise<void> {
    const files = toGitFiles(tree, prefix ?? blobs.repository.prefix, paths);
    const texts = await GitContent.of(blobs).read(files, mayLack);
    for (const [at, { file }] of files.entries()) contents.set(file, texts[at] as Content);
    for (const file of paths) {
      const entry = tree.get(file);
      if (!entry) contents.set(file, error("missing-file", "The file is not in git.", { file }));
      else if (entry.unmerged) {
        const details = { file, line: 1, fix: "Resolve it, then `git add` the file." };
        contents.set(file, error("merge-conflict", "The file has an unresolved merge conflict.", details));
      }
    }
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
      const oidOf = ({ path }: Entry): string => tree.get(path)?.oid ?? "";
      const targets = await blobs.read(links.map(oidOf));
      for (const entry of links) entry.link = String(targets.get(oidOf(entry)));
      return entries;
    },
    async read(paths) {
      const contents = await readNearby(paths);
      const rest = paths.filter((path) => !contents.has(path));
      if (rest.length > 0) await readStored(rest, contents);
      return contents;
    },
    listTree: async () => tree,
  };
}
