// Puts includes, parents and blocks in place. Where that could change a render, the template stays apart.
import { own, remember } from "../model/collections.js";
import {
  branchesIn,
  type Expression,
  has,
  isLink,
  type LinkNode,
  linkKey,
  listRead,
  listSet,
  type Node,
  type NodeOf,
  namesBoundBy,
  namesSetBy,
  type Template,
  targetsOf,
  walk,
} from "../model/template.js";
import { listBlocks } from "../template/links.js";
import { markSource } from "./locate.js";
import { rebuild, rebuildInside } from "./rebuild.js";

export { listSet } from "../model/template.js";

/** Includes that include can multiply. Beyond this many nodes, none is put in place. */
const MAX_NODES = 50_000;

/** Thrown where a template's parents and blocks can only be told by running it. */
class Irregular {}

type Versions = Map<string, { node: NodeOf<"block">; template: Template }[]>;

export interface InlineOptions {
  /** If false, every template stays apart. */
  inlines: boolean;
  /** Whether to drop what prints nothing here: unread source, and an `ignore missing` include of a file that is not there. */
  dropsSilent: boolean;
  /** Whether what is put in place gets a scope even if it sets nothing. */
  enclosesAll: boolean;
  /** Whether the computed names of each link get a `prefix`. */
  separatesNames: boolean;
  /** Whether a link whose name depends on the context could lead to the template that has this key in `links`. */
  mayName(link: LinkNode, key: string): boolean;
}

interface Position {
  template: Template;
  /** Unset if its blocks stay as they are. */
  blocks?: Versions;
  /** What `super()` means, given where it stands. */
  older?: (position: Position) => Node[];
  /** The variables of the loops, macros and blocks around it. */
  bound: readonly string[];
  /** Below `extends`, a template prints nothing. */
  muted?: boolean;
}

const isText = ({ nodes }: Template): boolean => nodes.every(({ type }) => type === "text");

/** What a template sets at its top level. */
function listExported(nodes: readonly Node[]): string[] {
  return nodes.flatMap((node) =>
    node.type === "if" ? branchesIn(node).flatMap((branch) => listExported(branch.nodes)) : namesSetBy(node),
  );
}

/** The variables that a child's macros go on reading from the child, though a parent sets them again. */
function listHeld(nodes: readonly Node[]): string[] {
  const macros: Node[] = [];
  walk(nodes, { node: (node) => void (node.type === "macro" && macros.push(node)) });
  const mayReadAny = has(macros, isLink) || has(nodes, (node) => node.type === "import" && !node.blind);
  const read = new Set(listRead(macros));
  return listExported(nodes).filter((name) => mayReadAny || read.has(name));
}

/** Whether every name that a link's expression can come to is written in it. */
function isWritten({ op, args }: Expression): boolean {
  return (
    op === "literal" || (op === "list" && args.every(isWritten)) || (op === "choose" && args.slice(1).every(isWritten))
  );
}

/** `self.title()` and `super.super()`, but not a plain `super()`. */
function usesBlocksAsValues(nodes: readonly Node[]): boolean {
  let found = false;
  walk(nodes, {
    expression({ op, name }) {
      found ||= op === "name" && /^(?:self|super)(?:\.|$)/.test(name);
    },
  });
  return found;
}

class Inliner {
  readonly kept: Template[] = [];
  readonly #all: readonly Template[];
  readonly #places = new Map<Template, number>();
  readonly #links: Record<string, number> = {};
  /** One that stays apart must keep its blocks, for its child to replace. */
  readonly #parents = new Set<Template | undefined>();
  readonly #children = new Set<Template>();
  readonly #recursive = new Map<Template, boolean>();
  readonly #linked = new Map<Template, Template[]>();
  readonly #prefixes = new Map<string, string>();
  #size = 0;

  constructor(
    all: readonly Template[],
    readonly options: InlineOptions,
  ) {
    this.#all = all;
    for (const template of all) {
      walk(template.nodes, {
        node: (node) => {
          if (node.type !== "extends") return;
          this.#children.add(template);
          for (const [, parent] of this.#listReached(node, template)) this.#parents.add(parent);
        },
      });
    }
  }

  #find(node: LinkNode, { links }: Template): Template | undefined {
    return this.#all[own(links, linkKey(node)) ?? -1];
  }

