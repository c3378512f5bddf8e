import type { Document, Fragment } from "../../core/model/book.js";
import { distinct } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import type { Dialect } from "../../core/model/template.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { toSettings } from "../common/declared.js";
import { hasFrontMatter } from "../common/front-matter.js";
import { salvage, tryReading } from "../common/reading.js";
import { nameOf, type Standalone, toDocument, toPart, toSnippet } from "../common/standalone.js";
import type { Library, Provided } from "../format.js";
import { Linker } from "../syntax/link.js";
import type { Snippet } from "../syntax/snippet.js";
import { type Chunk, joinChunks, mergeChunks, splitBody, takeSection } from "./body.js";
import { dialectOf, toNunjucks } from "./dialect.js";
import { idOf, type PrompdFile, parsePrompd, SECTIONS, type SectionName } from "./file.js";
import { findComments, findUnsent } from "./notes.js";
import { findPackages, isManifest, openParent, type Package } from "./packages.js";

/** The file and its ancestors, the oldest first. */
async function readFamily(linker: Linker, own: PrompdFile, packages: readonly Package[]): Promise<PrompdFile[]> {
  const family = [own];
  for (let child = own; child.inherits !== undefined; child = family[0] as PrompdFile) {
    const opened = await openParent(linker, child, packages);
    if (!opened) break;
    const { file, text } = opened;
    const files = family.map(({ source }) => source.file).reverse();
    const from = {
      file: child.source.file,
      line: child.source.lineOf(["inherits"]),
      fix: "Move what they share into one parent.",
    };
    if (files.includes(file))
      linker.report("include-cycle", `These inherit from each other: ${[...files, file].join(" → ")}.`, from);
    else if (files.length > LIMITS.includeDepth)
      linker.report("include-depth", `There are more than ${LIMITS.includeDepth} generations.`, from);
    const parent =
      linker.errors.length === 0 &&
      linker.attempt(() => linker.library.memo(`prompd\0${file}`, text, () => parsePrompd(text, file)));
    if (!parent) break;
    family.unshift(parent);
  }
  return family;
}

async function buildBody(linker: Linker, family: readonly PrompdFile[], names: ReadonlySet<string>): Promise<Chunk[]> {
  let chunks: Chunk[] = [];
  for (const { source, body: text, line, override } of family) {
    const body = { text, file: source.file, line, dialect: { ...dialectOf(source.file, text, names), headings: true } };
    for (const [id, path] of override ?? []) {
      const from = { file: source.file, line: source.lineOf(["override", id]) };
      const ids = chunks.flatMap((chunk) => chunk.id ?? []);
      const fix = didYouMean(id, ids) ?? `It has: ${listSome(ids) || "none"}.`;
      if (!ids.includes(id)) linker.report("unknown-section", `The parent has no section \`${id}\`.`, { ...from, fix });
      const opened = path === undefined ? undefined : await linker.open(path, from);
      const replacement = opened && linker.readBody(opened, body);
      chunks = chunks.flatMap((chunk) =>
        chunk.id === id ? (replacement ? { ...chunk, ...replacement, headed: 0 } : []) : chunk,
      );
    }
    chunks = override ? mergeChunks(chunks, splitBody(body)) : [...chunks, ...splitBody(body)];
  }
  return chunks;
}

const isPath = (text: string): boolean => /^\.\.?\/[^\n]*$/.test(text);

async function readSection(
  linker: Linker,
  id: SectionName,
  owner: PrompdFile,
  chunks: Chunk[],
  dialect: Dialect,
): Promise<Fragment[]> {
  const { source, [id]: value = "" } = owner;
  const from = { file: source.file, line: source.lineOf([id]) };
  const inline = toSnippet(source, id, String(value), dialect);
  if (typeof value === "string" && !isPath(value)) {
    const pointed = /^#[\w-]+$/.test(value) ? takeSection(chunks, value.slice(1)) : [inline];
    if (!pointed)
      linker.report("unknown-section", `The body has no section \`${value}\`.`, {
        ...from,
        fix: "Name a heading in lower case, with hyphens for spaces.",
      });
    return Promise.all(
      (pointed ?? []).map((snippet: Snippet) =>
        toPart(linker, id, { ...snippet, dialect: { ...snippet.dialect, headings: false } }),
      ),
    );
  }
  const parts: Fragment[] = [];
  for (const path of [value].flat()) {
    const opened = await linker.open(path, from);
    const snippet =
      opened && (id === "context" ? { ...opened, line: 1, dialect: {} } : linker.readBody(opened, inline));
    if (!snippet) continue;
    const title = `## Context from ${path.split("/").at(-1)}`;
    if (id === "context") parts.push(await toPart(linker, id, { text: title, ...from, dialect: {} }, true));
    parts.push(await toPart(linker, id, snippet, id === "context"));
  }
  return parts;
}

async function readPrompd(entry: Standalone, library: Library, packages: readonly Package[]): Promise<Document> {
  const { file, stem, content } = entry;
  const linker = new Linker(library);
  const { value: own, diagnostics } = tryReading(entry, "id", (text) => ({
    value: library.memo(`prompd\0${file}`, text, () => parsePrompd(text, file)),
  }));
  const name = nameOf(entry, idOf(own ?? { id: salvage(content, "id"), name: salvage(content, "name") }) ?? stem);
  linker.errors.push(...diagnostics);
  if (!own) return toDocument(file, name, linker, {});

  const family = await readFamily(linker, own, packages);
  const params = [...new Map(family.flatMap((member) => member.params).map((param) => [param.name, param])).values()];
  const names = new Set(params.map((param) => param.name));
  linker.toSnippet = (opened, outer) => {
    const dialect = hasFrontMatter(opened.file) ? toNunjucks(opened.file, opened.text, names) : outer.dialect;
    return { ...opened, line: 1, dialect: { ...dialect, headings: outer.dialect.headings } };
  };
  const chunks = await buildBody(linker, family, names);

  const sections = new Map<string, Fragment[]>();
  const omit: string[] = [];
  for (const id of SECTIONS) {
    const owner = family.findLast((member) => member[id] !== undefined);
    if (!owner) continue;
    const value = owner[id];
    sections.set(id, await readSection(linker, id, owner, chunks, dialectOf(owner.source.file, String(value), names)));
    omit.push(id, ...(id === "user" && typeof value === "string" && !isPath(value) ? ["body"] : []));
  }
  const body: Fragment[] = [];
  for (const snippet of joinChunks(chunks)) body.push(await toPart(linker, "body", snippet));
  const parts = SECTIONS.flatMap((id) => [...(id === "assistant" ? body : []), ...(sections.get(id) ?? [])]);

  const bag = names.has("inputs")
    ? undefined
    : { name: "inputs", base: Object.fromEntries(family.flatMap(({ inputs }) => Object.entries(inputs))) };
  const { description, version } = own;
  const notes = [...own.notes, ...distinct([...findUnsent(chunks, omit), ...findComments(parts)]), ...linker.notes];
  // At version 1 they are in neither snapshots nor hashes.
  const declared = library.settings.formatVersion < 2 ? [] : family.flatMap(({ settings }) => Object.entries(settings));
  const extras = declared.length > 0 ? { settings: toSettings(Object.fromEntries(declared)) } : undefined;
  return toDocument(file, name, linker, { description, version, notes, params, parts, omit, bag, extras });
}

export async function read(files: readonly Standalone[], library: Library): Promise<Provided> {
  const packages = findPackages(
    await library.load(library.files.filter(({ file }) => isManifest(file))),
    library.files,
  );
  return { prompts: await Promise.all(files.map((file) => readPrompd(file, library, packages))) };
}
