import { groupBy, unique } from "../../core/model/collections.js";
import { type Details, type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import type { LinkNode } from "../../core/model/template.js";
import {
  isLink,
  linkKey,
  type Node,
  type Reference,
  type Template,
  targetsOf,
  walk,
} from "../../core/model/template.js";
import { hasFrontMatter, parseMarkdown } from "../common/front-matter.js";
import { confinePath, dirName } from "../common/paths.js";
import { findConflictMarker } from "../common/text.js";
import type { Library } from "../format.js";
import { cutEndlessCycles } from "./cycles.js";
import { splitFrontMatter } from "./front-matter.js";
import { linkHandlebars } from "./handlebars/link.js";
import { parseTemplate } from "./index.js";
import type { Snippet } from "./snippet.js";
import { Placer } from "./snippet.js";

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
  async open(
    written: string,
    from: Place,
    { endings = [""], optional = false, what = "file" } = {},
  ): Promise<Opened | undefined> {
    const folders = [dirName(from.file), ...(written.startsWith(".") ? [] : [this.library.settings.promptsDir])];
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

  /** What is not found is a hole, since the application's loader may know it. */
  async #followInRoots(target: string, from: Place, outer: Snippet): Promise<Snippet | undefined> {
    const isRelative = !outer.dialect.syntax && /^\.\.?\//.test(target);
    const folders = isRelative ? [dirName(from.file)] : (this.roots ?? []);
    const paths = unique(folders.flatMap((folder) => confinePath(folder, target.replace(/^\/+/, "")) ?? []));
    const opened = await this.openFirst(paths, target, from);
    if (typeof opened !== "object") return undefined;
    const snippet = this.toSnippet(opened, outer);
    return outer.dialect.bodyOnly ? { ...snippet, ...splitFrontMatter(opened.text).body } : snippet;
  }

  async #follow(node: LinkNode, target: string, outer: Snippet): Promise<Snippet | undefined> {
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
    const templates: Template[] = [];
    const linked = new Map<string, { index: number; height: number }>();
    const keyOf = ({ file, line, dialect }: Snippet, isText: boolean): string =>
      JSON.stringify([file, line, dialect, isText]);

    const add = async (
      snippet: Snippet,
      isText: boolean,
      chain: readonly { snippet: Snippet; index: number }[],
    ): Promise<{ index: number; height: number }> => {
      const { text, file, flat, dialect } = snippet;
      const parse = (): Node[] =>
        this.library.memo(`${keyOf(snippet, false)}${flat}${snippet.breaks}`, text, () => parseTemplate(snippet));
      const nodes: Node[] = isText ? new Placer(snippet).toText(0, text.length) : (this.attempt(parse) ?? []);
      const template: Template = { file, source: text, dialect, flat, literal: isText || undefined, nodes, links: {} };
      const result = { index: templates.push(template) - 1, height: 0 };
      const links: { node: LinkNode; target: string }[] = [];
      walk(nodes, {
        node: (node) => void (isLink(node) && links.push(...targetsOf(node).map((target) => ({ node, target })))),
      });

      const trail = [...chain, { snippet, index: result.index }];
      for (const [key, [{ node, target }]] of groupBy(links, (each) => linkKey(each.node, each.target))) {
        const inner = await this.#follow(node, target, snippet);
        const isData = node.type === "include" && node.kind === "file";
        if (!inner) continue;
        const [innerKey, from] = [keyOf(inner, isData), { file, line: node.line }];
        const again = trail.find((each) => each.snippet.file === inner.file && each.snippet.text === inner.text);
        if (again && !isData) template.links[key] = again.index;
        else if (trail.length + (linked.get(innerKey)?.height ?? 0) > LIMITS.includeDepth) {
          this.report("include-depth", `Includes nest more than ${LIMITS.includeDepth} deep here.`, {
            ...from,
            fix: "Flatten them.",
          });
        } else {
          const found = linked.get(innerKey) ?? (await add(inner, isData, trail));
          linked.set(innerKey, found);
          template.links[key] = found.index;
          result.height = Math.max(result.height, found.height + 1);
        }
      }
      return result;
    };
    await add(root, literal, []);
    this.errors.push(...cutEndlessCycles(templates));
    return templates;
  }
}
