import type { Book, Prompt } from "../../core/model/book.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import { confinePath } from "../../formats/common/paths.js";
import { LANGUAGES, languageOfFile } from "../../formats/source-code/index.js";
import type { Source } from "../files/source.js";
import type { Project } from "../project.js";

/** The text of `PATH#SYMBOL` in source code, whether or not it is taken for a prompt. The path may lack its ending. */
export async function readSymbol(
  project: Project,
  source: Source,
  query: string,
): Promise<{ book: Book; prompt: Prompt } | undefined> {
  const [, written = "", symbol = ""] = /^(.+)#([^#]+)$/.exec(query) ?? [];
  const path = symbol === "" ? undefined : confinePath(".", written);
  if (path === undefined) return undefined;
  const files = languageOfFile(path)
    ? [path]
    : Object.values(LANGUAGES).flatMap(({ endings }) => endings.map((ending) => path + ending));
  const entries = files.map((file) => ({
    files: [file],
    syntax: languageOfFile(file) as string,
    keys: [symbol, `**.${symbol}`],
  }));
  const book = await project.readSources(source, entries);
  const [prompt, second] = [matchPrompts(book, query), book.prompts].find(({ length }) => length > 0) ?? [];
  return prompt && !second ? { book, prompt } : undefined;
}
