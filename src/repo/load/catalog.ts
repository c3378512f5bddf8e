// The first step of loading: which files a project has, and which format owns each. A file is opened only if that takes its text.

import type { Settings } from "../../core/model/book.js";
import { toSortedJson } from "../../core/model/context.js";
import type { Standalone } from "../../formats/common/standalone.js";
import type { Content } from "../../formats/common/text.js";
import type { Format } from "../../formats/format.js";
import type { Owned } from "../../formats/ties.js";
import type { Listed } from "../files/listing.js";
import type { Source } from "../files/source.js";
import { holdsText, type Tree } from "../git/objects.js";
import type { Standing, Summaries, Summary } from "../reach/summaries.js";

/** Two catalogs share this object wherever they have the same file. */
export interface CatalogFile extends Owned, Pick<Listed, "via"> {
  /** Where it appears, from the project's root. */
  shown: string;
  format?: Format;
  standing: Standing;
  /** The blob that holds its content. */
  oid?: string;
  /** Absent until `loadFiles` has read it, which only a file with an `oid` waits for. */
  content?: Content;
  summary?: Summary;
  /** Set once the content is known to be that of the blob, with no filter between them. */
  isVerified?: boolean;
}

export interface Catalog {
  source: Source;
  settings: Settings;
  /** All that is in the prompts folder, less the fixtures if those are not wanted. */
  listed: readonly Listed[];
  /** Those of them that a format may own. */
  files: readonly CatalogFile[];
  /** Those of them that no format owns. */
  others: readonly Listed[];
  /** Those that the settings name. */
  named: readonly CatalogFile[];
  /** Those of `named` and `files` that some format owns. */
  owned: readonly CatalogFile[];
  /** The formats that own any, in the order of their list. */
  formats: readonly Format[];
}

export interface CatalogOptions {
  fixtures?: boolean;
  /** It then has just the files that `sources` names: no book, and no fixtures or overrides. */
  onlySources?: boolean;
  /** What git knows of the source. With this, a file of the work tree that git calls unchanged need not be opened. */
  tree?: Tree;
  summaries?: Summaries;
}

export function isVerified(file: CatalogFile): boolean {
  file.isVerified ||= file.oid !== undefined && typeof file.content === "string" && holdsText(file.oid, file.content);
  return file.isVerified;
}

/** Gives the files their content. */
export async function loadFiles({ source }: Catalog, files: readonly CatalogFile[]): Promise<Standalone[]> {
  const unread = files.filter(({ content }) => content === undefined);
  const contents = unread.length > 0 ? await source.read(unread.map(({ file }) => file)) : undefined;
  for (const file of unread) file.content ??= contents?.get(file.file) ?? "";
  return files as CatalogFile[] as Standalone[];
}

/** If this differs between two catalogs, any prompt may, whichever files do. */
export async function describeLayout({ settings, files, formats }: Catalog): Promise<string> {
  const layouts: string[] = [];
  for (const format of formats) {
    const layout = (await format.open()).ties?.describeLayout?.(files);
    if (layout) layouts.push(layout);
  }
  return toSortedJson([settings, layouts]);
}
