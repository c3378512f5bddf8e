// The second step of loading: which files a question needs. Every prompt that they define then reads as it does in the whole book.

import type { Prompt } from "../../core/model/book.js";
import { groupBy, remember, unique } from "../../core/model/collections.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import type { Memo } from "../../formats/common/memo.js";
import { legibleText } from "../../formats/common/text.js";
import type { Format } from "../../formats/format.js";
import type { FileRole, Key, TieReader, Ties } from "../../formats/ties.js";
import { toKey } from "../../formats/ties.js";
import { patternForKeys, patternForQueries } from "../reach/search.js";
import type { Catalog, CatalogFile } from "./catalog.js";
import type { BookReader } from "./load.js";

/** A file of a format that has no `ties` stands alone. */
type Role = FileRole | "alone";

const tiesOfPrompts = (prompts: readonly Prompt[]): Ties => ({
  provides: prompts.map(({ name }) => toKey("prompt", name)),
  needs: prompts.flatMap(({ steps = [] }) => steps.map(({ prompt }) => toKey("prompt", prompt))),
});

/** The files to read, from one or more revisions. A file that they share is read in all of them, or in none. */
export class Selection {
  readonly files = new Set<CatalogFile>();
  readonly #readers: readonly BookReader[];
  readonly #memo: Memo;
  readonly #tieReaders: ReadonlyMap<Format | undefined, TieReader | undefined>;
  readonly #byRole: Map<Role, CatalogFile[]>;
  readonly #ties = new Map<CatalogFile, Ties>();
  /** What the files that stand alone have been read as. */
  readonly #prompts = new Map<CatalogFile, Prompt[]>();
  readonly #wanted = new Set<Key>();
  /** The files that only some of the revisions have. */
  readonly changed: CatalogFile[] = [];

