import type { Prompt } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import type { Wording } from "../../core/model/sections.js";
import type { Template } from "../../core/model/template.js";
import { dirName, joinPath, pathBelow } from "../common/paths.js";
import type { Reading } from "../common/reading.js";
import type { Standalone } from "../common/standalone.js";
import type { Library, Provided } from "../format.js";
import type { OverrideFile } from "../overrides.js";
import { assembleBooks, type BookReadings } from "./assemble.js";
import type { FragmentData } from "./fragment.js";
import { type BookFolder, type Placement, placeInBook } from "./layout.js";
import { type ReadingOf, readMember } from "./members.js";
import { findBooks, ties } from "./ties.js";

export { ties };

type Member = Standalone & Placement;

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
  // Field by field: spreading is slow enough to show in a large book.
  const members = files.map(({ path, file, stem, content }): Member => {
    const { bookDir, folder } = placeInBook(path) as Placement;
    return { path, file, stem, content, bookDir, folder, fits: true };
  });
  const byBook = groupBy(members, ({ bookDir }) => bookDir);

  function readAll<F extends BookFolder>(some: readonly Member[], folder: F): ReadingOf<F>[] {
    return some
      .filter((member) => member.folder === folder)
      .map((member) => {
        library.keep(member);
        return readMember(library.memo, folder, member);
      });
  }

  const readings: BookReadings[] = [];
  const overrides: OverrideFile[] = [];
  for (const [bookDir, { name, isBare }] of findBooks(library.files)) {
    const all: Member[] = byBook.get(bookDir) ?? [];
    const some = isBare ? all.filter((member) => ties.roleOf(member) === "attachment") : all;
    const [codePrompts, fragments] = [readAll(some, "code-prompts"), readAll(some, "fragments")];
    for (const member of some.filter(({ folder }) => folder === "overrides")) {
      const folder = pathBelow(joinPath(member.bookDir, "overrides"), dirName(member.path));
      overrides.push(...readAll([member], "overrides").map((reading) => ({ ...reading, book: name, folder })));
    }
    readings.push({
      name,
      fragments: fragments.some(({ value }) => value?.templates)
        ? await Promise.all(fragments.map((each) => linkFragment(library, each)))
        : fragments,
      compositions: readAll(some, "rules"),
      fixtures: readAll(some, "fixtures"),
      codePrompts,
      sampleFiles: await readSampleFiles(library, codePrompts),
    });
  }
  return { ...assembleBooks(readings, earlier), overrides };
}
