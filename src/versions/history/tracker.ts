import type { Book, Prompt } from "../../core/model/book.js";
import { isVerbatim } from "../../core/model/book.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import { isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import { CONFIG_FILE, isBadConfig } from "../../formats/config.js";
import { openTree } from "../../repo/files/git-source.js";
import { type Commit, findEditedPaths, findFormerPaths } from "../../repo/git/log.js";
import { LINK_MODE } from "../../repo/git/objects.js";
import { hashPrompt, identifyPrompt } from "../../repo/hash.js";
import type { Project, ReadOptions } from "../../repo/project.js";
import type { PromptState } from "./prompt-state.js";
import { findEntry, findForerunner, moveEntry } from "./sources.js";
import type { Timeline } from "./timeline.js";

/** `later` gives the key, if the prompt's file does not parse here. */
function toState(book: Book, prefix: string, prompt: Prompt, later: PromptState): PromptState {
  const entry = findEntry(book.settings, prompt);
  const key = prompt.key ?? (entry?.keys && prompt.errors.length > 0 ? later.key : undefined);
  const query = key === prompt.key ? prompt.name : `${prompt.name}#${key}`;
  return { prefix, query, prompt, entry, key, hash: hashPrompt(book, prompt), identity: identifyPrompt(book, prompt) };
}

/** In a file that holds several prompts, the one that has its key. A file that does not parse stands for all of them. */
function findInFile({ prompts }: Book, file: string | undefined, { key }: PromptState): Prompt | undefined {
  return prompts.find(
    (each) => each.file === file && (each.key === key || (each.key === undefined && each.errors.length > 0)),
  );
}

/** More files than this are not searched for a string that was moved out of one. */
const MAX_SEARCHED = 50;

/** Finds one prompt in the commits of a timeline, through changes of its name, its file and the project's place. */
export class Tracker {
  /** Paths that turned out to matter, and that the timeline does not cover. What it found is then not to be trusted. */
  readonly lacking = new Set<string>();
  readonly #project: Project;
  readonly #timeline: Timeline;
  readonly #paths: readonly string[];

  constructor(
    project: Project,
    timeline: Timeline,
    paths: readonly string[],
    readonly isNamed: (path: string) => boolean,
  ) {
    this.#project = project;
    this.#timeline = timeline;
    this.#paths = paths;
  }

  #need(prefix: string, path: string): void {
    const fromTop = joinPath(prefix, path);
    if (!this.#paths.some((covered) => isWithin(covered, fromTop))) this.lacking.add(fromTop);
  }

  /** Undefined if the commit's config file is broken. With `part`, the book may hold only those prompts. */
  async read(
    commit: string,
    { prefix, entry }: Pick<PromptState, "prefix" | "entry">,
    part?: ReadOptions,
  ): Promise<Book | undefined> {
    const tree = this.#timeline.treeAt(commit, prefix);
    if ([...tree].some(([, { mode }]) => mode === LINK_MODE)) this.#need(prefix, ".");
    const source = openTree(tree, this.#project.blobs);
    try {
      const book = await this.#project.read(source, entry ? { extra: entry } : part);
      if (book.settings.promptsDir !== ".") this.#need(prefix, book.settings.promptsDir);
      return book;
    } catch (thrown) {
      if (isBadConfig(thrown)) return undefined;
      throw thrown;
    }
  }

  /** A prompt that seems new may have been moved out of another file. */
  async #needEdited(commit: string, prefix: string): Promise<void> {
    const paths = await findEditedPaths(this.#project.repository, commit);
    const named = paths.filter((path) => isWithin(prefix, path) && this.isNamed(pathBelow(prefix, path)));
    if (named.length <= MAX_SEARCHED) for (const path of named) this.#need(".", path);
  }

  /** Where the prompt's file came from, and in which project folders to look for it. */
  async findFormerPlaces(
    { commit }: Commit,
    { prefix, prompt, entry }: PromptState,
  ): Promise<{ prefix: string; file: string }[]> {
    if (!prompt) return [];
    const paths = await findFormerPaths(this.#project.repository, commit, joinPath(prefix, prompt.file));
    if (entry && paths.length === 0) await this.#needEdited(commit, prefix);
    return paths.flatMap((path) => {
      const moved = `/${path}`.endsWith(`/${prompt.file}`)
        ? [path.slice(0, -prompt.file.length).replace(/\/$/, "") || "."]
        : [];
      const prefixes = [prefix, ...moved, "."].filter((candidate) => isWithin(candidate, path));
      // All of an application's history would be too much.
      if (entry) for (const each of [path, joinPath(moved[0] ?? prefix, CONFIG_FILE)]) this.#need(".", each);
      else if (!this.#paths.some((covered) => isWithin(covered, path)))
        for (const folder of prefixes.slice(0, 2)) this.#need(folder, ".");
      return prefixes.map((candidate) => ({ prefix: candidate, file: pathBelow(candidate, path) }));
    });
  }

  /** Among the prompts that `child` no longer has. */
  async #findFormerKey(book: Book, child: Commit, later: PromptState): Promise<PromptState | undefined> {
    const names = new Set((await this.read(child.commit, later))?.prompts.map(({ name }) => name));
    const gone = book.prompts.filter((prompt) => isVerbatim(prompt) && !names.has(prompt.name));
    const prompt = later.prompt && findForerunner(gone, later.prompt);
    return prompt && toState(book, later.prefix, prompt, later);
  }

  async #findRenamed(commit: string, book: Book, child: Commit, later: PromptState): Promise<PromptState | undefined> {
    for (const { prefix, file } of await this.findFormerPlaces(child, later)) {
      const entry = later.entry && moveEntry(later.entry, later.prompt?.file ?? file, file);
      const there = prefix === later.prefix && !entry ? book : await this.read(commit, { prefix, entry });
      const prompt = there && findInFile(there, file, later);
      if (there && prompt) return toState(there, prefix, prompt, later);
    }
    if (later.entry) return this.#findFormerKey(book, child, later);
    // A short file with a new name in it is too different for git to call it a rename.
    const removed = child.changes.flatMap(({ path, after }) => (after ? [] : path));
    return book.prompts
      .filter(({ file }) => removed.includes(joinPath(later.prefix, file)))
      .map((prompt) => toState(book, later.prefix, prompt, later))
      .find(({ hash }) => hash === later.hash);
  }

  /** How the prompt stands in `commit`, given how it stands `later`, in the commit `child`. */
  async find(commit: string, later: PromptState, child?: Commit): Promise<PromptState> {
    const { prefix, query, entry, key } = later;
    const part = await this.read(commit, later, { queries: [query], fixtures: false });
    const book = entry || part?.prompts.some(({ name }) => name === query) ? part : await this.read(commit, later);
    if (!book) return { ...later, unsure: true };
    const isKnown = later.prompt !== undefined || entry !== undefined;
    const matches = isKnown ? book.prompts.filter(({ name }) => name === query) : matchPrompts(book, query);
    const prompt = matches.length === 1 ? matches[0] : findInFile(book, later.prompt?.file ?? entry?.files[0], later);
    const found = prompt
      ? toState(book, prefix, prompt, later)
      : child && (await this.#findRenamed(commit, book, child, later));
    if (!found) return { prefix, query, entry, key, hash: null, identity: null };
    for (const file of found.prompt?.files ?? []) this.#need(found.prefix, file);
    return found;
  }
}
