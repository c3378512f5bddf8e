import { unique } from "../../core/model/collections.js";
import { type Details, type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import type { LinkNode, Reference, Template } from "../../core/model/template.js";
import { hasFrontMatter, parseMarkdown } from "../common/front-matter.js";
import { confinePath, dirName } from "../common/paths.js";
import { findConflictMarker } from "../common/text.js";
import type { Library } from "../format.js";
import { splitFrontMatter } from "./front-matter.js";
import { linkGraph } from "./graph.js";
import { linkHandlebars } from "./handlebars/link.js";
import type { Snippet } from "./snippet.js";

export interface Opened {
  file: string;
  text: string;
}

export type Place = Required<Pick<Details, "file" | "line">>;

/** Follows one prompt's or one fragment's references, and keeps what it comes to depend on. */
export class Linker {
  readonly library: Library;
  readonly errors: Diagnostic[] = [];
  /** Faults that stop nothing. */
  readonly notes: Diagnostic[] = [];
  readonly references: Reference[] = [];
  readonly #files: string[] = [];
  /** How an included file is read, given how the one that includes it is. */
  toSnippet: (opened: Opened, outer: Snippet) => Snippet = ({ file, text }, { dialect }) => ({
    text,
    file,
    line: 1,
    dialect,
  });

  /** With `roots`, the templates are an application's own: its loader looks in those folders, and takes a file as it is. */
  constructor(
    library: Library,
    readonly roots?: readonly string[],
  ) {
    this.library = library;
  }

  get files(): string[] {
    return unique(this.#files);
  }

  depend(file: string): void {
    this.#files.push(file);
  }

  report(code: string, message: string, details: Details): undefined {
    this.errors.push(error(code, message, details));
  }

  /** Runs a parser, and keeps what it throws. */
  attempt<T>(parse: () => T): T | undefined {
    try {
      return parse();
    } catch (thrown) {
      if (!(thrown instanceof PromptbookError)) throw thrown;
      for (const diagnostic of thrown.diagnostics) this.errors.push(diagnostic);
      return undefined;
    }
  }

  /** The first of the paths that is a file. If none is, the prompt depends on all of them, since any could appear. */
  async openFirst(paths: readonly string[], written: string, from: Place): Promise<Opened | "broken" | undefined> {
    for (const path of paths) {
      const found = await this.library.read(path, from.file);
      if (!found) continue;
      const { file, content } = found;
      this.depend(file);
      const problem =
        typeof content === "string" ? findConflictMarker(content, file, this.roots !== undefined) : content;
      if (problem) this.errors.push(problem.code === "private-file" ? { ...problem, ...from } : problem);
      else this.references.push({ file: from.file, written, target: file });
      return problem ? "broken" : { file, text: String(content) };
    }
    for (const path of paths) this.depend(path);
    return undefined;
  }

  /** A path is relative to the file that holds it, or else, unless it starts with a dot, to the prompts folder. */
  #listNear(written: string, file: string): string[] {
    return [dirName(file), ...(written.startsWith(".") ? [] : [this.library.settings.promptsDir])];
  }

  async open(
    written: string,
    from: Place,
    { endings = [""], optional = false, what = "file" } = {},
  ): Promise<Opened | undefined> {
    const folders = this.#listNear(written, from.file);
    const paths = unique(
      folders.flatMap((folder) => endings.flatMap((ending) => confinePath(folder, written + ending) ?? [])),
    );
    if (paths.length === 0)
      return this.report("outside-project", `${written} is outside the project.`, {
        ...from,
        fix: "Give a relative path to a file in the project.",
      });
    const opened = await this.openFirst(paths, written, from);
    if (opened === undefined && !optional) {
      this.report("missing-file", `There is no ${what} ${written}.`, {
        ...from,
        fix: "A path is relative to this file, and names a text file, not a folder.",
      });
    }
    return typeof opened === "object" ? opened : undefined;
  }

  /** A file that has front matter of ours is taken without it. */
  readBody(opened: Opened, outer: Snippet): Snippet | undefined {
    if (!hasFrontMatter(opened.file) && !/(?:^|\/)fragments\/.*\.md$/i.test(opened.file))
      return this.toSnippet(opened, outer);
    const parsed = this.attempt(() => parseMarkdown(opened.text, opened.file));
    return parsed && { ...this.toSnippet({ file: opened.file, text: parsed.body }, outer), line: parsed.line };
  }

  /** Where a template looks for a name that starts like this. */
  listFolders(start: string, { base, file, dialect }: Snippet): readonly string[] {
    if (!this.roots) return this.#listNear(start, base ?? file);
    return !dialect.syntax && /^\.\.?\//.test(start) ? [dirName(base ?? file)] : this.roots;
  }

  #listPaths(target: string, outer: Snippet): string[] {
    const folders = this.listFolders(target, outer);
    return unique(folders.flatMap((folder) => confinePath(folder, target.replace(/^\/+/, "")) ?? []));
  }

  /** Reads many files in one batch, ahead of following each. */
  async prefetch(targets: readonly string[], outer: Snippet): Promise<void> {
    const paths = targets.flatMap((target) => this.#listPaths(target, outer).slice(0, 1));
    await Promise.all(paths.map((path) => this.library.read(path, outer.base ?? outer.file)));
  }

  /** What is not found is a hole, since the application's loader may know it. */
  async #followInRoots(target: string, from: Place, outer: Snippet): Promise<Snippet | undefined> {
    const opened = await this.openFirst(this.#listPaths(target, outer), target, from);
    if (typeof opened !== "object") return undefined;
    const snippet = this.toSnippet(opened, outer);
    return outer.dialect.bodyOnly ? { ...snippet, ...splitFrontMatter(opened.text).body } : snippet;
  }

  /** The text that one name of a link leads to. */
  async follow(node: LinkNode, target: string, outer: Snippet): Promise<Snippet | undefined> {
    const from = { file: outer.base ?? outer.file, line: node.line };
    if (this.roots) return this.#followInRoots(target, from, outer);
    const kind = node.type === "include" ? node.kind : "include";
    const optional = node.choice !== undefined || (node.type === "include" && node.optional);
    const known = this.errors.length;
    const referred = kind === "ref" ? await this.library.findRef(target, from, this) : undefined;
    if (referred)
      this.references.push({ file: outer.file, written: target, target: referred.file, text: referred.text });
    if (referred || this.errors.length > known) return referred;
    const endings = outer.dialect.jinja && kind === "include" ? ["", ".prmd"] : [""];
    const opened = await this.open(target, from, {
      endings,
      optional,
      what: kind === "ref" ? "prompt or file" : "file",
    });
    return opened && (kind === "file" ? { ...opened, line: 1, dialect: {} } : this.readBody(opened, outer));
  }

  /** The snippet's template, then each that it includes. With `literal`, the text is no template. */
  async link(root: Snippet, literal = false): Promise<Template[]> {
    if (root.dialect.syntax === "handlebars" && !literal) return linkHandlebars(this, root);
    return linkGraph(this, root, literal);
  }
}
