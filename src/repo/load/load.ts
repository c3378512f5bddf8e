import { attachTags } from "../../analysis/targets/attach.js";
import { type Book, type Prompt, qualify } from "../../core/model/book.js";
import { groupBy, sameItems, sortBy, unique } from "../../core/model/collections.js";
import { type Diagnostic, distinct, fail, isError, PromptbookError } from "../../core/model/diagnostic.js";
import { findClashes } from "../../formats/book/clashes.js";
import { placeInBook } from "../../formats/book/layout.js";
import { findStrays, reportStrays } from "../../formats/book/strays.js";
import type { Memo } from "../../formats/common/memo.js";
import { pathBelow } from "../../formats/common/paths.js";
import type { Standalone } from "../../formats/common/standalone.js";
import type { Content } from "../../formats/common/text.js";
import { linkWorkflows } from "../../formats/common/workflow.js";
import type { Format, Library, Provided } from "../../formats/format.js";
import { FORMATS } from "../../formats/index.js";
import type { Listed } from "../files/listing.js";
import { type Catalog, type CatalogFile, loadFiles } from "./catalog.js";
import { readGates } from "./gates.js";
import { batchReads, collectFiles, inBatches, listMatching } from "./library.js";
import { attachScripts } from "./scripts.js";

/** Refused links that stand where a folder of the book would be. Those that stand for a file are reported as that file. */
function findBrokenFolders(listed: readonly Listed[], promptsDir: string): Diagnostic[] {
  return listed
    .filter(({ problem }) => problem)
    .flatMap(({ path, problem = [] }) => {
      const inBook = path === promptsDir || placeInBook(pathBelow(promptsDir, path)) !== undefined;
      return inBook && !/\.\w+$/.test(path) ? problem : [];
    });
}

/** Two prompts of one name stop each other, and one stands for both. */
function settleNames(all: Prompt[]): Prompt[] {
  const clashesOf = findClashes("prompt", all);
  for (const prompt of all) prompt.errors.push(...clashesOf(prompt));
  return sortBy(new Map(all.map((prompt) => [prompt.name, prompt])).values(), (prompt) => prompt.name);
}

function joinProvided(parts: readonly Provided[], tied: readonly Provided[]): Required<Provided> {
  const ordered = [...tied, ...parts.filter((part) => !tied.includes(part))];
  return {
    prompts: settleNames(ordered.flatMap(({ prompts }) => prompts)),
    fragments: sortBy(
      parts.flatMap(({ fragments = [] }) => fragments),
      ({ book, id }) => qualify(book, id),
    ),
    overrides: parts.flatMap(({ overrides = [] }) => overrides),
    diagnostics: parts.flatMap(({ diagnostics = [] }) => diagnostics),
  };
}

export type OnProgress = (done: number, total: number) => void;

/** Makes one book from all or some of a catalog's files. Broken files become diagnostics. */
export class BookReader {
  readonly catalog: Catalog;
  readonly #library: Library;
  readonly #texts = new Map<string, Content>();
  readonly #alone = new Map<Format, { files: readonly CatalogFile[]; provided: Provided }>();
  #onKeep?: () => void;

  constructor(catalog: Catalog, memo: Memo) {
    const { source, settings, files, named } = catalog;
    this.catalog = catalog;
    const loadLater = inBatches(async (batches: CatalogFile[][]) => {
      await loadFiles(catalog, unique(batches.flat()));
      return [];
    });
    const load: Library["load"] = async (wanted) => {
      const unread = (wanted as CatalogFile[]).filter(({ content }) => content === undefined);
      if (unread.length > 0) await loadLater(unread);
      return wanted as Standalone[];
    };
    this.#library = {
      settings,
      files,
      named,
      memo,
      load,
      read: batchReads(source, this.#texts),
      collect: (folders, test) => collectFiles(source, folders, test),
      list: async (folder) => (await listMatching(source, [folder], () => true)).map(({ path }) => path),
      keep: ({ file, content }) => {
        this.#texts.set(file, content);
        this.#onKeep?.();
      },
      async findRef(id, from, linker) {
        for (const format of FORMATS) {
          const own = files.filter((file) => file.format === format);
          const findRef = own.length > 0 ? (await format.open()).findRef : undefined;
          const found = findRef && (await findRef(await load(own), id, from, linker));
          if (found) return found;
        }
        return undefined;
      },
    };
  }

