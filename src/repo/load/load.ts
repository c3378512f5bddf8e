import { attachTags, type OverrideFile } from "../../analysis/targets/attach.js";
import type { Book } from "../../core/model/book.js";
import { type Diagnostic, distinct, fail, isError, PromptbookError } from "../../core/model/diagnostic.js";
import { assembleBooks, type BookReadings } from "../../formats/book/assemble.js";
import { type BookFolder, isSkipped, type Placement, placeInBook, sortIntoBooks } from "../../formats/book/layout.js";
import { memoize, type ParseCache, type ReadingOf, readMember } from "../../formats/book/readers.js";
import { dirName, isWithin, joinPath, pathBelow, stemOf } from "../../formats/common/paths.js";
import { type Content, glimpse } from "../../formats/common/text.js";
import { linkWorkflows } from "../../formats/common/workflow.js";
import { detectFormat, mayStandAlone } from "../../formats/discover.js";
import { type Listed, listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";
import { readGates } from "./gates.js";
import { batchReads } from "./library.js";
import { loadSettings } from "./settings.js";
import type { Candidate, Readers } from "./standalones.js";

type Member = Listed & Placement;

interface Sorted {
  books: Map<string, Member[]>;
  contents: Map<string, Content>;
  /** Empty unless some file is a prompt by itself. */
  candidates: Candidate[];
}

async function readSampleFiles(
  source: Source,
  codePrompts: BookReadings["codePrompts"],
): Promise<BookReadings["sampleFiles"]> {
  const listed: Listed[] = [];
  for (const { file, value } of codePrompts) {
    for (const sample of value?.samples ?? []) {
      const [found] = "path" in sample ? await listFiles(source, sample.path) : [];
      if (found) listed.push({ ...found, via: file });
    }
  }
  const contents = await readFiles(source, listed);
  return new Map(listed.map(({ path, file }) => [path, { file, content: contents.get(path) ?? "" }]));
}

/** Refused links that stand where a folder of the book would be. Those that stand for a file are reported as that file. */
function findBrokenFolders(listed: Listed[], promptsDir: string): Diagnostic[] {
  return listed.flatMap(({ path, problem }) => {
    const inBook = path === promptsDir || placeInBook(pathBelow(promptsDir, path)) !== undefined;
    return problem && inBook && !/\.\w+$/.test(path) ? problem : [];
  });
}

/** Tells the files of books from those that are prompts by themselves. */
async function sortFiles(source: Source, listed: readonly Listed[], promptsDir: string): Promise<Sorted> {
  // Field by field, here and below: spreading is slow enough to show in a large book.
  const wanted = listed.flatMap(({ path, file, via, problem }) => {
    const below = pathBelow(promptsDir, path);
    const placement = placeInBook(below);
    return placement?.fits || mayStandAlone(below) ? { path, file, via, problem, below, placement } : [];
  });
  const contents = await readFiles(source, wanted);
  const candidates = wanted.map(({ path, file, below, placement }): Candidate => {
    const content = contents.get(path) ?? "";
    const format = detectFormat(below, glimpse(content), placement);
    return { path: below, file, stem: stemOf(path), content, format };
  });
  const others = candidates.filter(({ format }) => format !== undefined);
  const members = wanted.flatMap(({ placement, path, file }, at): Member[] => {
    if (!placement?.fits || candidates[at]?.format) return [];
    return [{ path, file, bookDir: placement.bookDir, folder: placement.folder, fits: true }];
  });
  const books = sortIntoBooks(members, (bookDir) => others.some(({ path }) => isWithin(bookDir, path)));
  return { books, contents, candidates: others.length > 0 ? candidates : [] };
}

/** Reads every book of a source. Broken files become diagnostics; only a broken config file throws. */
export async function readBook(
  source: Source,
  cache: ParseCache,
  onProgress?: (done: number, total: number) => void,
): Promise<Book> {
  const settings = await loadSettings(source);
  const { promptsDir } = settings;
  const listed = await listFiles(source, promptsDir, isSkipped);
  const { books, contents, candidates } = await sortFiles(source, listed, promptsDir);
  const texts = new Map<string, Content>();
  const memo = <T>(key: string, text: string, compute: () => T): T => memoize(cache, key, text, compute);

  const total = [...books.values()].reduce((sum, { length }) => sum + length, 0);
  let done = 0;

  function readAll<F extends BookFolder>(members: Member[], folder: F): ReadingOf<F>[] {
    return members
      .filter((member) => member.folder === folder)
      .map(({ path, file }) => {
        const content = contents.get(path) ?? "";
        texts.set(file, content);
        onProgress?.(++done, total);
        return readMember(cache, folder, { path, file, content });
      });
  }

  const readFile = batchReads(source, texts);
  let opened: Promise<Readers> | undefined;
  const openReaders = (): Promise<Readers> => {
    opened ??= import("./standalones.js").then((module) =>
      module.openReaders(candidates, { promptsDir, memo, read: readFile }),
    );
    return opened;
  };

  const readings: BookReadings[] = [];
  const overrides: OverrideFile[] = [];
  for (const [name, members] of books) {
    const codePrompts = readAll(members, "code-prompts");
    const fragments = readAll(members, "fragments");
    const sampleFiles = await readSampleFiles(source, codePrompts);
    for (const { file, content } of sampleFiles.values()) texts.set(file, content);
    for (const member of members.filter(({ folder }) => folder === "overrides")) {
      const folder = pathBelow(joinPath(joinPath(promptsDir, member.bookDir), "overrides"), dirName(member.path));
      overrides.push(...readAll([member], "overrides").map((reading) => ({ ...reading, book: name, folder })));
    }
    readings.push({
      name,
      fragments: fragments.some(({ value }) => value?.templates)
        ? await Promise.all(fragments.map((await openReaders()).linkFragment))
        : fragments,
      compositions: readAll(members, "rules"),
      fixtures: readAll(members, "fixtures"),
      codePrompts,
      sampleFiles,
    });
  }
  const standalones = candidates.length > 0 ? await (await openReaders()).readPrompts() : [];
  const used = new Set(standalones.flatMap(({ files }) => files));
  for (const { file, content } of candidates) if (used.has(file)) texts.set(file, content);
  const { prompts, fragments, diagnostics } = assembleBooks(readings, standalones);
  const tagProblems = await attachTags(
    prompts,
    overrides,
    (files) => async (wording, like) => (await openReaders()).linkOverride(wording, like, files),
  );
  const wantsGates = prompts.some(({ gateChoice, category }) => gateChoice || category !== undefined);
  const gates = wantsGates ? await readGates(source, promptsDir, listed, readFile) : [];
  const workflowProblems = linkWorkflows(prompts, gates);
  return {
    settings,
    gates: gates.filter((each) => "gate" in each),
    prompts,
    fragments,
    sources: Object.fromEntries(
      [...texts].flatMap(([file, content]) => (typeof content === "string" ? [[file, content]] : [])),
    ),
    diagnostics: distinct([
      ...findBrokenFolders(listed, promptsDir),
      ...diagnostics,
      ...tagProblems,
      ...workflowProblems,
    ]),
  };
}

/** Finding nothing is an error: a check that passes because it looked in the wrong folder protects nobody. */
export function requirePrompts(book: Book): Book {
  if (book.prompts.length > 0) return book;
  if (book.diagnostics.some(isError)) throw new PromptbookError(book.diagnostics.filter(isError));
  const { promptsDir } = book.settings;
  return fail("no-prompts", `There are no prompts in ${promptsDir === "." ? "this folder" : `${promptsDir}/`}.`, {
    fix: "Run `promptbook init` to start a book, or name the project's folder with --dir.",
  });
}
