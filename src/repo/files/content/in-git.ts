// This folder decides what a path's content is, in the work tree, the index and a commit alike: the text that a checkout
// shows. So filters are applied and encodings undone. Only `$Id$` stays as it is stored, since committing changes its value.

import { groupBy, remember } from "../../../core/model/collections.js";
import { error, PromptbookError } from "../../../core/model/diagnostic.js";
import { LIMITS } from "../../../core/model/limits.js";
import { type Content, decodeText, tooLarge } from "../../../formats/common/text.js";
import { type AttributeFiles, Attributes, readOwnAttributes } from "../../git/attributes.js";
import { type BlobReader, describeUnfetched } from "../../git/blobs.js";
import { type Converted, type StoredFile, smudge } from "../../git/convert.js";
import { findPlaceholder, readPointerSize } from "./placeholders.js";

/** A file of a commit or the index. `file` is its path in the project. */
export interface GitFile extends StoredFile {
  file: string;
  attributeFiles: AttributeFiles;
}

function toContent(bytes: Converted, file: string, filter?: string): Content {
  if (typeof bytes === "string") {
    const message = `Git's filter \`${filter}\` failed on this file.\n${bytes.split(/\n+/).slice(0, 3).join("\n")}`;
    const fix = filter === "lfs" ? "Run `git lfs fetch --all`." : `Check \`filter.${filter}\` in your git config.`;
    return error("filtered-file", message, { file, line: 1, fix });
  }
  const content = bytes.length > LIMITS.fileBytes ? tooLarge(file) : decodeText(bytes, file);
  return findPlaceholder(content, file) ?? content;
}

/** Reads the files of commits and the index. It keeps what it learns, since a history asks much the same of each commit. */
export class GitContent {
  readonly #blobs: BlobReader;
  readonly #attributes = new WeakMap<AttributeFiles, Attributes>();
  readonly #smudged = new Map<string, Converted>();
  #ownAttributes?: string;

  static readonly #instances = new WeakMap<BlobReader, GitContent>();

  private constructor(blobs: BlobReader) {
    this.#blobs = blobs;
  }

  static of(blobs: BlobReader): GitContent {
    return remember(GitContent.#instances, blobs, () => new GitContent(blobs));
  }

  #findFilters(moment: AttributeFiles, files: GitFile[], blobs: ReadonlyMap<string, Buffer>): [GitFile, string][] {
    const { repository } = this.#blobs;
    const attributes = remember(this.#attributes, moment, () => {
      this.#ownAttributes ??= readOwnAttributes(repository);
      const texts = new Map([...moment].map(([path, oid]) => [path, String(blobs.get(oid) ?? "")]));
      return Attributes.inGit(repository, this.#ownAttributes, texts);
    });
    const conversions = attributes.find(files.map(({ path }) => path));
    return (conversions.size > 0 ? files : []).flatMap((file): [GitFile, string][] => {
      const filter = conversions.get(file.path)?.filter;
      return filter === undefined ? [] : [[file, filter]];
    });
  }

  /** Those of the files that a filter of the user's converts. */
  #smudge(filtered: [GitFile, string][]): Map<GitFile, Content> {
    const contents = new Map<GitFile, Content>();
    for (const [filter, group] of groupBy(filtered, ([, name]) => name)) {
      const files = group.map(([file]) => file);
      const keyOf = ({ oid, path }: GitFile): string => `${filter} ${oid} ${path}`;
      const due = files.filter((file) => !this.#smudged.has(keyOf(file)));
      const results = due.length > 0 ? smudge(this.#blobs.repository, filter, due) : [];
      const fresh = new Map(results?.map((result, at) => [keyOf(due[at] as GitFile), result]));
      for (const file of files) {
        const result = fresh.get(keyOf(file)) ?? this.#smudged.get(keyOf(file));
        if (result === undefined) continue;
        const content = toContent(result, file.file, filter);
        // A failure may pass, as when the network comes back.
        if (typeof content === "string") this.#smudged.set(keyOf(file), result);
        contents.set(file, content);
      }
    }
    return contents;
  }

  /** In the order of `files`. `mayLack` says which may be reported as errors if a partial clone cannot fetch them. For others it throws. */
  async read(files: readonly GitFile[], mayLack?: (file: string) => boolean): Promise<Content[]> {
    const moments = [...groupBy(files, ({ attributeFiles }) => attributeFiles)];
    const oids = [...files.map(({ oid }) => oid), ...moments.flatMap(([moment]) => [...moment.values()])];
    const { blobs, unfetched } = await this.#blobs.readAvailable(oids);
    if (unfetched && (!mayLack || files.some(({ oid, file }) => unfetched.oids.has(oid) && !mayLack(file))))
      throw new PromptbookError([describeUnfetched(unfetched)]);

    const filtered = moments.flatMap(([moment, own]) => this.#findFilters(moment, own, blobs));
    const present = filtered.filter(([{ oid }]) => blobs.has(oid));
    // A data set beside the prompts is not downloaded only to be refused.
    const isHuge = ([{ oid }]: [GitFile, string]): boolean =>
      readPointerSize(blobs.get(oid) as Buffer) > LIMITS.fileBytes;
    const smudged = this.#smudge(present.filter((each) => !isHuge(each)));
    for (const [each] of present.filter(isHuge)) smudged.set(each, tooLarge(each.file));
    return files.map((each) => {
      const bytes = blobs.get(each.oid);
      if (!bytes && unfetched) return describeUnfetched(unfetched, each.file);
      return smudged.get(each) ?? toContent(bytes as Buffer, each.file);
    });
  }

  /** The files that git stores through a filter, so that its own search and blame do not see their text. */
  async findFiltered(files: readonly GitFile[]): Promise<GitFile[]> {
    const moments = [...groupBy(files, ({ attributeFiles }) => attributeFiles)];
    const { blobs } = await this.#blobs.readAvailable(moments.flatMap(([moment]) => [...moment.values()]));
    return moments.flatMap(([moment, own]) => this.#findFilters(moment, own, blobs).map(([file]) => file));
  }
}
