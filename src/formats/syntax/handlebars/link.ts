// Finds the files of a template's partials.

import { groupBy, remember, unique } from "../../../core/model/collections.js";
import { distinct, warning } from "../../../core/model/diagnostic.js";
import type { NodeOf, Template } from "../../../core/model/template.js";
import { linkKey, walk } from "../../../core/model/template.js";
import { count, listSome } from "../../../core/model/wording.js";
import { confinePath, dirName } from "../../common/paths.js";
import type { Library } from "../../format.js";
import type { Linker, Opened, Place } from "../link.js";
import { Placer, type Snippet } from "../snippet.js";
import type * as AST from "./ast.js";
import { Lowering, nameOfPartial } from "./lower.js";
import { type Parsed, parseProgram } from "./parse.js";

const MAX_PARTIALS = 1000;

function listPartials(program: AST.Program | undefined): AST.PartialStatement[] {
  return (program?.body ?? []).flatMap((node) => {
    const { program: body, inverse } = node as Partial<AST.BlockStatement>;
    const own = node.type.startsWith("Partial") ? [node as AST.PartialStatement] : [];
    return [...own, ...listPartials(body), ...listPartials(inverse)];
  });
}

const scans = new WeakMap<Library, Map<string, Promise<string[]>>>();

/** Genkit knows `_name.prompt` everywhere, whatever its folder. */
async function findShared(linker: Linker, name: string, from: Place): Promise<string[]> {
  const { library, roots = [] } = linker;
  const scan = async (): Promise<string[]> =>
    (await library.collect(roots, (path) => /(?:^|\/)_[^/]*\.prompt$/.test(path))).map(({ path }) => path);
  const all = await remember(
    remember(scans, library, () => new Map()),
    roots.join("\0"),
    scan,
  );
  const [ending, near] = [`/_${name}.prompt`, confinePath(dirName(from.file), name.replace(/([^/]*)$/, "_$1.prompt"))];
  const found = all.filter((path: string) => `/${path}`.endsWith(ending));
  if (found.length > 1) {
    const message = `${listSome(found)} are all the partial \`${name}\`. The application uses the one that it loads last.`;
    linker.notes.push(warning("engine-trap", message, { ...from, fix: "Rename all but one." }));
  }
  return found.length > 0 && !found.includes(near) ? found : [near ?? []].flat();
}

/** An application registers its partials in code, most often under the names of their files. */
function listCandidates({ roots }: Linker, name: string, from: Place): string[] {
  const endings = unique([/\.[^./]*$/.exec(from.file)?.[0] ?? "", "", ".hbs", ".handlebars", ".mustache"]);
  const stems = [name, name.replace(/([^/]*)$/, "_$1"), `partials/${name}`];
  return unique(
    (roots ?? [dirName(from.file)]).flatMap((root) =>
      stems.flatMap((stem) => endings.flatMap((ending) => confinePath(root, stem + ending) ?? [])),
    ),
  );
}

async function openPartial(linker: Linker, name: string, from: Place, root: Snippet): Promise<Snippet | undefined> {
  const isShared = root.dialect.flavor === "dotprompt";
  const paths = isShared ? await findShared(linker, name, from) : listCandidates(linker, name, from);
  const opened = await linker.openFirst(paths, name, from);
  if (typeof opened !== "object") return undefined;
  return linker.roots ? { ...opened, line: 1, dialect: root.dialect } : linker.readBody(opened, root);
}

/** Prompd's `[file:path]`. */
async function linkFiles(linker: Linker, templates: Template[]): Promise<void> {
  const places = new Map<Opened["file"], number>();
  for (const { nodes, file, links } of [...templates]) {
    const found: NodeOf<"include">[] = [];
    walk(nodes, { node: (node) => void (node.type === "include" && node.kind === "file" && found.push(node)) });
    for (const [key, [{ target, line }]] of groupBy(found, (node) => linkKey(node))) {
      const opened = await linker.open(target, { file, line });
      if (!opened) continue;
      const { text: source } = opened;
      const nodes = new Placer({ ...opened, line: 1, dialect: {} }).toText(0, source.length);
      const template = { file: opened.file, source, dialect: {}, literal: true, nodes, links: {} };
      links[key] = remember(places, opened.file, () => templates.push(template) - 1);
    }
  }
}

/** The snippet's template, and then one for each place that names a partial. A partial that has no file is a hole. */
export async function linkHandlebars(linker: Linker, root: Snippet): Promise<Template[]> {
  const parse = (snippet: Snippet): Parsed | undefined => {
    const { text, ...place } = snippet;
    return linker.attempt(() =>
      linker.library.memo(`handlebars\0${JSON.stringify(place)}`, text, () => parseProgram(snippet)),
    );
  };
  const first = parse(root);
  const [partials, tried] = [new Map<string, Parsed>(), new Set(["@partial-block"])];
  const waiting = first ? [first] : [];
  for (const { program, placer, offsetOf } of waiting) {
    const { base, file } = placer.snippet;
    for (const tag of listPartials(program)) {
      const [name, from] = [nameOfPartial(tag), { file: base ?? file, line: placer.lineAt(offsetOf(tag)) }];
      if (name === undefined || tried.has(name) || tried.size > MAX_PARTIALS + 1) continue;
      if (tried.add(name).size > MAX_PARTIALS + 1)
        linker.report("template-limit", `There are more than ${count(MAX_PARTIALS, "partial")}.`, {
          ...from,
          fix: "Join some.",
        });
      const snippet = await openPartial(linker, name, from, root);
      const parsed = snippet && parse({ ...snippet, dialect: root.dialect });
      if (parsed) waiting.push(partials.set(name, parsed).get(name) as Parsed);
    }
  }
  const lowering = new Lowering(partials);
  if (!first || linker.attempt(() => lowering.add(first)) === undefined)
    return [{ file: root.file, source: root.text, dialect: root.dialect, nodes: [], links: {} }];
  linker.notes.push(...distinct(lowering.traps));
  await linkFiles(linker, lowering.templates);
  return lowering.templates;
}
