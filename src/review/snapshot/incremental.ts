import { type Book, inputsOf } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { type Diagnostic, PromptbookError } from "../../core/model/diagnostic.js";
import type { Content } from "../../formats/common/text.js";
import type { Cache } from "../../repo/cache.js";
import { listTree, type Source } from "../../repo/files/source.js";
import { holdsText, identifyBlob, LINK_MODE, type Tree } from "../../repo/git/objects.js";
import type { Catalog } from "../../repo/load/catalog.js";
import { describeLayout } from "../../repo/load/catalog.js";
import type { Question } from "../../repo/load/part.js";
import type { Project } from "../../repo/project.js";
import { hasChanged } from "../../repo/reach/prompts.js";
import { listSnapshotFolders, type Scope, toScope } from "../check/scope.js";
import { listGoldens } from "./goldens.js";
import { snapshotFolder } from "./paths.js";
import { type PlanOptions, planSnapshots, type SnapshotPlan } from "./plan.js";

/** The last state of the files in which every snapshot matched. */
export interface Passed {
  /** The settings, the books, the links and the flags. */
  setup: string;
  /** Each path, and then its blob. That is empty for a file which git does not know and which the check did not read. */
  blobs: string[];
  /** `matched` is null for one that has warnings, and so is checked every time. */
  prompts: [name: string, { inputs: string[]; matched: number | null }][];
}

export interface Planned {
  book: Book;
  plan: SnapshotPlan;
}

type Options = Pick<PlanOptions, "strict" | "onProgress" | "findEdited">;

function isClean({ book, plan }: Planned): boolean {
  const { changed, missing, obsolete, errors } = plan;
  return book.prompts.length > 0 && [changed, missing, obsolete, errors, book.diagnostics].flat().length === 0;
}

/** The blob of each file at one moment: as git knows it, or else as it was read. */
class Blobs {
  readonly byPath = new Map<string, string>();
  /** Some blob's name, which tells the repository's hash function. */
  #like = "";

  constructor(readonly tree: Tree) {
    tree.forEach(({ oid, unmerged }, path) => {
      this.byPath.set(path, unmerged ? "" : oid);
      this.#like ||= oid;
    });
  }

