// Finds the files of a template's partials.

import { groupBy, remember, unique } from "../../../core/model/collections.js";
import { distinct, warning } from "../../../core/model/diagnostic.js";
import { LIMITS } from "../../../core/model/limits.js";
import type { NodeOf, Template } from "../../../core/model/template.js";
import { linkKey, walk } from "../../../core/model/template.js";
import { count, listSome } from "../../../core/model/wording.js";
import { confinePath, dirName } from "../../common/paths.js";
import type { Library } from "../../format.js";
import { describeTooMany, endingOf, listFitting } from "../candidates.js";
import type { Linker, Opened, Place } from "../link.js";
import { ANY_NAME } from "../name-patterns.js";
import { Placer, type Snippet } from "../snippet.js";
import type * as AST from "./ast.js";
import { Lowering, nameOfPartial } from "./lower.js";
import { type Parsed, parseProgram } from "./parse.js";

const MAX_PARTIALS = 1000;
const ENDINGS = [".hbs", ".handlebars", ".mustache"];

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
  const endings = unique([endingOf(from.file), "", ...ENDINGS]);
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

/** The names under which an application may have registered the files in its roots. */
async function listNames(linker: Linker, root: Snippet): Promise<string[]> {
  const includer = root.base ?? root.file;
  const files = await listFitting(linker.library, linker.roots ?? [dirName(includer)], ANY_NAME, includer);
  if (root.dialect.flavor === "dotprompt")
    return unique(files.flatMap((file) => /(?:^|\/)_([^/]*)\.prompt$/.exec(file)?.[1] ?? []));
  const stems = files.flatMap((file) =>
    [endingOf(includer), ...ENDINGS].includes(endingOf(file)) ? file.slice(0, file.length - endingOf(file).length) : [],
  );
  return unique(
    stems.flatMap((stem) => [stem, stem.replace(/(^|\/)_([^/]*)$/, "$1$2"), stem.replace(/^partials\//, "")]),
  );
}

/** Reads the partials that a template leads to. */
class Partials {
  readonly byName = new Map<string, Parsed>();
  /** Where a name is first computed. */
  computedAt?: Place;
  readonly #tried = new Set(["@partial-block"]);

  constructor(
    readonly linker: Linker,
    readonly root: Snippet,
  ) {}

  parse(snippet: Snippet): Parsed | undefined {
    const { text, ...place } = snippet;
    const { linker } = this;
    return linker.attempt(() =>
      linker.library.memo(`handlebars\0${JSON.stringify(place)}`, text, () => parseProgram(snippet)),
    );
  }

  async open(name: string, from: Place): Promise<Parsed | undefined> {
    if (this.#tried.has(name) || this.#tried.size > MAX_PARTIALS + 1) return undefined;
    if (this.#tried.add(name).size > MAX_PARTIALS + 1)
      this.linker.report("template-limit", `There are more than ${count(MAX_PARTIALS, "partial")}.`, {
        ...from,
        fix: "Join some.",
      });
    const snippet = await openPartial(this.linker, name, from, this.root);
    const parsed = snippet && this.parse({ ...snippet, dialect: this.root.dialect });
    if (parsed) this.byName.set(name, parsed);
    return parsed;
  }

  /** Opens those that it names, and those that they name. */
  async follow(first: Parsed): Promise<void> {
    const waiting = [first];
    for (const { program, placer, offsetOf } of waiting) {
      const { base, file } = placer.snippet;
      for (const tag of listPartials(program)) {
        const [name, from] = [nameOfPartial(tag), { file: base ?? file, line: placer.lineAt(offsetOf(tag)) }];
        if (name === undefined) this.computedAt ??= from;
        const parsed = name === undefined ? undefined : await this.open(name, from);
        if (parsed) waiting.push(parsed);
      }
    }
  }

  async lower(first: Parsed, choices?: readonly string[]): Promise<Lowering | undefined> {
    const lowering = new Lowering(this.byName, choices);
    if (this.linker.attempt(() => lowering.add(first)) === undefined) return undefined;
    await linkFiles(this.linker, lowering.templates);
    return lowering;
  }
}

/** Reads the template again, with every partial that a computed name could mean. A fault in one of those does not stop the prompt. */
async function followComputed(
  partials: Partials,
  first: Parsed,
  from: Place,
  unfollowed: Template[],
): Promise<Template[]> {
  const { linker, root } = partials;
  const [known, names] = [linker.errors.length, await listNames(linker, root)];
  const taken = names.slice(0, LIMITS.computedNames);
  for (const name of taken) {
    const parsed = await partials.open(name, from);
    if (parsed) await partials.follow(parsed);
  }
  const trial = new Lowering(partials.byName);
  const isSound = (parsed: Parsed | undefined): boolean =>
    parsed !== undefined && linker.attempt(() => trial.add(parsed)) !== undefined;
  const lowering = await partials.lower(
    first,
    taken.filter((name) => isSound(partials.byName.get(name))),
  );
  const faults = linker.errors.splice(known);
  if (taken.length < names.length || faults.some(({ code }) => code === "template-limit"))
    faults.push(describeTooMany(from));
  const [head, ...rest] = lowering?.templates ?? unfollowed;
  return [{ ...(head as Template), computed: { unfollowed, faults, isComplete: false } }, ...rest];
}

/** The snippet's template, and then one for each place that names a partial. A partial that has no file is a hole. */
export async function linkHandlebars(linker: Linker, root: Snippet): Promise<Template[]> {
  const partials = new Partials(linker, root);
  const first = partials.parse(root);
  if (first) await partials.follow(first);
  const lowering = first && (await partials.lower(first));
  if (!first || !lowering) return [{ file: root.file, source: root.text, dialect: root.dialect, nodes: [], links: {} }];
  linker.notes.push(...distinct(lowering.traps));
  const { computedAt } = partials;
  return computedAt ? followComputed(partials, first, computedAt, lowering.templates) : lowering.templates;
}
