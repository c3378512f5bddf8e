import { attachTags } from "../../analysis/targets/attach.js";
import { type Book, type Prompt, qualify, type Settings } from "../../core/model/book.js";
import { sortBy } from "../../core/model/collections.js";
import { type Diagnostic, distinct, fail, isError, PromptbookError } from "../../core/model/diagnostic.js";
import { findClashes } from "../../formats/book/clashes.js";
import { isSkipped, placeInBook } from "../../formats/book/layout.js";
import { findStrays, reportStrays } from "../../formats/book/strays.js";
import type { Memo } from "../../formats/common/memo.js";
import { pathBelow, stemOf } from "../../formats/common/paths.js";
import { type Content, glimpse } from "../../formats/common/text.js";
import { linkWorkflows } from "../../formats/common/workflow.js";
import type { Library, Provided } from "../../formats/format.js";
import { FORMATS, findNamed, findOwner, mayBeOwned } from "../../formats/index.js";
import { type Listed, listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";
import { readGates } from "./gates.js";
import { batchReads, collectFiles } from "./library.js";
import { attachScripts } from "./scripts.js";

/** Refused links that stand where a folder of the book would be. Those that stand for a file are reported as that file. */
function findBrokenFolders(listed: Listed[], promptsDir: string): Diagnostic[] {
  return listed.flatMap(({ path, problem }) => {
    const inBook = path === promptsDir || placeInBook(pathBelow(promptsDir, path)) !== undefined;
    return problem && inBook && !/\.\w+$/.test(path) ? problem : [];
  });
}

async function assignFiles(source: Source, listed: readonly Listed[], settings: Settings): Promise<Library["files"]> {
  const named = findNamed(settings);
  const wanted = listed.filter(({ path }) => mayBeOwned(pathBelow(settings.promptsDir, path)) && !named.has(path));
  const contents = await readFiles(source, wanted);
  return wanted.map(({ path, file }) => {
    const [below, content] = [pathBelow(settings.promptsDir, path), contents.get(path) ?? ""];
    return { path: below, file, stem: stemOf(path), content, format: findOwner(below, glimpse(content)) };
  });
}

/** Two prompts of one name stop each other, and one stands for both. */
function settleNames(all: Prompt[]): Prompt[] {
  const clashesOf = findClashes("prompt", all);
  for (const prompt of all) prompt.errors.push(...clashesOf(prompt));
  return sortBy(new Map(all.map((prompt) => [prompt.name, prompt])).values(), (prompt) => prompt.name);
}

async function readFormats(library: Library): Promise<Required<Provided>> {
  const parts: Provided[] = [];
  for (const format of FORMATS) {
    const files = library.files.filter((file) => file.format === format);
    if (files.length === 0 && !format.named?.(library.settings)) continue;
    const earlier = parts.flatMap(({ prompts }) => prompts);
    parts.push(await (await format.open()).read(files, library, earlier));
  }
  return {
    prompts: settleNames([...(parts.at(-1)?.prompts ?? []), ...parts.slice(0, -1).flatMap(({ prompts }) => prompts)]),
    fragments: sortBy(
      parts.flatMap(({ fragments = [] }) => fragments),
      ({ book, id }) => qualify(book, id),
    ),
    overrides: parts.flatMap(({ overrides = [] }) => overrides),
    diagnostics: parts.flatMap(({ diagnostics = [] }) => diagnostics),
  };
}

/** Reads every prompt of a source. Broken files become diagnostics. */
export async function readBook(
  source: Source,
  settings: Settings,
  memo: Memo,
  onProgress?: (done: number, total: number) => void,
): Promise<Book> {
  const { promptsDir } = settings;
  const listed = await listFiles(source, promptsDir, isSkipped);
  const files = await assignFiles(source, listed, settings);
  const texts = new Map<string, Content>();
  const library: Library = {
    settings,
    files,
    memo,
    read: batchReads(source, texts),
    collect: (folders, test) => collectFiles(source, folders, test),
    keep({ file, content }) {
      texts.set(file, content);
      onProgress?.(Math.min(texts.size, files.length), files.length);
    },
    async findRef(id, from, linker) {
      for (const format of FORMATS) {
        const own = files.filter((file) => file.format === format);
        const found = own.length > 0 && (await (await format.open()).findRef?.(own, id, from, linker));
        if (found) return found;
      }
      return undefined;
    },
  };

  const { prompts, fragments, overrides, diagnostics } = await readFormats(library);
  const faults = prompts.flatMap(({ errors, fixtures }) => [...errors, ...fixtures.flatMap((item) => item.errors)]);
  const used = new Set(prompts.flatMap((prompt) => prompt.files));
  for (const { file, content } of files) if (used.has(file)) texts.set(file, content);
  const tagProblems = await attachTags(
    prompts,
    overrides,
    (prompt) => async (wording, like) =>
      (await import("../../formats/syntax/override.js")).linkOverride(library, prompt, wording, like),
  );
  await attachScripts(prompts, library);
  const wantsGates = prompts.some(({ gateChoice, category }) => gateChoice || category !== undefined);
  const gates = wantsGates ? await readGates(source, promptsDir, listed, library.read) : [];
  const workflowProblems = linkWorkflows(prompts, gates);
  const strays = findStrays({ settings, prompts }, listed, (file) => texts.has(file));
  if (files.length > 0) onProgress?.(files.length, files.length);

  return {
    settings,
    gates: gates.filter((each) => "gate" in each),
    prompts,
    fragments,
    sources: Object.fromEntries(
      [...texts].flatMap(([file, content]) => (typeof content === "string" ? [[file, content]] : [])),
    ),
    ...(strays.length > 0 && { strays: strays.map(({ path }) => path) }),
    diagnostics: distinct([
      ...findBrokenFolders(listed, promptsDir),
      ...reportStrays(strays),
      ...diagnostics,
      ...faults,
      ...tagProblems,
      ...workflowProblems,
    ]),
  };
}

/** Finding nothing is an error: a check that passes because it looked in the wrong folder protects nobody. */
export function requirePrompts(book: Book): Book {
  if (book.prompts.length > 0) return book;
  if (book.diagnostics.some(isError)) throw new PromptbookError(book.diagnostics.filter(isError));
  const idle = book.diagnostics.find(({ code }) => code === "empty-source");
  if (idle)
    fail("no-prompts", `There are no prompts. ${idle.message}`, { file: idle.file, line: idle.line, fix: idle.fix });
  const { promptsDir } = book.settings;
  return fail("no-prompts", `There are no prompts in ${promptsDir === "." ? "this folder" : `${promptsDir}/`}.`, {
    fix: "Run `promptbook init` to find them or to start a book, or name the project's folder with --dir.",
  });
}
