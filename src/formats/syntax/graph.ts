// Reads a template of Jinja's family, and every template that it can lead to.

import { groupBy } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import type { LinkNode, Node, Template } from "../../core/model/template.js";
import { isLink, linkKey, targetsOf, walk } from "../../core/model/template.js";
import { describeTooMany, listFitting } from "./candidates.js";
import { cutEndlessCycles } from "./cycles.js";
import { parseTemplate } from "./index.js";
import type { Linker } from "./link.js";
import { findNamePatterns, type NamePattern } from "./name-patterns.js";
import { Placer, type Snippet } from "./snippet.js";

interface Entry {
  snippet: Snippet;
  template: Template;
  index: number;
  /** How deep its includes nest. */
  height: number;
  /** It, or something that it includes, has an error. */
  isBroken?: boolean;
}

const keyOf = ({ file, line, dialect }: Snippet, isText: boolean): string =>
  JSON.stringify([file, line, dialect, isText]);

/** Whether a name can be other than those that are written in its tag. */
function isComputed(node: LinkNode, patterns: readonly NamePattern[]): boolean {
  const written = targetsOf(node);
  return patterns.some(({ parts }) => parts.length > 1 || !written.includes(parts[0] as string));
}

class Graph {
  readonly entries: Entry[] = [];
  readonly #included = new Map<string, Entry>();

  constructor(readonly linker: Linker) {}

  get templates(): Template[] {
    return this.entries.map(({ template }) => template);
  }

  async add(snippet: Snippet, isText: boolean, outer: readonly Entry[]): Promise<Entry> {
    const { linker } = this;
    const { text, file, flat, dialect } = snippet;
    const known = linker.errors.length;
    const parse = (): Node[] =>
      linker.library.memo(`${keyOf(snippet, false)}${flat}${snippet.breaks}`, text, () => parseTemplate(snippet));
    const nodes: Node[] = isText ? new Placer(snippet).toText(0, text.length) : (linker.attempt(parse) ?? []);
    const template: Template = { file, source: text, dialect, flat, literal: isText || undefined, nodes, links: {} };
    const entry: Entry = { snippet, template, index: this.entries.length, height: 0 };
    this.entries.push(entry);
    const links: { node: LinkNode; target: string }[] = [];
    walk(nodes, {
      node: (node) => void (isLink(node) && links.push(...targetsOf(node).map((target) => ({ node, target })))),
    });
    for (const [{ node, target }] of groupBy(links, (each) => linkKey(each.node, each.target)).values()) {
      const inner = await this.#reach(node, target, [...outer, entry]);
      if (!inner) continue;
      template.links[linkKey(node, target)] = inner.index;
      entry.isBroken ||= inner.isBroken;
      if (inner !== entry && !outer.includes(inner)) entry.height = Math.max(entry.height, inner.height + 1);
    }
    entry.isBroken ||= linker.errors.length > known;
    return entry;
  }

  /** The template that a name means in the last of `trail`. */
  async #reach(node: LinkNode, target: string, trail: readonly Entry[]): Promise<Entry | undefined> {
    const { snippet } = trail.at(-1) as Entry;
    const inner = await this.linker.follow(node, target, snippet);
    if (!inner) return undefined;
    const isData = node.type === "include" && node.kind === "file";
    const again = trail.find((each) => each.snippet.file === inner.file && each.snippet.text === inner.text);
    if (again && !isData) return again;
    const key = keyOf(inner, isData);
    if (trail.length + (this.#included.get(key)?.height ?? 0) > LIMITS.includeDepth) {
      const details = { file: snippet.file, line: node.line, fix: "Flatten them." };
      return this.linker.report("include-depth", `Includes nest more than ${LIMITS.includeDepth} deep here.`, details);
    }
    const entry = this.#included.get(key) ?? (await this.add(inner, isData, trail));
    this.#included.set(key, entry);
    return entry;
  }

  #listComputed({ template }: Entry): [LinkNode, NamePattern[]][] {
    return [...findNamePatterns(template)].filter(([node, patterns]) => isComputed(node, patterns));
  }

  async #listNames({ snippet }: Entry, patterns: readonly NamePattern[]): Promise<string[]> {
    const { linker } = this;
    const names = new Set<string>();
    for (const pattern of patterns) {
      const folders = linker.listFolders(pattern.parts[0] ?? "", snippet);
      for (const name of await listFitting(linker.library, folders, pattern, snippet.file)) names.add(name);
    }
    return [...names];
  }

  /** Links each file that a computed name fits. A fault in one of them does not stop the prompt, which may never come to it. */
  async followComputed(): Promise<void> {
    if (this.entries.every((entry) => this.#listComputed(entry).length === 0)) return;
    const { errors } = this.linker;
    const unfollowed = this.templates.map((template) => ({ ...template, links: { ...template.links } }));
    const [known, names, excess] = [errors.length, new Set<string>(), [] as Diagnostic[]];
    let isComplete = true;
    for (const entry of this.entries) {
      for (const [node, patterns] of entry.isBroken ? [] : this.#listComputed(entry)) {
        isComplete &&= patterns.every(({ parts }) => parts.at(-1) !== "");
        const fitting = await this.#listNames(entry, patterns);
        const taken = fitting.filter(
          (name) => names.has(name) || (names.size < LIMITS.computedNames && names.add(name)),
        );
        if (taken.length < fitting.length) excess.push(describeTooMany({ file: entry.template.file, line: node.line }));
        await this.linker.prefetch(taken, entry.snippet);
        for (const name of taken) {
          const inner = await this.#reach(node, name, [entry]);
          if (inner && !inner.isBroken) entry.template.links[linkKey(node, name)] = inner.index;
        }
      }
    }
    const faults = [...errors.splice(known), ...cutEndlessCycles(this.templates), ...excess.slice(0, 1)];
    (this.entries[0] as Entry).template.computed = {
      unfollowed,
      faults,
      isComplete: isComplete && faults.length === 0,
    };
  }
}

/** The snippet's template, then each that it includes by a written name, then those that a computed name could mean. */
export async function linkGraph(linker: Linker, root: Snippet, literal: boolean): Promise<Template[]> {
  const graph = new Graph(linker);
  await graph.add(root, literal, []);
  linker.errors.push(...cutEndlessCycles(graph.templates));
  await graph.followComputed();
  return graph.templates;
}
