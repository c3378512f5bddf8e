import type { Prompt } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import type { Wording } from "../../core/model/sections.js";
import type { Template } from "../../core/model/template.js";
import { dirName, joinPath, pathBelow } from "../common/paths.js";
import type { Reading } from "../common/reading.js";
import type { Standalone } from "../common/standalone.js";
import type { Library, Provided } from "../format.js";
import type { OverrideFile } from "../overrides.js";
import type { Owned } from "../ties.js";
import { assembleBooks, type BookReadings } from "./assemble.js";
import type { FragmentData } from "./fragment.js";
import { type BookFolder, type Placement, placeInBook } from "./layout.js";
import { type ReadingOf, readMember } from "./members.js";
import { findBooks, ties } from "./ties.js";

export { ties };

export const mayInclude = ({ path }: Owned): boolean => placeInBook(path)?.folder !== "fixtures";

async function readSampleFiles(
  library: Library,
  codePrompts: BookReadings["codePrompts"],
): Promise<BookReadings["sampleFiles"]> {
  const wanted = codePrompts.flatMap(({ file, value }) =>
    (value?.samples ?? []).flatMap((sample) => ("path" in sample ? { path: sample.path, via: file } : [])),
  );
  const found = await Promise.all(wanted.map(({ path, via }) => library.read(path, via)));
  return new Map(wanted.flatMap(({ path }, at) => (found[at] ? [[path, found[at]] as const] : [])));
}

/** Parses a fragment that is a template, and reads what it includes. A plain book never loads the parsers. */
async function linkFragment(library: Library, reading: Reading<FragmentData>): Promise<Reading<FragmentData>> {
  const { file, value } = reading;
  if (!value?.templates) return reading;
  const linker = new (await import("../syntax/link.js")).Linker(library);
  const dialect = value.syntax ? { syntax: value.syntax } : {};
  const link = ({ body: text, line, flat }: Omit<Wording, "file">): Promise<Template[]> =>
    linker.link({ text, file, line, flat, dialect });
  const templates = await link(value);
  const summary = value.summary && { ...value.summary, templates: await link(value.summary) };
  const { files, references, errors } = linker;
  const diagnostics = [...reading.diagnostics, ...errors];
  return { ...reading, value: { ...value, templates, summary }, diagnostics, files, references };
}

export async function read(
  files: readonly Standalone[],
  library: Library,
  earlier: readonly Prompt[],
): Promise<Provided> {
  const byBook = groupBy(files, ({ path }) => (placeInBook(path) as Placement).bookDir);
  const readings: BookReadings[] = [];
  const overrides: OverrideFile[] = [];
  for (const [bookDir, { name, isBare }] of findBooks(library.files)) {
    const byFolder = groupBy(byBook.get(bookDir) ?? [], ({ path }) => (placeInBook(path) as Placement).folder);
    const readAll = <F extends BookFolder>(folder: F): ReadingOf<F>[] =>
      (isBare && folder === "rules" ? [] : (byFolder.get(folder) ?? [])).map((member) => {
        library.keep(member);
        return readMember(library.memo, folder, member);
      });
    const [codePrompts, fragments] = [readAll("code-prompts"), readAll("fragments")];
    for (const member of byFolder.get("overrides") ?? []) {
      library.keep(member);
      const folder = pathBelow(joinPath(bookDir, "overrides"), dirName(member.path));
      overrides.push({ ...readMember(library.memo, "overrides", member), book: name, folder });
    }
    readings.push({
      name,
      fragments: fragments.some(({ value }) => value?.templates)
        ? await Promise.all(fragments.map((each) => linkFragment(library, each)))
        : fragments,
      compositions: readAll("rules"),
      fixtures: readAll("fixtures"),
      codePrompts,
      sampleFiles: await readSampleFiles(library, codePrompts),
    });
  }
  return { ...assembleBooks(readings, earlier), overrides };
}
