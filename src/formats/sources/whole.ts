// What the formats share whose one file holds a prompt's text, its inputs and its settings.
import type { Case, Document, SourceEntry } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { distinct, PromptbookError } from "../../core/model/diagnostic.js";
import { toDocument } from "../common/standalone.js";
import type { Library } from "../format.js";
import { Linker } from "../syntax/link.js";
import type { Snippet } from "../syntax/snippet.js";

export interface WholeFile {
  file: string;
  /** Where it appears, if a link leads to it. */
  path: string;
  text: string;
  entry: SourceEntry;
}

export interface Whole
  extends Pick<Document, "description" | "params" | "takesMore" | "extras" | "asWritten" | "turns"> {
  body: Snippet;
  samples?: { name: string; context: Context }[];
}

export interface WholeReader {
  /** Where it looks for the files that a template names. */
  findRoots(file: WholeFile): string[];
  /** Throws, or reports to the linker. */
  read(file: WholeFile, linker: Linker): Promise<Whole>;
}

export async function readWhole(
  reader: WholeReader,
  source: WholeFile,
  name: string,
  library: Library,
): Promise<Document> {
  const { file, path, entry } = source;
  const roots = reader.findRoots(source);
  const linker = new Linker(library, roots);
  const origin = { path, roots };
  try {
    const { body, samples = [], ...rest } = await reader.read(source, linker);
    const templates = await linker.link(body);
    const part = {
      id: "body",
      book: "",
      role: entry.role ?? "user",
      tags: [],
      body: body.text,
      file,
      line: body.line,
      flat: body.flat,
      overridable: body.key === undefined ? undefined : (false as const),
      templates,
    };
    const notes = linker.notes.length > 0 ? distinct(linker.notes) : undefined;
    const fixtures = samples.map((sample): Case => ({ ...sample, origin: "sample", errors: [] }));
    return { ...toDocument(file, name, linker, { ...rest, origin, parts: [part], notes }), fixtures };
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    linker.errors.push(...thrown.diagnostics);
    return toDocument(file, name, linker, { origin });
  }
}
