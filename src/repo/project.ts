import { setImmediate } from "node:timers/promises";
import type { Book, Settings, SourceEntry } from "../core/model/book.js";
import { remember } from "../core/model/collections.js";
import type { PromptbookError } from "../core/model/diagnostic.js";
import type { Memo } from "../formats/common/memo.js";
import { openMemo } from "../formats/common/memo.js";
import { CONFIG_FILE, FORMAT_VERSION, isBadConfig, readConfig } from "../formats/config.js";
import { openTextCache } from "./cache.js";
import type { Discovery } from "./discovery/files.js";
import { openCommit } from "./files/commit-source.js";
import { isKnownByName, layOver, listLeftOut } from "./files/content/sparse.js";
import { openTree } from "./files/git-source.js";
import { listTree, type Source } from "./files/source.js";
import { openWorkTree } from "./files/work-tree.js";
import { exists } from "./files/write.js";
import { BlobReader } from "./git/blobs.js";
import { INDEX, listIndex, type Tree, WORK_TREE } from "./git/objects.js";
import { type Repository, requireRepository } from "./git/repository.js";
import { findCommit, requireCommit } from "./git/revisions.js";
import type { Catalog, CatalogOptions } from "./load/catalog.js";
import { Cataloguer } from "./load/cataloguer.js";
import { ParseCache } from "./load/parse-cache.js";
import type { Question } from "./load/part.js";
import { readBooks } from "./load/part.js";
import type { Today } from "./load/settings.js";
import { loadConfig, loadSettings } from "./load/settings.js";
import { type Change, compareTrees, settleChange } from "./reach/changes.js";
import { Summaries } from "./reach/summaries.js";
import { findProjectRoot, requireFolder } from "./root.js";

export { INDEX, WORK_TREE };

/** A project at one moment. */
export interface State {
  source: Source;
  book: Book;
}

export interface ReadOptions {
  /** Only the prompts that these could mean are sure to be in the book. */
  queries?: readonly string[];
  fixtures?: boolean;
  extra?: SourceEntry;
}

export interface ChangeOptions extends Pick<Question, "queries" | "names" | "mayBeEmpty"> {
  isWhole?: boolean;
  onBadConfig?(side: "before" | "after", thrown: PromptbookError): Source;
}

/** One project, open at any number of revisions. What they have in common is read and parsed once. */
export class Project {
  /** The folder that the user is in, which their paths are relative to. */
  readonly start: string;
  readonly root: string;
  /** If set, what takes long to parse is kept between runs. */
  parseCache?: ParseCache;
  /** If set, what each blob may provide and need is kept between runs. */
  summaries?: Summaries;
  readonly parsed: Memo = openMemo((key, text, compute) => this.parseCache?.recall(key, text, compute) ?? compute());
  /** Gives what is told of the progress of one reading. */
  watchReading?: () => (done: number, total: number) => void;
  /** If set, a project with no settings and no book has the prompts that discovery finds, and this is told of them. */
  onDiscovery?: (found: Pick<Discovery, "guesses" | "warnings"> & { files?: string[] }) => void;
  #sources?: Promise<Today | undefined>;
  #blobs?: BlobReader;
  readonly #cataloguer = new Cataloguer();
  readonly #changes = new WeakMap<Tree, WeakMap<Tree, Change>>();
  readonly #settled = new WeakMap<Change, Promise<string[]>>();

  constructor(startFolder: string) {
    this.start = requireFolder(startFolder);
    this.root = findProjectRoot(this.start);
  }

  /** Throws outside a repository, so only what needs git should ask. */
  get repository(): Repository {
    return requireRepository(this.root);
  }

  get blobs(): BlobReader {
    this.#blobs ??= new BlobReader(this.repository);
    return this.#blobs;
  }

  /** `revision` is anything that names a commit, or INDEX or WORK_TREE. */
  async open(revision: string = WORK_TREE): Promise<Source> {
    if (revision === WORK_TREE) {
      const [disk, leftOut] = [openWorkTree(this.root), await listLeftOut(this.root)];
      return leftOut.size === 0
        ? disk
        : layOver(disk, leftOut, openTree(leftOut, this.blobs, { mayLack: isKnownByName }));
    }
    if (revision === INDEX) return this.openTree((await listIndex(this.repository)).tree);
    return this.openCommit(await requireCommit(this.repository, revision));
  }

  openTree(tree: Tree): Source {
    return openTree(tree, this.blobs, { nearby: openWorkTree(this.root), mayLack: isKnownByName });
  }

  /** `prefix` is where the project was in that commit. */
  async openCommit(commit: string, prefix = this.repository.prefix): Promise<Source> {
    return openCommit({ ...this.repository, prefix }, commit, (tree) =>
      openTree(tree, this.blobs, { nearby: openWorkTree(this.root), prefix }),
    );
  }

