// Follows includes backwards, by the names of files: from a file to all that may read it, through any number of others.

import { remember, unique } from "../../core/model/collections.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { isWithin } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import { listNeeds } from "../../formats/index.js";
import { ANY_FILE, nameOfFile } from "../../formats/needs.js";
import { listTree } from "../files/source.js";
import { holdsText, isRegular, LINK_MODE, type Tree } from "../git/objects.js";
import type { Catalog, CatalogFile } from "../load/catalog.js";
import type { Change } from "./changes.js";
import type { Summaries } from "./summaries.js";

/** A file that may need others. */
interface Includer {
  /** The paths by which it may be included in turn. */
  paths: string[];
  needs: readonly string[];
  /** Absent for a file that is only included. */
  file?: CatalogFile;
}

const splitNeeds = (needs: string): string[] => (needs === "" ? [] : needs.split("/"));

/** A file that a partial clone cannot fetch has no content here. */
async function readAvailable({ source }: Catalog, paths: readonly string[]): Promise<Map<string, Content>> {
  try {
    return await source.read(paths);
  } catch (thrown) {
    if (thrown instanceof PromptbookError && thrown.code === "missing-object") return new Map();
    throw thrown;
  }
}

/** What these files of a tree need. A link needs its target, and a file that cannot be fetched may need anything. */
async function readIncluded(
  catalog: Catalog,
  tree: Tree,
  paths: readonly string[],
  summaries?: Summaries,
): Promise<Includer[]> {
  const [found, unread]: [Includer[], string[]] = [[], []];
  for (const path of paths) {
    const { mode = "", oid } = tree.get(path) ?? {};
    const summary = oid && isRegular(mode) ? summaries?.find("included", path, oid) : undefined;
    if (summary) found.push({ paths: [path], needs: splitNeeds(summary.needs) });
    else if (isRegular(mode)) unread.push(path);
    else if (mode === LINK_MODE)
      found.push({ paths: [path], needs: [nameOfFile((await catalog.source.list(path))[0]?.link ?? "")] });
  }
  const contents = await readAvailable(catalog, unread);
  for (const path of unread) {
    const [content, oid] = [contents.get(path), tree.get(path)?.oid];
    const isMissing = content === undefined || (typeof content !== "string" && content.code === "missing-object");
    const needs = isMissing ? [ANY_FILE] : typeof content === "string" ? listNeeds(path, content) : [];
    found.push({ paths: [path], needs });
    if (summaries && oid && typeof content === "string" && holdsText(oid, content))
      summaries.add("included", path, oid, { format: "", needs: needs.join("/"), words: "" });
  }
  return found;
}

export class Includers {
  /** By each name that they need. */
  readonly #users = new Map<string, Includer[]>();

  #add(includer: Includer): void {
    if (includer.needs.length === 0) return;
    // A file without a word in its name could be meant by any of them.
    for (const name of [...includer.needs, ""]) remember(this.#users, name, () => []).push(includer);
  }

  /**
   * `files` have their summaries or their content. What they need is looked up in the tree of `catalog` alone: a file that the other
   * side has differently is among the changed ones, and so is reached whatever it needs.
   */
  static async open(files: readonly CatalogFile[], catalog: Catalog, summaries?: Summaries): Promise<Includers> {
    const includers = new Includers();
    for (const file of files) {
      const { summary, content } = file;
      const needs = summary ? splitNeeds(summary.needs) : typeof content === "string" && listNeeds(file.path, content);
      if (needs && needs.length > 0) includers.#add({ paths: [file.path, file.file], needs, file });
    }
    if (includers.#users.size === 0) return includers;

    const [tree, known] = [await listTree(catalog.source), new Set(files.map(({ file }) => file))];
    for (const { file, summary } of catalog.owned) if (summary?.needs === "") known.add(file);
    const { snapshotsDir } = catalog.settings;
    const unvisited = new Map<string, string[]>();
    tree.forEach((_entry, path) => {
      if ((snapshotsDir === "." || !isWithin(snapshotsDir, path)) && !known.has(path))
        remember(unvisited, nameOfFile(path), () => []).push(path);
    });
    for (let names = [...includers.#users.keys()]; names.length > 0; ) {
      const paths = names.flatMap((name) => unvisited.get(name) ?? []);
      for (const name of names) unvisited.delete(name);
      const found = paths.length > 0 ? await readIncluded(catalog, tree, paths, summaries) : [];
      for (const includer of found) includers.#add(includer);
      names = unique(found.flatMap(({ needs }) => needs));
    }
    return includers;
  }

  /** The files of the catalogs that may read one of the changed paths, or would if it were there. */
  find({ paths, hasLink }: Change): CatalogFile[] {
    if (paths.length === 0) return [];
    const names = new Set([ANY_FILE, ...(hasLink ? [""] : []), ...paths.map(nameOfFile)]);
    const reached = new Set<Includer>();
    for (const name of names)
      for (const user of this.#users.get(name) ?? []) {
        if (!reached.has(user)) for (const path of user.paths) names.add(nameOfFile(path));
        reached.add(user);
      }
    return [...reached].flatMap(({ file }) => file ?? []);
  }
}
