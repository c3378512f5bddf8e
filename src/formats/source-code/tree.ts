// The one tree that every language is read into. Its nodes are made as they are visited, since most of a file is far from any prompt.
import type { Node } from "web-tree-sitter";
import { remember } from "../../core/model/collections.js";
import { Placer } from "../syntax/snippet.js";
import type { Language, Wrapper } from "./language.js";

export type Kind =
  | "string"
  /** A string or a comment that describes a definition, and that the program can read. */
  | "doc"
  | "name"
  /** `a.b`: the object, and then the name. */
  | "member"
  | "index"
  /** What is called, and then the arguments. Also `new`, a macro and a typed literal. */
  | "call"
  /** A key and its value, in a record or among arguments. */
  | "pair"
  | "record"
  | "list"
  | "operation"
  /** `a ? b : c`. */
  | "choice"
  | "if"
  /** One arm of an `if`, a `switch` or a `try`. */
  | "arm"
  | "loop"
  /** Also a declaration, a field and a parameter. */
  | "assign"
  | "return"
  | "throw"
  | "block"
  | "function"
  | "parameters"
  | "class"
  /** It has the form of a call. */
  | "decorator"
  | "import"
  | "markup"
  | "other";

const tables = new WeakMap<Language, Map<string, Kind | Wrapper>>();

function tableOf(language: Language): Map<string, Kind | Wrapper> {
  return remember(tables, language, () => {
    const rows = Object.entries(language.kinds) as [Kind | Wrapper, string][];
    return new Map(rows.flatMap(([kind, types]) => types.split(" ").map((type) => [type, kind] as const)));
  });
}

export class Code {
  kind: Kind = "other";
  /** As the grammar names it. */
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** Kept here by `pathOf`. */
  path?: readonly string[];
  readonly #node: Node;
  #children?: Code[];
  #headLength = 0;

  constructor(
    readonly module: Module,
    node: Node,
    public parent?: Code,
  ) {
    this.#node = node;
    this.type = node.type;
    this.start = node.startIndex;
    this.end = node.endIndex;
  }

  get source(): string {
    return this.module.text.slice(this.start, this.end);
  }

  get line(): number {
    return this.module.lineAt(this.start);
  }

  get children(): Code[] {
    this.#children ??= this.#expand();
    return this.#children;
  }

  /** Of a call, the nodes that say what is called. */
  get head(): Code[] {
    return this.children.slice(0, this.#headLength);
  }

  get args(): Code[] {
    return this.children.slice(this.#headLength);
  }

  /** The child in the first of these fields of the grammar that is filled. */
  field(...names: string[]): Code | undefined {
    for (const name of names) {
      const found = this.#node.childForFieldName(name);
      if (!found) continue;
      const [start, end] = [found.startIndex, found.endIndex];
      return this.children.find((child) => child.start >= start && child.end <= end);
    }
    return undefined;
  }

  #expand(): Code[] {
    const { language } = this.module;
    const children: Code[] = [];
    let isInHead = true;
    for (const node of this.#node.namedChildren) {
      const listed = tableOf(language).get(node.type) ?? "other";
      if (listed === "comment" && !language.refine) continue;
      const child = new Code(this.module, node, this);
      const kind = language.refine?.(child) ?? listed;
      if (kind === "comment" || kind === "ignored") continue;
      isInHead &&= kind !== "spliced" && (children.length === 0 || kind === "name");
      const isWrapper =
        kind === "spliced" || kind === "cast" || ((kind === "group" || kind === "pair") && child.children.length === 1);
      if (!isWrapper) child.kind = kind === "group" ? "list" : kind;
      for (const each of isWrapper ? child.children.slice(0, kind === "cast" ? 1 : undefined) : [child]) {
        each.parent = this;
        children.push(each);
      }
      if (isInHead) this.#headLength = children.length;
    }
    return children;
  }
}

/** One parsed file. It is of use only until its syntax tree is freed. */
export class Module {
  readonly root: Code;
  readonly #top: Node;
  readonly #placer: Placer;

  /** `lines` is for a text that was taken out of a larger file. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly language: Language,
    top: Node,
    readonly lines?: readonly number[],
  ) {
    this.#top = top;
    this.#placer = new Placer({ text, file: path, line: 1, dialect: {} });
    this.root = new Code(this, top);
  }

  lineAt(offset: number): number {
    const line = this.#placer.lineAt(offset);
    return this.lines ? (this.lines[line - 1] ?? line) : line;
  }

  /** Where the nodes of these kinds are, in order, without making them. */
  listRanges(...kinds: (Kind | Wrapper)[]): { kind: Kind | Wrapper; start: number; end: number }[] {
    const table = tableOf(this.language);
    const types = [...table].flatMap(([type, kind]) => (kinds.includes(kind) ? type : []));
    return this.#top
      .descendantsOfType(types)
      .filter((node) => node.isNamed)
      .map((node) => ({ kind: table.get(node.type) as Kind, start: node.startIndex, end: node.endIndex }));
  }

  /** The innermost node that holds this range. */
  locate(start: number, end: number): Code {
    for (let node = this.root; ; ) {
      const { children } = node;
      let [low, high] = [0, children.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((children[middle] as Code).start <= start) low = middle + 1;
        else high = middle;
      }
      const inner = children[low - 1];
      if (!inner || inner.end < end) return node;
      node = inner;
    }
  }
}
