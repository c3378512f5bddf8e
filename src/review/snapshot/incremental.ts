import { createHash, hash } from "node:crypto";
import { type Book, inputsOf } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { toKey } from "../../formats/book/ties.js";
import { dirName } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import type { Cache } from "../../repo/cache.js";
import type { Source } from "../../repo/files/source.js";
import { sliceChange } from "../../repo/load/partial.js";
import { pickAnchors } from "../../repo/load/slice.js";
import { narrow, type Survey, surveyBook } from "../../repo/load/survey.js";
import type { Project } from "../../repo/project.js";
import { snapshotFolder } from "./paths.js";
import { type PlanOptions, planSnapshots, readGoldens, type SnapshotPlan } from "./plan.js";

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

/** What has to be checked again. Undefined if that is the whole book. */
function findDue(
  project: Project,
  survey: Survey,
  last: Passed,
  now: Passed,
): { source: Source; names: Set<string>; folders: string[] } | undefined {
  if (last.setup !== now.setup) return undefined;
  const gone = new Map(last.digests);
  const changed = new Set(
    now.digests.flatMap(([path, print]) => (gone.get(path) === print && gone.delete(path) ? [] : path)),
  );
  const touched = new Set([...changed, ...gone.keys()]);
  const folders = new Set([...touched].map((path) => dirName(path).normalize("NFC")));
  const folderOf = (name: string): string => snapshotFolder(survey.settings.snapshotsDir, name);
  const names = last.prompts
    .filter(
      ([name, { inputs, matched }]) =>
        matched === null || inputs.some((file) => touched.has(file)) || folders.has(folderOf(name)),
    )
    .map(([name]) => name);
  const kept = sliceChange(project, survey, {
    members: survey.members.filter(({ path }) => changed.has(path)),
    keys: names.map((name) => toKey("prompt", name)),
  });
  return kept && { source: narrow(survey, kept), names: new Set(names), folders: [...folders, ...names.map(folderOf)] };
}

/** As `planSnapshots` of the whole book, but it passes over the prompts whose files are as they were when all last matched. */
export async function planWhole(
  project: Project,
  source: Source,
  options: Pick<PlanOptions, "strict" | "onProgress">,
  cache: Cache<Passed> | undefined,
): Promise<Planned> {
  const survey = cache && (await surveyBook(project, source));
  if (!survey) {
    const book = await project.read(source);
    return { book, plan: await planSnapshots(source, book, options) };
  }
  const goldens = await readGoldens(source, survey.settings, {});
  const books = [...pickAnchors(survey.members)].map(([dir, { placement }]) => `${dir} ${placement.folder}`).sort();
  const now: Passed = {
    setup: toSortedJson([survey.settings, books, options.strict === true]),
    digests: [
      ...survey.members.map(({ path, content }): [string, string] => [
        path,
        typeof content === "string" ? hash("sha1", content, "base64") : "",
      ]),
      ...[...groupBy(goldens.values(), ({ file }) => dirName(file))].map(([folder, own]): [string, string] => [
        `${folder}/*`,
        digest(own.flatMap(({ file, content }) => [file, content])),
      ]),
    ],
    prompts: [],
  };
  const check = async (part: Source, folders?: string[]): Promise<Planned> => {
    now.prompts = [];
    const book = await project.read(part);
    const onPrompt: PlanOptions["onPrompt"] = (prompt, matched, warned) =>
      now.prompts.push([prompt.name, { inputs: unique(inputsOf(prompt)), matched: warned ? null : matched }]);
    const scope = folders && { prompts: book.prompts, folders };
    return { book, plan: await planSnapshots(source, book, { ...options, ...scope, goldens, onPrompt }) };
  };

  const last = cache.read();
  const due = last && findDue(project, survey, last, now);
  let planned = due && (await check(due.source, due.folders));
  if (
    last &&
    due &&
    planned?.book.prompts.length &&
    planned.book.diagnostics.length + planned.plan.errors.length === 0
  ) {
    for (const { name } of planned.book.prompts) due.names.add(name);
    const skipped = last.prompts.filter(([name]) => !due.names.has(name));
    for (const [, { matched }] of skipped) planned.plan.matched += matched ?? 0;
    now.prompts = [...now.prompts, ...skipped];
  } else planned = await check(narrow(survey, survey.members));
  if (isClean(planned) && (last?.setup !== now.setup || String(last.digests) !== String(now.digests))) cache.write(now);
  return planned;
}
