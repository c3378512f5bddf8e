// The first step of loading: which files a project has, what they hold and which format owns each. Nothing is parsed.

import type { Settings } from "../../core/model/book.js";
import { toSortedJson } from "../../core/model/context.js";
import { isSkipped } from "../../formats/book/layout.js";
import { pathBelow, stemOf } from "../../formats/common/paths.js";
import type { Standalone } from "../../formats/common/standalone.js";
import type { Content } from "../../formats/common/text.js";
import { legibleText } from "../../formats/common/text.js";
import type { Format } from "../../formats/format.js";
import { FORMATS, findNamed, findOwner, isFixture, mayBeOwned } from "../../formats/index.js";
import type { Listed } from "../files/listing.js";
import { listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";
import { identifyBlob } from "../git/objects.js";
import { listMatching } from "./library.js";

/** Two catalogs share this object wherever they have the same file. */
export interface CatalogFile extends Standalone {
  format?: Format;
  /** The blob that is known to hold its content. */
  oid?: string;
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

function isStill(known: CatalogFile, { file, oid }: Listed): boolean {
  if (oid === undefined || known.file !== file || typeof known.content !== "string") return false;
  known.oid ??= identifyBlob(known.content, oid);
  return known.oid === oid;
}

/** Opens the revisions of one project. A file that an earlier one had is known by its blob's name, and is not read again. */
export class Cataloguer {
  #settings = "";
  #known = new Map<string, CatalogFile>();

  async #read(
    known: Map<string, CatalogFile>,
    source: Source,
    listed: readonly Listed[],
    describe: (path: string, content: Content) => Pick<CatalogFile, "path" | "format">,
  ): Promise<CatalogFile[]> {
    const before = known.size === 0 ? [] : listed.map(({ path }) => known.get(path));
    const found = before.map((file, at) => (file && isStill(file, listed[at] as Listed) ? file : undefined));
    const contents = await readFiles(
      source,
      listed.filter((_, at) => !found[at]),
    );
    return listed.map(({ path: shown, file, oid }, at) => {
      if (found[at]) return found[at];
      const [content, earlier] = [contents.get(shown) ?? "", before[at]];
      // Line endings and filters can give one text several blobs.
      if (earlier?.content === content && earlier.file === file)
        return Object.assign(earlier, { oid: oid ?? earlier.oid });
      const { path, format } = describe(shown, content);
      const fresh = { path, file, stem: stemOf(shown), content, format, oid };
      known.set(shown, fresh);
      return fresh;
    });
  }

  /** With `onlySources`, it has just the files that `sources` names: no book, and no fixtures or overrides. */
  async open(source: Source, settings: Settings, { fixtures = true, onlySources = false } = {}): Promise<Catalog> {
    const { promptsDir } = settings;
    const spelled = toSortedJson(settings);
    if (spelled !== this.#settings) [this.#settings, this.#known] = [spelled, new Map()];
    const known = this.#known;

    const all = onlySources ? [] : await listFiles(source, promptsDir, isSkipped);
    const listed = fixtures ? all : all.filter(({ path }) => !isFixture(pathBelow(promptsDir, path)));
    const isNamed = findNamed(settings).has;
    const [wanted, rest]: [Listed[], Listed[]] = [[], []];
    for (const each of listed)
      if (!isNamed(each.path)) (mayBeOwned(pathBelow(promptsDir, each.path)) ? wanted : rest).push(each);
    const files = await this.#read(known, source, wanted, (shown, content) => {
      const path = pathBelow(promptsDir, shown);
      return { path, format: findOwner(path, legibleText(content)) };
    });

    const named: CatalogFile[][] = [];
    for (const format of FORMATS) {
      const { folders, has } = format.named?.(settings) ?? {};
      if (folders && has && (!onlySources || format.name === "sources"))
        named.push(
          await this.#read(known, source, await listMatching(source, folders, has), (path) => ({ path, format })),
        );
    }
    const others = [...rest, ...wanted.filter((_, at) => !files[at]?.format)];
    const owned = named.flat().concat(files.filter(({ format }) => format));
    const present = new Set<Format | undefined>();
    for (const { format } of owned) present.add(format);
    const formats = FORMATS.filter((format) => present.has(format));
    return { source, settings, listed, files, others, named: named.flat(), owned, formats };
  }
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
