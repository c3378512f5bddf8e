import type { Document, Fragment } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { distinct } from "../../core/model/diagnostic.js";
import { roleOfSection } from "../../core/render/document.js";
import type { Linker } from "../syntax/link.js";
import type { Snippet } from "../syntax/snippet.js";
import type { DataFile } from "./data-file.js";
import { dirName, joinPath } from "./paths.js";
import type { BookFile } from "./reading.js";

/** A file that is a prompt by itself. */
export interface Standalone extends BookFile {
  /** Where it appears, below the prompts folder. */
  path: string;
}

export function nameOf({ path }: Standalone, id: string): string {
  return joinPath(dirName(path), id).normalize("NFC");
}

/** A string of a YAML file, as a template. */
export function toSnippet(source: DataFile, key: string, text: string, dialect: Snippet["dialect"]): Snippet {
  return { text, file: source.file, dialect, key, ...source.placeText([key]) };
}

export async function toPart(linker: Linker, id: string, snippet: Snippet, literal = false): Promise<Fragment> {
  const { file, line, flat, key, text: body } = snippet;
  return {
    id,
    book: "",
    file,
    line,
    flat,
    key,
    role: roleOfSection(id),
    body,
    tags: [],
    templates: await linker.link(snippet, literal),
  };
}

export function toDocument(file: string, name: string, linker: Linker, rest: Partial<Document>): Document {
  const { files, references, errors } = linker;
  return {
    kind: "document",
    name,
    book: "",
    file,
    parts: [],
    omit: [],
    ...rest,
    files: unique([file, ...files]),
    references,
    fixtures: [],
    errors: distinct(errors),
  };
}
