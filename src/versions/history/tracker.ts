import type { Book, Prompt } from "../../core/model/book.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import { isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import { isBadConfig } from "../../formats/config.js";
import { openTree } from "../../repo/files/git-source.js";
import { type Commit, findFormerPaths } from "../../repo/git/log.js";
import { LINK_MODE } from "../../repo/git/objects.js";
import { hashPrompt } from "../../repo/hash.js";
import { readAround } from "../../repo/load/partial.js";
import type { Project } from "../../repo/project.js";
import type { Sighting } from "./sighting.js";
import type { Timeline } from "./timeline.js";

function toSighting(book: Book, prefix: string, prompt: Prompt): Sighting {
  return { prefix, query: prompt.name, prompt, hash: hashPrompt(book, prompt) };
}

/** Finds one prompt in the commits of a timeline, through changes of its name, its file and the project's place. */
export class Tracker {
  /** Paths that turned out to matter, and that the timeline does not cover. What it found is then not to be trusted. */
  readonly lacking = new Set<string>();
  readonly #project: Project;
  readonly #timeline: Timeline;
  readonly #paths: readonly string[];

  constructor(project: Project, timeline: Timeline, paths: readonly string[]) {
    this.#project = project;
    this.#timeline = timeline;
    this.#paths = paths;
  }

  #need(prefix: string, path: string): void {
    const fromTop = joinPath(prefix, path);
    if (!this.#paths.some((covered) => isWithin(covered, fromTop))) this.lacking.add(fromTop);
  }

  /** Undefined if the commit's config file is broken. With `around`, the book may hold only that prompt. */
  async read(commit: string, prefix: string, around?: string): Promise<Book | undefined> {
    const tree = this.#timeline.treeAt(commit, prefix);
    if ([...tree.values()].some(({ mode }) => mode === LINK_MODE)) this.#need(prefix, ".");
    const source = openTree(tree, this.#project.blobs);
    try {
      const book = await (around === undefined
        ? this.#project.read(source)
        : readAround(this.#project, source, [around], false));
      if (book.settings.promptsDir !== ".") this.#need(prefix, book.settings.promptsDir);
      return book;
    } catch (thrown) {
      if (isBadConfig(thrown)) return undefined;
      throw thrown;
    }
  }

  /** Where the prompt's file came from, and in which project folders to look for it. */
  async findFormerPlaces(
    { commit }: Commit,
    { prefix, prompt }: Sighting,
  ): Promise<{ prefix: string; file: string }[]> {
    if (!prompt) return [];
    const paths = await findFormerPaths(this.#project.repository, commit, joinPath(prefix, prompt.file));
    return paths.flatMap((path) => {
      const moved = `/${path}`.endsWith(`/${prompt.file}`)
        ? [path.slice(0, -prompt.file.length).replace(/\/$/, "") || "."]
        : [];
      const prefixes = [prefix, ...moved, "."].filter((candidate) => isWithin(candidate, path));
      if (!this.#paths.some((covered) => isWithin(covered, path)))
        for (const folder of prefixes.slice(0, 2)) this.#need(folder, ".");
      return prefixes.map((candidate) => ({ prefix: candidate, file: pathBelow(candidate, path) }));
    });
  }

  async #findRenamed(commit: string, book: Book, child: Commit, later: Sighting): Promise<Sighting | undefined> {
    for (const { prefix, file } of await this.findFormerPlaces(child, later)) {
      const there = prefix === later.prefix ? book : await this.read(commit, prefix);
      const prompt = there?.prompts.find((candidate) => candidate.file === file);
      if (there && prompt) return toSighting(there, prefix, prompt);
    }
    // A short file with a new name in it is too different for git to call it a rename.
    const removed = child.changes.flatMap(({ path, after }) => (after ? [] : path));
    return book.prompts
      .filter(({ file }) => removed.includes(joinPath(later.prefix, file)))
      .map((prompt) => toSighting(book, later.prefix, prompt))
      .find(({ hash }) => hash === later.hash);
  }

  /** How the prompt stands in `commit`, given how it stands `later`, in the commit `child`. */
  async find(commit: string, later: Sighting, child?: Commit): Promise<Sighting> {
    const { prefix, query } = later;
    const part = await this.read(commit, prefix, query);
    const book = part?.prompts.some(({ name }) => name === query) ? part : await this.read(commit, prefix);
    if (!book) return { ...later, unsure: true };
    const matches = later.prompt ? book.prompts.filter(({ name }) => name === query) : matchPrompts(book, query);
    const prompt = matches.length === 1 ? matches[0] : book.prompts.find(({ file }) => file === later.prompt?.file);
    const found = prompt
      ? toSighting(book, prefix, prompt)
      : child && (await this.#findRenamed(commit, book, child, later));
    if (!found) return { prefix, query, hash: null };
    for (const file of found.prompt?.files ?? []) this.#need(found.prefix, file);
    return found;
  }
}