  /** Inlined templates share one table of links, so this goes by a template's own nodes. */
  #listLinked(template: Template): Template[] {
    return remember(this.#linked, template, () => {
      const linked = new Set<Template>();
      walk(template.nodes, {
        node: (node) => {
          for (const [, each] of isLink(node) ? this.#listReached(node, template) : []) linked.add(each);
        },
      });
      return [...linked];
    });
  }

  /** A template that leads back to itself stays apart. */
  #isRecursive(template: Template): boolean {
    return remember(this.#recursive, template, () => {
      const reached = new Set(this.#listLinked(template));
      for (const each of reached) {
        if (reached.has(template)) return true;
        for (const next of this.#listLinked(each)) reached.add(next);
      }
      return false;
    });
  }

  /** What a link can lead to, by its key. A name that comes from the context may be any that the template knows. */
  #listReached(node: LinkNode, { links }: Template): [key: string, template: Template][] {
    const keys =
      node.choice && !isWritten(node.choice)
        ? Object.keys(links).filter((key) => this.options.mayName(node, key))
        : targetsOf(node).map((name) => linkKey(node, name));
    return keys.flatMap((key): [string, Template][] => {
      const found = this.#all[own(links, key) ?? -1];
      return found ? [[key, found]] : [];
    });
  }

  /** Returns its place among those that stay apart. */
  keep(template: Template): number {
    return remember(this.#places, template, () => {
      const place = this.kept.push(template) - 1;
      this.#places.set(template, place);
      const resolved = this.#parents.has(template) ? undefined : this.#resolve(template);
      const nodes = resolved ?? this.#copy(template.nodes, { template, bound: [] });
      this.kept[place] = { ...template, nodes, links: this.#links };
      return place;
    });
  }

  /** A template with its parents, as one list. Undefined if it is irregular. */
  #resolve(first: Template): Node[] | undefined {
    const blocks: Versions = new Map();
    const parts: [Node[], Position][] = [];
    const held = new Set<string>();
    for (let template: Template | undefined = first; template; ) {
      const { nodes }: Template = template;
      const at = nodes.findIndex(({ type }) => type === "extends");
      const link = nodes[at] as NodeOf<"extends"> | undefined;
      const parent: Template | undefined = link && !link.choice ? this.#find(link, template) : undefined;
      const isKnown = !has(nodes, (node) => node.type === "extends" && (node !== link || !parent));
      if (!this.options.inlines || !isKnown || usesBlocksAsValues(nodes)) return undefined;
      if (listExported(nodes).some((name) => held.has(name))) return undefined;
      for (const name of link ? listHeld(nodes) : []) held.add(name);
      for (const node of listBlocks(template))
        remember(blocks, node.name, (): NonNullable<ReturnType<Versions["get"]>> => []).push({ node, template });
      const position = { template, blocks, bound: [] };
      if (link && has(nodes.slice(0, at), ({ type }) => type === "block")) return undefined;
      parts.push(
        [link ? nodes.slice(0, at) : nodes, position],
        [link ? nodes.slice(at + 1) : [], { ...position, muted: true }],
      );
      template = parent;
    }
    try {
      return parts.flatMap(([nodes, position]) => this.#copy(nodes, position));
    } catch (thrown) {
      if (thrown instanceof Irregular) return undefined;
      throw thrown;
    }
  }

  #enclose(nodes: Node[], { line, range, file }: Node, template: Template): Node[] {
    if (!this.options.enclosesAll && listSet(nodes).length === 0) return nodes;
    return [{ type: "with", values: [], body: { line, nodes }, line, range, file: file ?? template.file }];
  }

  #placeBlock(name: string, depth: number, position: Position, isScoped: boolean): Node[] {
    const { node, template } = position.blocks?.get(name)?.[depth] ?? {};
    if (!node || !template || node.required || depth > 20) throw new Irregular();
    const bound = [...(isScoped ? position.bound : []), ...listSet(node.body.nodes)];
    const older = (inside: Position): Node[] => this.#placeBlock(name, depth + 1, inside, false);
    const nodes = this.#copy(node.body.nodes, { template, blocks: position.blocks, bound, older });
    // A block does not see the variables around it, and in place it would.
    const couldSee =
      listRead(nodes).some((each) => position.bound.includes(each)) ||
      (position.bound.length > 0 && has(nodes, isLink));
    if (couldSee && !isScoped) throw new Irregular();
    return this.#enclose(nodes, node, template);
  }

  /** Links whose names mean the same files share a prefix. */
  #prefixFor(reached: readonly [key: string, template: Template][]): string {
    const meanings = JSON.stringify(reached.map(([key, { file }]) => [key, file]));
    return remember(this.#prefixes, meanings, () => `#${this.#prefixes.size}/`);
  }

  #placeLink(node: LinkNode, { template, blocks }: Position): Node[] {
    const target = node.choice ? undefined : this.#find(node, template);
    if (node.type === "include" && !node.choice) {
      const isAlike = target && (isText(target) || (!node.blind && target.dialect.jinja === template.dialect.jinja));
      // An include is still heard below an `extends` that stays, and text in its place would not be.
      const nodes =
        isAlike && !this.#isRecursive(target) && (blocks || !this.#children.has(template)) && this.#resolve(target);
      if (nodes) return this.#enclose(nodes, node, template);
      if (!target && node.optional && this.options.dropsSilent) return [];
    }
    if (!target) {
      const reached = this.#listReached(node, template);
      const isNew = this.options.separatesNames && node.choice && node.prefix === undefined;
      const link = isNew ? { ...node, prefix: this.#prefixFor(reached) } : node;
      for (const [key, found] of reached)
        this.#links[isNew ? linkKey(link, key.slice(linkKey(node, "").length)) : key] = this.keep(found);
      return [link];
    }
    // A file's name is no part of the logic.
    const renamed = {
      ...node,
      written: node.written ?? node.target,
      prefix: undefined,
      target: `#${this.keep(target)}`,
    };
    this.#links[linkKey(renamed)] = this.keep(target);
    return [renamed];
  }

  #copy(nodes: readonly Node[], position: Position): Node[] {
    const { template, blocks, muted } = position;
    const loud = { ...position, muted: false };
    const captured = (inner: readonly Node[]): Node[] =>
      this.#copy(inner, { ...loud, bound: [...loud.bound, ...listSet(inner)] });
    const expression = (each: Expression): Expression => {
      if (!blocks || each.op !== "function" || each.name !== "super")
        return markSource(rebuildInside(each, { expression, nodes: captured }), template);
      if (!position.older) throw new Irregular();
      return markSource({ ...each, op: "capture", name: "", args: [], nodes: position.older(position) }, template);
    };
    return nodes.flatMap((node): Node[] => {
      if (node.type === "unread" && this.options.dropsSilent) return [];
      if (++this.#size > MAX_NODES && this.options.inlines) throw new RangeError();
      if (muted && (node.type === "text" || node.type === "print" || node.type === "block")) return [];
      if (node.type === "block" && blocks) return this.#placeBlock(node.name, 0, position, node.scoped === true);
      const inside = (inner: readonly Node[]): Node[] =>
        this.#copy(
          inner,
          node.type === "if"
            ? position
            : {
                ...(node.type === "macro" ? loud : position),
                bound: [...position.bound, ...namesBoundBy(node), ...listSet(inner)],
              },
        );
      const copy = markSource(rebuild(node, { expression, nodes: inside }), template);
      return isLink(copy) ? this.#placeLink(copy, position) : [copy];
    });
  }
}

/** The first template with all that can be put in place, and then those that it still links to. They render as the originals do. */
export function inline(templates: readonly Template[], options: InlineOptions): Template[] {
  const attempt = (inlines: boolean): Template[] => {
    const inliner = new Inliner(templates, { ...options, inlines });
    inliner.keep(templates[0] as Template);
    return inliner.kept;
  };
  try {
    return attempt(options.inlines);
  } catch (thrown) {
    if (thrown instanceof RangeError) return attempt(false);
    throw thrown;
  }
}
