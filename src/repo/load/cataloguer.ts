import type { Settings } from "../../core/model/book.js";
import { sortBy, unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { isSkipped } from "../../formats/book/layout.js";
import { pathBelow, stemOf } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import { legibleText } from "../../formats/common/text.js";
import type { Format } from "../../formats/format.js";
import { FORMATS, findNamed, findOwner, isFixture, mayBeOwned } from "../../formats/index.js";
import type { Listed } from "../files/listing.js";
import { listFiles, readFiles } from "../files/listing.js";
import { narrow, type Source, stepsTo } from "../files/source.js";
import { holdsText, LINK_MODE, type Tree } from "../git/objects.js";
import { forEachBelow } from "../git/patched-tree.js";
import { compareTrees } from "../reach/changes.js";
import { type Catalog, type CatalogFile, type CatalogOptions, isVerified } from "./catalog.js";
import { listMatching } from "./library.js";

const BY_NAME = new Map(FORMATS.map((format) => [format.name, format]));

/** Beyond this many changed files, listing each of them costs about as much as listing all. */
const MAX_PATCHED = 2000;

type Lists = Pick<Catalog, "listed" | "files" | "others" | "named">;

/** One catalog in the making. */
interface Job extends CatalogOptions {
  source: Source;
  settings: Settings;
  /** The files of the last catalog, by where they appear. */
  known: ReadonlyMap<string, CatalogFile>;
}

function findBlob({ tree }: Job, { file, via, problem, oid }: Listed): string | undefined {
  if (via !== undefined || problem) return undefined;
  const entry = tree?.get(file);
  return tree ? (!entry?.unmerged && entry?.oid) || undefined : oid;
}

/** `format` is that of a file which the settings name. The owner of any other is told by its summary, or else takes its content. */
function makeFile(job: Job, each: Listed, format?: Format, oid?: string, content?: Content): CatalogFile | undefined {
  const { path: shown, file, via } = each;
  const standing = format ? "named" : "listed";
  const path = format ? shown : pathBelow(job.settings.promptsDir, shown);
  const summary = oid === undefined ? undefined : job.summaries?.find(standing, path, oid);
  if (content === undefined && !format && !summary) return undefined;
  const owner = format ?? (summary ? BY_NAME.get(summary.format) : findOwner(path, legibleText(content ?? "")));
  return {
    shown,
    path,
    file,
    via,
    stem: stemOf(shown),
    standing,
    format: owner,
    oid,
    content,
    summary,
    isVerified: false,
  };
}

/** The file, if it can be had without opening it. */
function recognize(job: Job, each: Listed, format?: Format): CatalogFile | undefined {
  const oid = findBlob(job, each);
  if (oid === undefined) return undefined;
  const known = job.known.get(each.path);
  // A file that could not be read may be readable here, as when only the work tree lacks a filter.
  if (known?.file !== each.file || typeof known.content === "object") return makeFile(job, each, format, oid);
  if (known.content === undefined) return known.oid === oid ? known : makeFile(job, each, format, oid);
  if (known.oid === undefined && holdsText(oid, known.content)) Object.assign(known, { oid, isVerified: true });
  // A filter can give one text several blobs, and a file on disk can change after git has seen it. The texts are compared then.
  return known.oid === oid && isVerified(known) ? known : undefined;
}

async function describe(job: Job, listed: readonly Listed[], format?: Format): Promise<CatalogFile[]> {
  const found = listed.map((each) => recognize(job, each, format));
  const contents = await readFiles(
    job.source,
    listed.filter((_, at) => !found[at]),
  );
  return listed.map((each, at) => {
    if (found[at]) return found[at];
    const [content, known] = [contents.get(each.path) ?? "", job.known.get(each.path)];
    if (known?.content !== content || known.file !== each.file)
      return makeFile(job, each, format, findBlob(job, each), content) as CatalogFile;
    if (!isVerified(known)) known.summary = undefined;
    return known;
  });
}

async function listAll(job: Job): Promise<Lists> {
  const { source, settings, fixtures = true, onlySources = false } = job;
  const { promptsDir } = settings;
  const all = onlySources ? [] : await listFiles(source, promptsDir, isSkipped);
  const listed = fixtures ? all : all.filter(({ path }) => !isFixture(pathBelow(promptsDir, path)));
  const isNamed = findNamed(settings).has;
  const [wanted, rest]: [Listed[], Listed[]] = [[], []];
  for (const each of listed)
    if (!isNamed(each.path)) (mayBeOwned(pathBelow(promptsDir, each.path)) ? wanted : rest).push(each);

  const files = await describe(job, wanted);
  let named: CatalogFile[] = [];
  for (const format of FORMATS) {
    const { folders, has } = format.named?.(settings) ?? {};
    if (folders && has && (!onlySources || format.name === "sources"))
      named = named.concat(await describe(job, await listMatching(source, folders, has), format));
  }
  return { listed, files, named, others: rest.concat(wanted.filter((_, at) => !files[at]?.format)) };
}

/** An earlier catalog's lists, with `fresh` in the place of what they had at these paths. */
function patchLists(earlier: Lists, fresh: Lists, paths: ReadonlySet<string>): Lists {
  const merge = <T>(old: readonly T[], added: readonly T[], pathOf: (item: T) => string): T[] => {
    const kept = old.filter((item) => !paths.has(pathOf(item)));
    return added.length > 0 ? sortBy(kept.concat(added), pathOf) : kept;
  };
  const namedBy = (format: Format, { named }: Lists): CatalogFile[] => named.filter((file) => file.format === format);
  return {
    listed: merge(earlier.listed, fresh.listed, ({ path }) => path),
    others: merge(earlier.others, fresh.others, ({ path }) => path),
    files: merge(earlier.files, fresh.files, ({ shown }) => shown),
    named: FORMATS.flatMap((format) => merge(namedBy(format, earlier), namedBy(format, fresh), ({ shown }) => shown)),
  };
}

/** Whether a link is on the way to a folder, or below it. */
function meetsLink(tree: Tree, folder: string): boolean {
  let found = stepsTo(folder).some((path) => tree.get(path)?.mode === LINK_MODE);
  forEachBelow(tree, folder, ({ mode }) => {
    found ||= mode === LINK_MODE;
  });
  return found;
}

/** Opens the revisions of one project. A file that the last one had is known by its blob's name, and is not read again. */
export class Cataloguer {
  #last?: { settings: string; catalog: Catalog; tree?: Tree };

  /**
   * The paths at which this source may differ from the last catalog, if listing those is enough. It is not where links are at play, nor
   * on disk, where there may be files that git ignores.
   */
  #findStale(source: Source, tree: Tree | undefined): string[] | undefined {
    const { catalog, tree: earlier } = this.#last ?? {};
    if (!catalog || !earlier || !tree || source.findIgnored) return undefined;
    const { paths, hasLink } = compareTrees(earlier, tree);
    const { listed, files, others, named } = catalog;
    const isLinked = ({ via, problem }: Pick<Listed, "via" | "problem">): boolean => Boolean(via ?? problem);
    if (hasLink || listed.some(isLinked) || named.some(isLinked)) return undefined;
    // A link may lead to no file of `sources` there, and to one here.
    if (unique(findNamed(catalog.settings).folders).some((folder) => meetsLink(tree, folder))) return undefined;
    const unsure = named.concat(files).filter(({ oid, content }) => oid === undefined || typeof content === "object");
    const unknown = others.filter(({ path }) => !earlier.has(path));
    const stale = unique([...paths, ...unsure.map(({ shown }) => shown), ...unknown.map(({ path }) => path)]);
    return stale.length <= MAX_PATCHED ? stale : undefined;
  }

  async open(source: Source, settings: Settings, options: CatalogOptions = {}): Promise<Catalog> {
    const { tree } = options;
    const spelled = toSortedJson(settings);
    if (spelled !== this.#last?.settings) this.#last = undefined;
    const last = this.#last?.catalog;
    const isWhole = options.fixtures !== false && !options.onlySources;
    const stale = isWhole ? this.#findStale(source, tree) : undefined;
    const paths = stale && new Set(stale);
    const earlier = last?.named.concat(last.files).filter(({ shown }) => paths?.has(shown) ?? true);
    const known = new Map(earlier?.map((file) => [file.shown, file]));
    const fresh = await listAll({ ...options, source: stale ? narrow(source, stale) : source, settings, known });
    const lists = last && paths ? patchLists(last, fresh, paths) : fresh;

    const owned = lists.named.concat(lists.files.filter(({ format }) => format));
    const formats = FORMATS.filter((format) => owned.some((file) => file.format === format));
    const catalog = { ...lists, source, settings, owned, formats };
    this.#last = { settings: spelled, catalog, tree: isWhole ? tree : undefined };
    return catalog;
  }
}