  private constructor(
    readers: readonly BookReader[],
    memo: Memo,
    tieReaders: Map<Format | undefined, TieReader | undefined>,
    owned: (readonly CatalogFile[])[],
  ) {
    [this.#readers, this.#memo, this.#tieReaders] = [readers, memo, tieReaders];
    const counts = new Map<CatalogFile, number>();
    for (const files of owned) for (const file of files) counts.set(file, (counts.get(file) ?? 0) + 1);
    for (const [file, count] of counts) if (count < owned.length) this.changed.push(file);
    this.#byRole = groupBy(counts.keys(), (file) => tieReaders.get(file.format)?.roleOf(file) ?? "alone");
  }

  static async open(readers: readonly BookReader[], memo: Memo): Promise<Selection> {
    const owned = readers.map(({ catalog }) => catalog.owned);
    const tieReaders = new Map<Format | undefined, TieReader | undefined>();
    for (const format of unique(readers.flatMap(({ catalog }) => catalog.formats)))
      tieReaders.set(format, (await format.open()).ties);
    return new Selection(readers, memo, tieReaders, owned);
  }

  #withRole(...roles: Role[]): CatalogFile[] {
    return ([] as CatalogFile[]).concat(...roles.map((role) => this.#byRole.get(role) ?? []));
  }

  /** A file that stands alone must have been through `#probe`. */
  #tiesOf(file: CatalogFile): Ties {
    return remember(
      this.#ties,
      file,
      () =>
        this.#tieReaders.get(file.format)?.readTies(file, this.#memo) ?? tiesOfPrompts(this.#prompts.get(file) ?? []),
    );
  }

  async #probe(files: readonly CatalogFile[]): Promise<void> {
    const due = new Set(files.filter((file) => !this.#tieReaders.get(file.format) && !this.#prompts.has(file)));
    for (const file of due) this.#prompts.set(file, []);
    for (const reader of due.size > 0 ? this.#readers : []) {
      const own = reader.catalog.owned.filter((file) => due.has(file));
      for (const [format, some] of groupBy(own, (file) => file.format as Format)) {
        const byFile = groupBy((await reader.readAlone(format, some)).prompts, ({ file }) => file);
        for (const each of some) this.#prompts.get(each)?.push(...(byFile.get(each.file) ?? []));
      }
    }
  }

  async #search(pattern: RegExp | undefined, ...roles: Role[]): Promise<CatalogFile[]> {
    const found = this.#withRole(...roles).filter((file) => {
      if (!pattern || this.#ties.has(file) || pattern.test(file.path) || pattern.test(file.file)) return true;
      return pattern.test(this.#tieReaders.get(file.format)?.namingPart?.(file) ?? legibleText(file.content));
    });
    await this.#probe(found);
    return found;
  }

  /** Takes in these files, those that provide these keys, and all that they need. */
  async add(files: readonly CatalogFile[], keys: Iterable<Key> = []): Promise<void> {
    await this.#probe(files);
    const wanted = this.#wanted;
    for (let [found, next] = [files, new Set(keys)]; found.length + next.size > 0; next = new Set()) {
      for (const file of found) {
        this.files.add(file);
        const { provides, needs } = this.#tiesOf(file);
        for (const key of provides) next.add(key);
        for (const key of needs) next.add(key);
      }
      const fresh = groupBy(
        [...next].filter((key) => !wanted.has(key)),
        (key) => key.startsWith("fragment:"),
      );
      for (const key of next) wanted.add(key);
      const [fragments, prompts] = [fresh.get(true), fresh.get(false)];
      found = [
        ...(fragments ? await this.#search(patternForKeys(fragments), "fragment") : []),
        ...(prompts ? await this.#search(patternForKeys(prompts), "prompt", "attachment", "alone") : []),
      ].filter((file) => !this.files.has(file) && this.#tiesOf(file).provides.some((key) => wanted.has(key)));
    }
  }

  /** The files of every prompt that one of these could mean. */
  async findMeant(queries: readonly string[]): Promise<CatalogFile[]> {
    if (queries.length === 0) return [];
    const names = queries.flatMap((query) => [query, query.replace(/#.*/s, "")]);
    const keys = new Set(names.map((name) => toKey("prompt", name)));
    const paths = names.map((name) => `/${name.replaceAll("\\", "/").replace(/^\.\//, "")}`);
    return (await this.#search(patternForQueries(queries), "prompt", "alone")).filter((file) => {
      const prompts = this.#prompts.get(file);
      if (prompts) return queries.some((query) => matchPrompts({ prompts }, query).length > 0);
      return (
        this.#tiesOf(file).provides.some((key) => keys.has(key)) || paths.some((path) => `/${file.file}`.endsWith(path))
      );
    });
  }

  /** These files, those whose ties do not tell all that they depend on, and every file that needs any of them. */
  async findReach(changed: readonly CatalogFile[]): Promise<CatalogFile[]> {
    const open = this.#withRole("fragment", "prompt", "attachment").filter((file) =>
      this.#tieReaders.get(file.format)?.mayPointOutside?.(file),
    );
    const reach = new Set([...this.#withRole("alone"), ...changed, ...open]);
    await this.#probe([...reach]);
    const keys = new Set<Key>();
    for (let found = [...reach]; found.length > 0; ) {
      const fresh = unique(found.flatMap((file) => this.#tiesOf(file).provides)).filter((key) => !keys.has(key));
      for (const key of fresh) keys.add(key);
      // No fragment needs a prompt.
      const roles: Role[] = fresh.some((key) => key.startsWith("fragment:")) ? ["fragment", "prompt"] : ["prompt"];
      const users = fresh.length > 0 ? await this.#search(patternForKeys(fresh), ...roles) : [];
      found = users.filter((file) => !reach.has(file) && this.#tiesOf(file).needs.some((key) => keys.has(key)));
      for (const file of found) reach.add(file);
    }
    return [...reach];
  }

  /** If a catalog lacks a fragment that is needed, takes in all that it has, since a message names the one that may have been meant. */
  async addCandidates({ files }: Catalog): Promise<void> {
    const provided = new Set(files.flatMap((file) => (this.files.has(file) ? this.#tiesOf(file).provides : [])));
    const isMissing = (key: Key): boolean => key.startsWith("fragment:") && !provided.has(key);
    if ([...this.#wanted].some(isMissing)) await this.add(this.#withRole("fragment"));
  }

  /** Some file that defines a prompt in this catalog, by which a part of it is told from a folder with no prompts. */
  findAnyPrompt(catalog: Catalog): CatalogFile[] {
    const found = catalog.files.findLast((file) => this.#tieReaders.get(file.format)?.roleOf(file) === "prompt");
    return found ? [found] : [];
  }
}
