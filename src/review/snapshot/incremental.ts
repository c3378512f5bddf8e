import { createHash, hash } from "node:crypto";
import { type Book, inputsOf } from "../../core/model/book.js";
import { sortBy, unique } from "../../core/model/collections.js";
import { dirName } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import type { Cache } from "../../repo/cache.js";
import type { Source } from "../../repo/files/source.js";
import type { Catalog, CatalogFile } from "../../repo/load/catalog.js";
import { describeLayout } from "../../repo/load/catalog.js";
import type { Question } from "../../repo/load/part.js";
import type { Project } from "../../repo/project.js";
import type { Golden } from "./goldens.js";
import { listGoldens, readFolders } from "./goldens.js";
import { snapshotFolder } from "./paths.js";
import { type PlanOptions, planSnapshots, type SnapshotPlan } from "./plan.js";

/** The last state of the files in which every snapshot matched. */
export interface Passed {
  /** The settings, the books and the flags. */
  setup: string;
  /** By content, of the book's files and of each folder of golden ones. */
  digests: [path: string, digest: string][];
  /** `matched` is null for one that has warnings, and so is checked every time. */
  prompts: [name: string, { inputs: string[]; matched: number | null }][];
}

export interface Planned {
  book: Book;
  plan: SnapshotPlan;
}

/** No text holds a NUL or a CR. */
function digest(contents: readonly Content[]): string {
  const sum = createHash("sha1");
  for (const content of contents) sum.update(typeof content === "string" ? content : "\r").update("\0");
  return sum.digest("base64");
}

function isClean({ book, plan }: Planned): boolean {
  const { changed, missing, obsolete, errors } = plan;
  return book.prompts.length > 0 && [changed, missing, obsolete, errors, book.diagnostics].flat().length === 0;
}

/** What has to be checked again. */
function findDue(
  catalog: Catalog,
  last: Passed,
  now: Passed,
): { changed: CatalogFile[]; names: string[]; folders: string[] } {
  const gone = new Map(last.digests);
  const changed = new Set<string>();
  for (const [path, print] of now.digests) if (!(gone.get(path) === print && gone.delete(path))) changed.add(path);
  const touched = new Set([...changed, ...gone.keys()]);
  const folders = new Set([...touched].map((path) => dirName(path).normalize("NFC")));
  const folderOf = (name: string): string => snapshotFolder(catalog.settings.snapshotsDir, name);
  const names = last.prompts
    .filter(
      ([name, { inputs, matched }]) =>
        matched === null || inputs.some((file) => touched.has(file)) || folders.has(folderOf(name)),
    )
    .map(([name]) => name);
  return {
    changed: catalog.owned.filter(({ file }) => changed.has(file)),
    names,
    folders: [...folders, ...names.map(folderOf)],
  };
}

/** As `planSnapshots` of the whole book, but it passes over the prompts whose files are as they were when all last matched. */
export async function planWhole(
  project: Project,
  source: Source,
  options: Pick<PlanOptions, "strict" | "onProgress">,
  cache: Cache<Passed> | undefined,
): Promise<Planned> {
  const catalog = await project.catalog(source);
  const links = catalog.listed.filter(({ path, file }) => path !== file).map(({ path, file }) => [path, file]);
  const now: Passed = {
    setup: JSON.stringify([await describeLayout(catalog), links, options.strict === true]),
    digests: [
      ...catalog.owned.map(({ file, content }): [string, string] => [
        file,
        typeof content === "string" ? hash("sha1", content, "base64") : "",
      ]),
    ],
    prompts: [],
  };
  // Taken again of what is checked, in case a file changes meanwhile.
  const ofFolders = new Map<string, string>();
  const onFolder = (folder: string, goldens: readonly Golden[]): void => {
    if (goldens.length === 0) ofFolders.delete(`${folder}/*`);
    else ofFolders.set(`${folder}/*`, digest(goldens.flatMap(({ file, content }) => [file, content])));
  };
  const withFolders = (): Passed => ({ ...now, digests: [...now.digests, ...sortBy(ofFolders, ([folder]) => folder)] });
  const check = async (due?: Question & { folders: string[] }): Promise<Planned> => {
    now.prompts = [];
    const [book] = (await project.readCatalogs([catalog], due)) as [Book];
    const onPrompt: PlanOptions["onPrompt"] = (prompt, matched, warned) =>
      now.prompts.push([prompt.name, { inputs: unique(inputsOf(prompt)), matched: warned ? null : matched }]);
    const scope = due && { prompts: book.prompts, folders: due.folders };
    return { book, plan: await planSnapshots(source, book, { ...options, ...scope, onFolder, onPrompt }) };
  };

  const last = cache?.read();
  const isUsable = last?.setup === now.setup;
  if (isUsable)
    for await (const [folder, goldens] of readFolders(source, await listGoldens(source, catalog.settings, {})))
      onFolder(folder, goldens);
  const due = isUsable ? findDue(catalog, last, withFolders()) : undefined;
  let planned = due && (await check(due));
  // A fault of the book as a whole is reported only by a check of all of it.
  if (
    last &&
    due &&
    planned?.book.prompts.length &&
    planned.book.diagnostics.length + planned.plan.errors.length === 0
  ) {
    const checked = new Set([...due.names, ...planned.book.prompts.map(({ name }) => name)]);
    const skipped = last.prompts.filter(([name]) => !checked.has(name));
    for (const [, { matched }] of skipped) planned.plan.matched += matched ?? 0;
    now.prompts = [...now.prompts, ...skipped];
  } else planned = await check();
  const passed = withFolders();
  if (isClean(planned) && (!isUsable || String(last.digests) !== String(passed.digests))) cache?.write(passed);
  return planned;
}
