// The one index that answers "what does this file reach?", for every format.
//
// A file provides and needs prompts and fragments, and it needs other files. A search tells which files may have to do with a name: of
// their summaries where those are stored, and else of their text. Only what it finds is parsed.

import type { Prompt } from "../../core/model/book.js";
import { groupBy, remember, unique } from "../../core/model/collections.js";
import type { Memo } from "../../formats/common/memo.js";
import type { Standalone } from "../../formats/common/standalone.js";
import { legibleText } from "../../formats/common/text.js";
import type { Format, Reader } from "../../formats/format.js";
import { listNeeds } from "../../formats/index.js";
import type { FileRole, Key, Ties } from "../../formats/ties.js";
import { toKey } from "../../formats/ties.js";
import type { CatalogFile } from "../load/catalog.js";
import { isVerified, loadFiles } from "../load/catalog.js";
import type { BookReader } from "../load/load.js";
import type { Change } from "./changes.js";
import { Includers } from "./includers.js";
import { condense, patternForKeys } from "./search.js";
import type { Summaries } from "./summaries.js";

/** A file of a format that has no `ties` stands alone. If its path tells what it provides, it is not searched for that. */
export type Role = FileRole | "alone" | "by-path";

const isFragment = (key: Key): boolean => key.startsWith("fragment:");

