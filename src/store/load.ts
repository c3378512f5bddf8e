import { assembleBooks, type BookReadings } from "../formats/book/assemble.js";
import { readCodePrompt } from "../formats/book/code-prompt.js";
import { readComposition } from "../formats/book/composition.js";
import { readFixture } from "../formats/book/fixture.js";
import { readFragment } from "../formats/book/fragment.js";
import { type BookFolder, isSkipped, type Placement, placeInBook, sortIntoBooks } from "../formats/book/layout.js";
import type { BookFile } from "../formats/book/reading.js";
import { pathBelow, stemOf } from "../formats/paths.js";
import type { Book } from "../model/book.js";
import { remember } from "../model/collections.js";
import { type Diagnostic, fail, isError, PromptbookError } from "../model/diagnostic.js";
import { type Listed, listFiles, readFiles } from "./listing.js";
import { loadSettings } from "./settings.js";
import type { Source } from "./source.js";

/** Parsed files by path and text. Sharing one between sources parses only the files that differ. */
export type ParseCache = Map<string, Map<string, unknown>>;

type Member = Listed & Placement;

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

/** Reads every book of a source. Broken files become diagnostics; only a broken config file throws. */
export async function readBook(source: Source, cache: ParseCache = new Map()): Promise<Book> {
  const settings = await loadSettings(source);
  const listed = await listFiles(source, settings.promptsDir, isSkipped);
  const books = sortIntoBooks(
    listed.flatMap((file): Member[] => {
      const placement = placeInBook(pathBelow(settings.promptsDir, file.path));
      return placement?.fits ? [{ ...file, ...placement }] : [];
    }),
  );
  const contents = await readFiles(source, [...books.values()].flat());

  function readAll<T>(members: Member[], folder: BookFolder, reader: (file: BookFile) => T): T[] {
    return members
      .filter((member) => member.folder === folder)
      .map(({ path, file }) => {
        const content = contents.get(path) ?? "";
        const read = (): T => reader({ file, stem: stemOf(path), content });
        if (typeof content !== "string") return read();
        return remember(
          remember(cache, `${folder}\0${path}\0${file}`, () => new Map()),
          content,
          read,
        ) as T;
      });
  }

  const readings: BookReadings[] = [];
  for (const [name, members] of books) {
    const codePrompts = readAll(members, "code-prompts", readCodePrompt);
    readings.push({
      name,
      fragments: readAll(members, "fragments", readFragment),
      compositions: readAll(members, "rules", readComposition),
      fixtures: readAll(members, "fixtures", readFixture),
      codePrompts,
      sampleFiles: await readSampleFiles(source, codePrompts),
    });
  }
  const { prompts, fragments, diagnostics } = assembleBooks(readings);
  const texts = [
    ...[...books.values()].flat().map(({ path, file }) => ({ file, content: contents.get(path) })),
    ...readings.flatMap((book) => [...book.sampleFiles.values()]),
  ];
  return {
    settings,
    prompts,
    fragments,
    sources: Object.fromEntries(
      texts.flatMap(({ file, content }) => (typeof content === "string" ? [[file, content]] : [])),
    ),
    diagnostics: [...findBrokenFolders(listed, settings.promptsDir), ...diagnostics],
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
