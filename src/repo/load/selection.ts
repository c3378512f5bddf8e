// The second step of loading: which files a question needs. Every prompt that they define then reads as it does in the whole book.

import { matchPrompts } from "../../core/model/find-prompt.js";
import type { Key } from "../../formats/ties.js";
import { toKey } from "../../formats/ties.js";
import type { ReachIndex } from "../reach/reach-index.js";
import { patternForQueries } from "../reach/search.js";
import type { Catalog, CatalogFile } from "./catalog.js";

/** The files to read, from one or more revisions. A file that they share is read in all of them, or in none. */
export class Selection {
  readonly files = new Set<CatalogFile>();
  readonly #index: ReachIndex;
  readonly #wanted = new Set<Key>();

  constructor(index: ReachIndex) {
    this.#index = index;
  }

  /** Takes in these files, those that provide these keys, and all that they need. */
  async add(files: readonly CatalogFile[], keys: Iterable<Key> = []): Promise<void> {
    const index = this.#index;
    for (let [found, next] = [files, new Set(keys)]; found.length + next.size > 0; next = new Set()) {
      await index.parse(found);
      // The names in a file that holds several prompts are known only once it is read.
      const byPath = found.filter((file) => index.roleOf(file) === "by-path");
      for (const { name } of (await index.listPrompts(byPath)).flat()) next.add(toKey("prompt", name));
      for (const file of found) {
        this.files.add(file);
        const { provides, needs } = index.tiesOf(file);
        for (const key of provides) next.add(key);
        for (const key of needs) next.add(key);
      }
      const fresh = [...next].filter((key) => !this.#wanted.has(key));
      for (const key of fresh) this.#wanted.add(key);
      found = [...new Set(await index.findProviders(fresh))].filter((file) => !this.files.has(file));
    }
  }

  /** The files of every prompt that one of these could mean. */
  async findMeant(queries: readonly string[]): Promise<CatalogFile[]> {
    if (queries.length === 0) return [];
    const index = this.#index;
    const names = queries.flatMap((query) => [query, query.replace(/#.*/s, "")]);
    const keys = new Set(names.map((name) => toKey("prompt", name)));
    const paths = names.map((name) => `/${name.replaceAll("\\", "/").replace(/^\.\//, "")}`);
    const pattern = patternForQueries(queries);
    const tied = (await index.search(pattern, "prompt")).filter(
      (file) =>
        index.tiesOf(file).provides.some((key) => keys.has(key)) ||
        paths.some((path) => `/${file.file}`.endsWith(path)),
    );
    const alone = await index.search(pattern, "alone", "by-path");
    const isMeant = (await index.listPrompts(alone)).map((prompts) =>
      queries.some((query) => matchPrompts({ prompts }, query).length > 0),
    );
    return [...tied, ...alone.filter((_, at) => isMeant[at])];
  }

  /** If the newest revision lacks a fragment that is needed, takes in all that it has, since a message names the one that may have been meant. */
  async addCandidates(): Promise<void> {
    const taken = [...this.files].filter((file) => !this.#index.gone.has(file));
    const provided = new Set(taken.flatMap((file) => this.#index.tiesOf(file).provides));
    const isMissing = (key: Key): boolean => key.startsWith("fragment:") && !provided.has(key);
    if ([...this.#wanted].some(isMissing)) await this.add(this.#index.withRole("fragment"));
  }

  /** A table of fixtures that a prompt includes is that prompt's data, so it is read only together with those that may include it. */
  async addIncludersOfTables(): Promise<void> {
    for (let size = 0; size < this.files.size; ) {
      size = this.files.size;
      const paths = [...this.files].filter(({ format }) => format?.name === "csv").map(({ path }) => path);
      await this.add(await this.#index.findIncluders({ paths, hasLink: false }));
    }
  }

  /** Takes in enough to read each of these files if anything does: the file itself if a format owns it, and what may include it. */
  async addReaders(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    const [index, wanted] = [this.#index, new Set(paths)];
    const own = index.files.filter(({ file }) => wanted.has(file));
    // What the settings name is always read.
    for (const { file, standing } of own) if (standing === "named") wanted.delete(file);
    await this.add(own.concat(await index.findIncluders({ paths: [...wanted], hasLink: false })));
    await this.addIncludersOfTables();
  }

  /** Takes in some prompt of this catalog if there is none yet, by which a part of it is told from a project with no prompts. */
  async addAnyPrompt({ files, named }: Catalog): Promise<void> {
    const index = this.#index;
    // One of the prompts folder comes first, since what counts as a stray file depends on whether there is any.
    const isOwn = (file: CatalogFile): boolean =>
      file.standing === "listed" && file.format !== undefined && /^(?:prompt|alone)$/.test(index.roleOf(file));
    if ([...this.files].some((file) => isOwn(file) && files.includes(file))) return;
    const own = files.findLast(isOwn);
    if (own) return this.add([own]);
    const others = named.filter((file) => index.roleOf(file) === "by-path");
    let batch = others.filter((file) => this.files.has(file));
    // A file that the settings name may hold no prompt.
    for (let start = 0; batch.length > 0 || start < others.length; start = 2 * start + 1) {
      const at = (await index.listPrompts(batch)).findIndex((prompts) => prompts.length > 0);
      if (at >= 0) return this.add(batch.slice(at, at + 1));
      batch = others.slice(start, 2 * start + 1);
    }
  }
}