  async #findSources(): Promise<Today | undefined> {
    if (exists(this.root, CONFIG_FILE)) {
      const config = loadConfig(openWorkTree(this.root));
      // History stays readable while today's settings are broken.
      return config.catch((thrown) => (isBadConfig(thrown) ? undefined : Promise.reject(thrown)));
    }
    const found =
      this.onDiscovery && (await (await import("./discovery/discover.js")).discoverUnlessBook(this.root, this.parsed));
    if (found) this.onDiscovery?.(found);
    return found && { sources: found.entries };
  }

  loadSettings(source: Source): Promise<Settings> {
    return loadSettings(source, () => {
      this.#sources ??= this.#findSources();
      return this.#sources;
    });
  }

  /** The library leaves this off, since it writes to the git directory. */
  useCache(): this {
    this.parseCache = new ParseCache(() => openTextCache(this.root, "parsed"));
    this.summaries = new Summaries(() => openTextCache(this.root, "reach"));
    return this;
  }

  /** The same project with only the prompts that its settings or its book name. */
  withoutDiscovery(): Project {
    if (!this.onDiscovery || exists(this.root, CONFIG_FILE)) return this;
    const { parseCache, summaries, watchReading } = this;
    return Object.assign(new Project(this.start), { parseCache, summaries, watchReading });
  }

  /** For a process that outlives an edit to the settings. */
  forgetSources(): void {
    this.#sources = undefined;
  }

  /** Only a broken config file throws. `extra` is read too, if its own settings leave that out. */
  async catalog(
    source: Source,
    options: Omit<ReadOptions, "queries"> & Pick<CatalogOptions, "tree"> = {},
  ): Promise<Catalog> {
    const { extra, fixtures, tree } = options;
    const own = await this.loadSettings(source);
    const settings = extra ? { ...own, sources: [...(own.sources ?? []), extra] } : own;
    return this.#cataloguer.open(source, settings, { fixtures, tree, summaries: this.summaries });
  }

  async readCatalogs(catalogs: readonly Catalog[], question?: Question): Promise<Book[]> {
    const shared = { memo: this.parsed, summaries: this.summaries, watch: this.watchReading };
    const books = await readBooks(catalogs, shared, question);
    this.parseCache?.save();
    return books;
  }

  async read(source: Source, options: ReadOptions = {}): Promise<Book> {
    const { queries } = options;
    const [book] = await this.readCatalogs([await this.catalog(source, options)], queries && { queries });
    return book as Book;
  }

  /** The prompts in the files that these entries name, and no others, whatever the settings say. */
  async readSources(source: Source, entries: SourceEntry[]): Promise<Book> {
    const settings = { ...readConfig("{}"), formatVersion: FORMAT_VERSION, promptsDir: ".", sources: entries };
    const [book] = await this.readCatalogs([await new Cataloguer().open(source, settings, { onlySources: true })]);
    return book as Book;
  }

  /** What may differ between two sources, going by git alone. No file is read. */
  async findChange(before: Source, after: Source): Promise<Change> {
    const [old, fresh] = await Promise.all([listTree(before, after), listTree(after)]);
    return remember(
      remember(this.#changes, old, () => new WeakMap()),
      fresh,
      () => compareTrees(old, fresh),
    );
  }

  /** The project's paths whose content differs, in order. Untracked files count, unless git ignores them. */
  async listChanged(before: Source, after: Source): Promise<string[]> {
    const change = await this.findChange(before, after);
    return remember(this.#settled, change, () => settleChange(before, after, change));
  }

  /**
   * Two moments of the project, with every prompt that may differ between them and those that the question adds. With `isWhole`, with
   * all. `onBadConfig` gives what to read in place of a side whose settings are broken.
   */
  async readChange(before: Source, after: Source, options: ChangeOptions = {}): Promise<[before: State, after: State]> {
    const { isWhole, onBadConfig, ...question } = options;
    // Git works on this while the settings and the cache are read, and a failure is reported where it is awaited.
    this.findChange(before, after).catch(() => {});
    const open = async (source: Source, side: "before" | "after", later?: Settings): Promise<Catalog> => {
      try {
        // A revision from before the set-up is read with the `sources` of the other side, whatever is checked out.
        const loading = later?.sources ? loadSettings(source, async () => later) : this.loadSettings(source);
        const [settings, tree] = await Promise.all([
          loading,
          listTree(source),
          setImmediate().then(() => this.summaries?.load()),
        ]);
        return await this.#cataloguer.open(source, settings, { tree, summaries: this.summaries });
      } catch (thrown) {
        if (!onBadConfig || !isBadConfig(thrown)) throw thrown;
        return this.catalog(onBadConfig(side, thrown as PromptbookError));
      }
    };
    // The work tree is read first, which spares asking git for what they share.
    const fresh = await open(after, "after");
    const catalogs = [await open(before, "before", fresh.settings), fresh] as const;
    const change = await this.findChange(catalogs[0].source, fresh.source);
    const [old, book] = await this.readCatalogs(catalogs, isWhole ? undefined : { change, ...question });
    return [
      { source: before, book: old as Book },
      { source: after, book: book as Book },
    ];
  }

  /** As `readChange`, from what the next commit builds on. That is empty if its config file is broken. */
  readFromHead(head: Source, after: Source, options?: ChangeOptions): Promise<[head: State, after: State]> {
    const onBadConfig: ChangeOptions["onBadConfig"] = (side, thrown) => {
      if (side === "after") throw thrown;
      return this.openTree(new Map());
    };
    return this.readChange(head, after, { ...options, onBadConfig });
  }

  async load(revision?: string): Promise<Book> {
    return this.read(await this.open(revision));
  }

  async loadState(source: Source, options?: ReadOptions): Promise<State> {
    return { source, book: await this.read(source, options) };
  }

  async openHead(): Promise<Source> {
    const commit = await findCommit(this.repository, "HEAD");
    return commit === undefined ? this.openTree(new Map()) : this.openCommit(commit);
  }

  /** What the next commit builds on. The book is empty before the first commit, and if HEAD's config file is broken. */
  async loadHead(options?: ReadOptions): Promise<State> {
    const source = await this.openHead();
    try {
      return await this.loadState(source, options);
    } catch (thrown) {
      if (isBadConfig(thrown)) return { source, book: await this.read(this.openTree(new Map())) };
      throw thrown;
    }
  }
}
