import { type Book, emptyBook, hasSameKey, type Prompt } from "../../core/model/book.js";
import { type Context, lookUp } from "../../core/model/context.js";
import { type Diagnostic, isError, PromptbookError } from "../../core/model/diagnostic.js";
import { parseDataFile } from "../../formats/common/json.js";
import { dirName, joinPath } from "../../formats/common/paths.js";
import { readConfig } from "../../formats/config.js";
import { readIfThere } from "../../repo/files/listing.js";
import { stepsTo } from "../../repo/files/source.js";
import type { Project } from "../../repo/project.js";

/** A broken file can lose its prompt's name, and one that held several prompts is then read as one. */
function keepGood(prompt: Prompt, good: readonly Prompt[]): Prompt[] {
  if (prompt.errors.length === 0) return [prompt];
  const named = good.filter(({ name }) => name === prompt.name);
  const kept = named.length > 0 ? named : good.filter((old) => old.file === prompt.file && hasSameKey(old, prompt));
  return kept.length > 0 ? kept : [prompt];
}

/** The book as the server has it: read again for every request, with the last good version of what a save has broken. */
export class LiveBook {
  readonly project: Project;
  book: Book = emptyBook({ ...readConfig("{}"), promptsDir: "." });
  /** Why some prompts are not as their files are. */
  errors: Diagnostic[] = [];
  /** The library's `config.json`. */
  config: Context = {};

  constructor(project: Project) {
    this.project = project;
  }

  async #readData(path: string): Promise<Context> {
    try {
      return (parseDataFile((await readIfThere(await this.project.open(), path)) ?? "{}", path).data ?? {}) as Context;
    } catch (thrown) {
      if (!(thrown instanceof PromptbookError)) throw thrown;
      this.errors.push(...thrown.diagnostics);
      return {};
    }
  }

  async reload(): Promise<Book> {
    try {
      this.project.forgetSources();
      const fresh = await this.project.load();
      const good = this.book.prompts.filter(({ errors }) => errors.length === 0);
      this.book = { ...fresh, prompts: fresh.prompts.flatMap((prompt) => keepGood(prompt, good)) };
      this.errors = fresh.diagnostics.filter(isError);
    } catch (thrown) {
      if (!(thrown instanceof PromptbookError)) throw thrown;
      this.errors = thrown.diagnostics;
    }
    this.config = await this.#readData("config.json");
    return this.book;
  }

  /** By `registerWithMcp`: the prompt's, else its category's, else that of `config.json`. */
  async listPrompts(): Promise<Prompt[]> {
    const categories = new Map<string, unknown>();
    const listed: Prompt[] = [];
    for (const prompt of this.book.prompts.filter(({ errors }) => errors.length === 0)) {
      const folders = prompt.category === undefined ? [] : stepsTo(dirName(prompt.file));
      for (const folder of folders.filter((each) => !categories.has(each)))
        categories.set(folder, (await this.#readData(joinPath(folder, "category.yaml"))).registerWithMcp);
      const settings = [
        prompt.listed,
        ...folders.reverse().map((folder) => categories.get(folder)),
        lookUp(this.config, "prompts.registerWithMcp"),
      ];
      if (settings.find((setting) => typeof setting === "boolean") !== false) listed.push(prompt);
    }
    return listed;
  }
}
