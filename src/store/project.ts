import { BlobReader, listCommit, listIndex } from "../git/objects.js";
import { type Repository, requireRepository } from "../git/repository.js";
import { requireCommit } from "../git/revisions.js";
import type { Book } from "../model/book.js";
import { openTree } from "./git-source.js";
import { type ParseCache, readBook } from "./load.js";
import { findProjectRoot, requireFolder } from "./root.js";
import type { Source } from "./source.js";
import { openWorkTree } from "./work-tree.js";

/** The two places that are no commit, spelt so that no branch or tag can have their names. */
export const INDEX = ":index";
export const WORK_TREE = ":worktree";

/** One project, open at any number of revisions. What they have in common is read and parsed once. */
export class Project {
  /** The folder that the user is in, which their paths are relative to. */
  readonly start: string;
  readonly root: string;
  readonly #parsed: ParseCache = new Map();
  #blobs?: BlobReader;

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
    if (revision === WORK_TREE) return openWorkTree(this.root);
    const { repository, blobs } = this;
    if (revision === INDEX) return openTree(await listIndex(repository), blobs);
    return openTree(await listCommit(repository, await requireCommit(repository, revision)), blobs);
  }

  read(source: Source): Promise<Book> {
    return readBook(source, this.#parsed);
  }

  async load(revision?: string): Promise<Book> {
    return this.read(await this.open(revision));
  }
}
