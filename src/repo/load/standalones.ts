import type { Prompt } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Wording } from "../../core/model/sections.js";
import type { Template } from "../../core/model/template.js";
import type { FragmentData } from "../../formats/book/fragment.js";
import type { Reading } from "../../formats/common/reading.js";
import type { Standalone } from "../../formats/common/standalone.js";
import type { Format } from "../../formats/discover.js";
import { findPackages } from "../../formats/prompd/packages.js";
import { readPrompd } from "../../formats/prompd/read.js";
import { findRef, readPromptYaml, toEntry } from "../../formats/prompt-yaml/read.js";
import { readRegistry } from "../../formats/registry/read.js";
import { type Library, Linker } from "../../formats/syntax/link.js";

export interface Candidate extends Standalone {
  format?: Format;
}

export interface Readers {
  readPrompts(): Promise<Prompt[]>;
  /** Reads an override as a template like the one that it replaces. What it includes is added to `files`. */
  linkOverride(wording: Wording, like: Wording, files: string[]): Promise<Wording>;
  /** Parses a Nunjucks fragment, and reads what it includes. */
  linkFragment(reading: Reading<FragmentData>): Promise<Reading<FragmentData>>;
}

/** The readers of templates and of the other formats. A plain book never loads them. */
export function openReaders(candidates: readonly Candidate[], base: Omit<Library, "findRef">): Readers {
  const inFormat = (wanted: Format): Candidate[] => candidates.filter(({ format }) => format === wanted);
  const entries = inFormat("prompt-yaml").map((each) => toEntry(each, base.memo));
  const library: Library = { ...base, findRef: (id, from, linker) => findRef(entries, id, from, linker) };
  return {
    async readPrompts() {
      const packages = findPackages(candidates);
      return Promise.all([
        ...inFormat("prompd").map((each) => readPrompd(each, library, packages)),
        ...entries.map((entry) => readPromptYaml(entry, entries, library)),
        ...inFormat("registry").flatMap((each) => readRegistry(each, base.memo) ?? []),
      ]);
    },
    async linkOverride(wording, like, files) {
      const linker = new Linker(library);
      const dialect = { ...like.templates?.[0]?.dialect, headings: false };
      const templates = await linker.link({ ...wording, text: wording.body, base: like.file, dialect });
      files.push(...linker.files);
      if (linker.errors.length > 0) throw new PromptbookError(linker.errors);
      return { ...wording, templates };
    },
    async linkFragment(reading) {
      const { file, value } = reading;
      if (!value?.templates) return reading;
      const linker = new Linker(library);
      const link = (wording: Omit<Wording, "file">): Promise<Template[]> =>
        linker.link({
          text: wording.body,
          file,
          line: wording.line,
          flat: wording.flat,
          dialect: value.syntax ? { syntax: value.syntax } : {},
        });
      const templates = await link(value);
      const summary = value.summary && { ...value.summary, templates: await link(value.summary) };
      const { files, references, errors } = linker;
      return {
        ...reading,
        value: { ...value, templates, summary },
        diagnostics: [...reading.diagnostics, ...errors],
        files,
        references,
      };
    },
  };
}