  /** For a format whose files stand alone. If the book is then made of the same files, they are not read again. */
  async readAlone(format: Format, files: readonly CatalogFile[]): Promise<Provided> {
    const known = this.#alone.get(format);
    if (known && sameItems(known.files, files)) return known.provided;
    const provided = await (await format.open()).read(await loadFiles(this.catalog, files), this.#library, []);
    this.#alone.set(format, { files, provided });
    return provided;
  }

  async #readFormats(chosen: readonly CatalogFile[]): Promise<Required<Provided>> {
    await loadFiles(this.catalog, chosen);
    const byFormat = groupBy(chosen, ({ format }) => format);
    const [parts, tied]: [Provided[], Provided[]] = [[], []];
    for (const format of FORMATS) {
      const files = byFormat.get(format) ?? [];
      if (files.length === 0 && !format.named?.(this.catalog.settings)) continue;
      const { read, ties } = await format.open();
      const earlier = parts.flatMap(({ prompts }) => prompts);
      const provided = await (ties
        ? read(files as Standalone[], this.#library, earlier)
        : this.readAlone(format, files));
      parts.push(provided);
      if (ties) tied.push(provided);
    }
    return joinProvided(parts, tied);
  }

  /** Call it once. Without `part`, it reads every file. */
  async read(part?: ReadonlySet<CatalogFile>, onProgress?: OnProgress): Promise<Book> {
    const { source, settings, listed, files } = this.catalog;
    const [library, texts] = [this.#library, this.#texts];
    const chosen = this.catalog.owned.filter((file) => part?.has(file) ?? true);
    this.#onKeep = onProgress && (() => onProgress(Math.min(texts.size, chosen.length), chosen.length));

    const { prompts, fragments, overrides, diagnostics } = await this.#readFormats(chosen);
    const faults = prompts.flatMap(({ errors, fixtures }) => [...errors, ...fixtures.flatMap((item) => item.errors)]);
    const used = new Set(prompts.flatMap((prompt) => prompt.files));
    for (const { file, content } of await library.load(files.filter((each) => used.has(each.file))))
      texts.set(file, content);
    const tagProblems = await attachTags(
      prompts,
      overrides,
      (prompt) => async (wording, like) =>
        (await import("../../formats/syntax/override.js")).linkOverride(library, prompt, wording, like),
    );
    await attachScripts(prompts, library);
    const wantsGates = prompts.some(({ gateChoice, category }) => gateChoice || category !== undefined);
    const gates = wantsGates ? await readGates(source, settings.promptsDir, listed, library.read) : [];
    const workflowProblems = linkWorkflows(prompts, gates);

    // Files that this part skips are not reported as unused.
    const unread = new Set(
      [...chosen, ...this.catalog.others].filter(({ file }) => !texts.has(file)).map(({ file }) => file),
    );
    const strays = unread.size > 0 ? findStrays({ settings, prompts }, listed, (file) => !unread.has(file)) : [];
    if (chosen.length > 0) onProgress?.(chosen.length, chosen.length);
    const sources: Book["sources"] = Object.fromEntries(
      [...texts].filter((pair): pair is [string, string] => typeof pair[1] === "string"),
    );
    return {
      settings,
      gates: gates.filter((each) => "gate" in each),
      prompts,
      fragments,
      sources,
      ...(strays.length > 0 && { strays: strays.map(({ path }) => path) }),
      diagnostics: distinct([
        ...findBrokenFolders(listed, settings.promptsDir),
        ...reportStrays(strays),
        ...diagnostics,
        ...faults,
        ...tagProblems,
        ...workflowProblems,
      ]),
    };
  }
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