/** A prompt that is one of several in a file is named `file#key`. This gives the key itself, and each that could be its file's. */
const listFileKeys = (key: Key): Key[] => Array.from(key.matchAll(/#|$/g), ({ index }) => key.slice(0, index) as Key);

/** The items that only the first list has, and those that only the second has. The lists are in the same order, and mostly alike. */
function listUnshared<T>(a: readonly T[], b: readonly T[]): [T[], T[]] {
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shortest && a[start] === b[start]) start++;
  while (start + end < shortest && a[a.length - end - 1] === b[b.length - end - 1]) end++;
  const [first, second] = [new Set(a.slice(start, a.length - end)), new Set(b.slice(start, b.length - end))];
  return [[...first].filter((item) => !second.has(item)), [...second].filter((item) => !first.has(item))];
}

export class ReachIndex {
  /** The files that only some of the revisions have. */
  readonly #differing: CatalogFile[];
  /** The newest first, since it may be on disk, which is quicker to read than git. */
  readonly #books: readonly BookReader[];
  readonly #readers: ReadonlyMap<Format | undefined, Reader>;
  readonly #memo: Memo;
  readonly #summaries?: Summaries;
  /** The files of all the revisions. */
  readonly files: readonly CatalogFile[];
  /** Those of them that the newest lacks. */
  readonly gone: ReadonlySet<CatalogFile>;
  readonly #byRole: Map<Role, CatalogFile[]>;
  readonly #ties = new Map<CatalogFile, Ties>();
  /** What the files that stand alone have been read as. */
  readonly #prompts = new Map<CatalogFile, Prompt[]>();
  #includers?: Promise<Includers>;

  private constructor(
    books: readonly BookReader[],
    readers: ReadonlyMap<Format | undefined, Reader>,
    memo: Memo,
    summaries?: Summaries,
  ) {
    [this.#books, this.#readers, this.#memo, this.#summaries] = [books.toReversed(), readers, memo, summaries];
    const [newest, older = newest] = this.#books.map(({ catalog }) => catalog.owned) as [CatalogFile[], CatalogFile[]?];
    const [gone, come] = listUnshared(older, newest);
    [this.files, this.gone, this.#differing] = [newest.concat(gone), new Set(gone), gone.concat(come)];
    this.#byRole = groupBy(this.files, (file) => this.roleOf(file));
  }

  /** `books` read one revision, or two with the older first. */
  static async open(books: readonly BookReader[], memo: Memo, summaries?: Summaries): Promise<ReachIndex> {
    const readers = new Map<Format | undefined, Reader>();
    for (const format of unique(books.flatMap(({ catalog }) => catalog.formats)))
      readers.set(format, await format.open());
    return new ReachIndex(books, readers, memo, summaries);
  }

  roleOf(file: CatalogFile): Role {
    const reader = this.#readers.get(file.format);
    return reader?.ties?.roleOf(file) ?? (reader?.keysOfPath ? "by-path" : "alone");
  }

  withRole(...roles: Role[]): CatalogFile[] {
    return ([] as CatalogFile[]).concat(...roles.map((role) => this.#byRole.get(role) ?? []));
  }

  async #load(files: readonly CatalogFile[]): Promise<void> {
    const unread = files.filter(({ content }) => content === undefined);
    for (const [book, some] of groupBy(unread, (file) => this.#books[Number(this.gone.has(file))] as BookReader))
      await loadFiles(book.catalog, some);
  }

  /** Reads these files as far as it takes to know their ties. */
  async parse(files: readonly CatalogFile[]): Promise<void> {
    await this.#load(files);
    await this.#readPrompts(files.filter((file) => this.roleOf(file) === "alone"));
  }

  async #readPrompts(files: readonly CatalogFile[]): Promise<void> {
    const due = new Set(files.filter((file) => !this.#prompts.has(file)));
    for (const file of due) this.#prompts.set(file, []);
    for (const book of due.size > 0 ? this.#books : []) {
      const own = book.catalog.owned.filter((file) => due.has(file));
      for (const [format, some] of groupBy(own, (file) => file.format as Format)) {
        const byFile = groupBy((await book.readAlone(format, some)).prompts, ({ file }) => file);
        for (const each of some) this.#prompts.get(each)?.push(...(byFile.get(each.file) ?? []));
      }
    }
  }

  /** The prompts that these files hold, in any of the revisions. None of them may be of a format that has `ties`. */
  async listPrompts(files: readonly CatalogFile[]): Promise<Prompt[][]> {
    await this.#readPrompts(files);
    return files.map((file) => this.#prompts.get(file) ?? []);
  }

  /** The file must have been through `parse`. */
  tiesOf(file: CatalogFile): Ties {
    return remember(this.#ties, file, () => {
      const { ties, keysOfPath, listLenders } = this.#readers.get(file.format) as Reader;
      if (ties) return ties.readTies(file as Standalone, this.#memo);
      if (keysOfPath) return { provides: keysOfPath(file.path), needs: [] };
      const prompts = this.#prompts.get(file) ?? [];
      const needs = prompts.flatMap((each) => [
        ...(each.steps ?? []).map(({ prompt }) => prompt),
        ...(listLenders?.(each) ?? []),
      ]);
      return {
        provides: prompts.map(({ name }) => toKey("prompt", name)),
        needs: needs.map((name) => toKey("prompt", name)),
      };
    });
  }

  #namingPart(file: CatalogFile): string {
    const part = this.#readers.get(file.format)?.ties?.namingPart;
    return part ? part(file as Standalone) : legibleText(file.content ?? "");
  }

  /** The files with these roles whose path or text may match. They have been through `parse`. */
  async search(pattern: RegExp | undefined, ...roles: Role[]): Promise<CatalogFile[]> {
    const files = this.withRole(...roles);
    // Only the summaries of the prompts folder hold words.
    const wordsOf = ({ standing, summary }: CatalogFile): string | undefined =>
      standing === "listed" ? summary?.words : undefined;
    await this.#load(files.filter((file) => file.content === undefined && wordsOf(file) === undefined));
    const found = files.filter(
      (file) =>
        !pattern ||
        pattern.test(wordsOf(file) ?? this.#namingPart(file)) ||
        pattern.test(file.file) ||
        (file.shown !== file.file && pattern.test(file.path)),
    );
    await this.parse(found);
    return found;
  }

  /** The files that define or belong to one of these prompts and fragments. */
  async findProviders(keys: readonly Key[]): Promise<CatalogFile[]> {
    const [fragments, prompts] = [keys.filter(isFragment), keys.filter((key) => !isFragment(key))];
    const wanted = new Set(keys);
    const found = [
      ...(fragments.length > 0 ? await this.search(patternForKeys(fragments), "fragment") : []),
      ...(prompts.length > 0 ? await this.search(patternForKeys(prompts), "prompt", "attachment", "alone") : []),
    ].filter((file) => this.tiesOf(file).provides.some((key) => wanted.has(key)));
    return prompts.length > 0 ? found.concat(this.#findByPath(prompts)) : found;
  }

  #findByPath(keys: readonly Key[]): CatalogFile[] {
    const wanted = new Set(keys.flatMap(listFileKeys));
    const pattern = patternForKeys([...wanted]);
    return this.withRole("by-path").filter(
      (file) => pattern?.test(file.path) !== false && this.tiesOf(file).provides.some((key) => wanted.has(key)),
    );
  }

  async #openIncluders(): Promise<Includers> {
    const { catalog } = this.#books[0] as BookReader;
    const files = this.files.filter(
      (file) =>
        file.summary?.needs !== "" && this.#readers.get(file.format)?.mayInclude?.(file, catalog.settings) !== false,
    );
    await this.#load(files.filter(({ summary }) => !summary));
    return Includers.open(files, catalog, this.#summaries);
  }

  /** The files that may include one of these paths, directly or through others. */
  async findIncluders(change: Change): Promise<CatalogFile[]> {
    if (change.paths.length === 0) return [];
    this.#includers ??= this.#openIncluders();
    return (await this.#includers).find(change);
  }

  /** The files at these paths. One that is gone may have given another a longer name, which is found by what its path provided. */
  #findAt(paths: ReadonlySet<string>): CatalogFile[] {
    const keys = [...this.#readers.values()].flatMap(({ keysOfPath }) =>
      keysOfPath ? [...paths].flatMap(keysOfPath) : [],
    );
    return this.files.filter(({ file }) => paths.has(file)).concat(keys.length > 0 ? this.#findByPath(keys) : []);
  }

  /** Every file that the change may reach: those that differ, those that include them, and those that need what any of them provides. */
  async follow(change: Change): Promise<CatalogFile[]> {
    const paths = new Set([...change.paths, ...this.#differing.flatMap(({ path, file }) => [path, file])]);
    const changed = this.#books.length > 1 ? this.#differing : this.#findAt(paths);
    const reach = new Set([...changed, ...(await this.findIncluders({ ...change, paths: [...paths] }))]);
    await this.parse([...reach]);
    // A chain gives its steps their arguments, so they change with it.
    const steps = changed.flatMap((file) => (this.roleOf(file) === "alone" ? this.tiesOf(file).needs : []));
    const keys = new Set<Key>();
    const isReached = (key: Key): boolean => listFileKeys(key).some((each) => keys.has(each));
    for (let found = [...reach]; found.length > 0; ) {
      const fresh = unique(found.flatMap((file) => this.tiesOf(file).provides).concat(steps)).filter(
        (key) => !keys.has(key),
      );
      for (const key of fresh) keys.add(key);
      // No fragment needs a prompt.
      const roles: Role[] = fresh.some(isFragment) ? ["fragment", "prompt", "alone"] : ["prompt", "alone"];
      const users = fresh.length > 0 ? await this.search(patternForKeys(fresh), ...roles) : [];
      found = users.filter((file) => !reach.has(file) && this.tiesOf(file).needs.some(isReached));
      for (const file of found) reach.add(file);
    }
    return [...reach];
  }

  /** Stores the summaries of the files that had to be opened. */
  save(): void {
    const summaries = this.#summaries;
    if (!summaries) return;
    const { catalog } = this.#books[0] as BookReader;
    const opened = catalog.named
      .concat(catalog.files)
      .filter(({ summary, oid, content }) => !summary && oid && typeof content === "string");
    for (const file of summaries.wouldSave(opened.length) ? opened.filter(isVerified) : []) {
      const { standing, path, oid = "", format } = file;
      const words = standing === "listed" && format ? condense(this.#namingPart(file)) : "";
      file.summary = { format: format?.name ?? "", needs: listNeeds(path, String(file.content)).join("/"), words };
      summaries.add(standing, path, oid, file.summary);
    }
    summaries.save();
  }
}