  /** What was read counts, in case a file has changed since git looked at it. */
  note(path: string, content: Content): void {
    const oid = this.byPath.get(path);
    if (typeof content !== "string") this.byPath.set(path, "");
    // Whether git ignores a file decides whether it may be read, so that is a change too.
    else if (!this.tree.has(path)) this.byPath.set(path, `ignored ${identifyBlob(content, this.#like)}`);
    else if (!oid || !holdsText(oid, content)) this.byPath.set(path, identifyBlob(content, this.#like));
  }

  flatten(): Passed["blobs"] {
    const fields: string[] = [];
    this.byPath.forEach((oid, path) => void fields.push(path, oid));
    return fields;
  }

  /** Reads those of the files that git does not vouch for. */
  async settle(source: Source, paths: readonly string[]): Promise<void> {
    const contents = await source.read(unique(paths.filter((path) => !this.byPath.get(path))));
    for (const [path, content] of contents)
      if (typeof content === "string" || this.byPath.has(path)) this.note(path, content);
  }

  /** The paths that differ from an earlier state's, or that may. */
  async listChanged(source: Source, { blobs }: Passed): Promise<string[]> {
    const suspects = new Map<string, string>();
    let shared = 0;
    for (let at = 0; at < blobs.length; at += 2) {
      const [path, was] = [blobs[at] as string, blobs[at + 1] as string];
      const oid = this.byPath.get(path);
      if (oid !== undefined) shared++;
      if (!oid || oid !== was) suspects.set(path, was);
    }
    const earlier = shared < this.byPath.size ? new Set(blobs.filter((_, at) => at % 2 === 0)) : undefined;
    const added = earlier ? [...this.byPath.keys()].filter((path) => !earlier.has(path)) : [];
    await this.settle(
      source,
      [...suspects].flatMap(([path, was]) => (was ? path : [])),
    );
    return [...suspects].flatMap(([path, was]) => (was && this.byPath.get(path) === was ? [] : path)).concat(added);
  }
}

async function describeSetup(catalog: Catalog, tree: Tree, { strict }: Options): Promise<string> {
  const links = catalog.listed.filter(({ path, file }) => path !== file).map(({ path, file }) => [path, file]);
  const all: string[] = [];
  tree.forEach(({ mode }, path) => void (mode === LINK_MODE && all.push(path)));
  for (const path of all.sort())
    links.push([path, tree.get(path)?.oid || ((await catalog.source.list(path))[0]?.link ?? "")]);
  return JSON.stringify([await describeLayout(catalog), links, strict === true]);
}

/** The index tells what a change reaches now. This tells which prompts it reached before, going by their stored inputs and folders. */
function listReachedBefore({ prompts }: Passed, snapshotsDir: string, paths: readonly string[]): string[] {
  const [changed, folders] = [new Set(paths), new Set(listSnapshotFolders(snapshotsDir, paths))];
  const isReached = ([name, { inputs, matched }]: Passed["prompts"][number]): boolean =>
    matched === null ||
    hasChanged(inputs, changed) ||
    (folders.size > 0 && folders.has(snapshotFolder(snapshotsDir, name)));
  return prompts.filter(isReached).map(([name]) => name);
}

/** A file looks like a stray in a part that lacks the prompts which include it. */
function withoutFalseStrays(book: Book, skipped: Passed["prompts"]): Book {
  const { strays, ...rest } = book;
  const included = new Set(strays && skipped.flatMap(([, { inputs }]) => inputs));
  if (!strays?.every((file) => included.has(file))) return book;
  const isFalse = ({ code, file = "" }: Diagnostic): boolean => code === "ignored-file" && strays.includes(file);
  return { ...rest, diagnostics: book.diagnostics.filter((each) => !isFalse(each)) };
}

async function planWithCache(
  project: Project,
  source: Source,
  tree: Tree,
  options: Options,
  cache: Cache<Passed>,
): Promise<Planned> {
  const catalog = await project.catalog(source, { tree });
  const [setup, blobs] = [await describeSetup(catalog, tree, options), new Blobs(tree)];
  for (const { file, oid, content = "" } of catalog.owned) if (oid === undefined) blobs.note(file, content);
  let prompts: Passed["prompts"] = [];
  const read = async (question?: Question): Promise<Book> =>
    (await project.readCatalogs([catalog], question))[0] as Book;
  const check = async (book: Book, scope?: Scope): Promise<Planned> => {
    prompts = [];
    for (const [file, text] of Object.entries(book.sources)) blobs.note(file, text);
    const plan = await planSnapshots(source, book, {
      ...options,
      ...scope,
      onFolder(_folder, goldens) {
        for (const { file, content } of goldens) blobs.note(file, content);
      },
      onPrompt: (prompt, matched, warned) =>
        prompts.push([prompt.name, { inputs: unique(inputsOf(prompt)), matched: warned ? null : matched }]),
    });
    return { book, plan };
  };

  const keep = (planned: Planned): Planned => {
    if (isClean(planned)) cache.write({ setup, blobs: blobs.flatten(), prompts });
    return planned;
  };

  const last = cache.read();
  if (last?.setup !== setup) return keep(await check(await read()));
  await blobs.settle(source, await listGoldens(source, catalog.settings, {}));
  const paths = await blobs.listChanged(source, last);
  const { snapshotsDir } = catalog.settings;
  const names = listReachedBefore(last, snapshotsDir, paths);
  const book = await read({ change: { paths, hasLink: false }, names });
  // A prompt's own file is the first of its inputs. One that was read again may have come out under another name.
  const files = new Set(book.prompts.map(({ file }) => file));
  const reread = last.prompts.filter(([, { inputs }]) => files.has(inputs[0] ?? "")).map(([name]) => name);
  const checked = new Set([...names, ...reread, ...book.prompts.map(({ name }) => name)]);
  const { plan } = await check(book, toScope(book, checked, listSnapshotFolders(snapshotsDir, paths)));
  const skipped = last.prompts.filter(([name]) => !checked.has(name));
  const part = withoutFalseStrays(book, skipped);
  // A fault of the book as a whole is reported only by a check of all of it.
  if (part.prompts.length === 0 || part.diagnostics.length + plan.errors.length > 0)
    return keep(await check(await read()));
  for (const [, { matched }] of skipped) plan.matched += matched ?? 0;
  prompts = prompts.concat(skipped);
  // A file that nothing reads and git does not know counts as changed each time, which is no news.
  const isNews = paths.some((path) => blobs.byPath.get(path) !== "");
  return isNews ? keep({ book: part, plan }) : { book: part, plan };
}

/** As `planSnapshots` of the whole book, but it passes over the prompts that no change has reached since all last matched. */
export async function planWhole(
  project: Project,
  source: Source,
  options: Options,
  cache: Cache<Passed> | undefined,
): Promise<Planned> {
  // The work tree can be checked without git, which a container may lack.
  const withoutGit = (thrown: unknown): Promise<never> | undefined =>
    thrown instanceof PromptbookError ? undefined : Promise.reject(thrown);
  const tree = cache && (await listTree(source).catch(withoutGit));
  if (cache && tree) return planWithCache(project, source, tree, options, cache);
  const book = await project.read(source);
  return { book, plan: await planSnapshots(source, book, options) };
}
