// Which templates a link leads to, and which macro a call means.

import { groupBy, own, remember, unique } from "../../core/model/collections.js";
import type { LinkNode, Node, NodeOf, Template } from "../../core/model/template.js";
import { linkKey, namesBoundBy, namesSetBy, walk } from "../../core/model/template.js";
import { findNamePatterns, fitsPattern, type NamePattern } from "../../formats/syntax/name-patterns.js";

export interface Lead {
  /** With `*` for each part that is computed. */
  name: string;
  targets: Template[];
}

interface Binding {
  name: string;
  node: Node;
  template: Template;
}

export interface Macro {
  node: NodeOf<"macro">;
  template: Template;
}

interface Constant {
  node: NodeOf<"set">;
  template: Template;
}

/** A call of something that an imported file lacks. */
interface Absent {
  absentFrom: string;
}

export class Names {
  readonly #templates: readonly Template[];
  readonly #bindings: Map<string, Binding[]>;
  readonly #children = new Set<Template>();
  readonly #found = new Map<Template, Map<string, Macro | Absent | null>>();

  constructor(templates: readonly Template[]) {
    const bindings: Binding[] = [];
    for (const template of templates) {
      walk(template.nodes, {
        node: (node) => {
          if (node.type === "extends") this.#children.add(template);
          if (node.type === "hide") return;
          for (const name of [...namesSetBy(node), ...namesBoundBy(node)]) bindings.push({ name, node, template });
        },
      });
    }
    this.#templates = templates;
    this.#bindings = groupBy(bindings, ({ name }) => name);
  }

  /** Whether any of the templates gives this name a value. */
  has(name: string): boolean {
    return this.#bindings.has(name);
  }

  /** What a link leads to, for each name that it has to find. Any one name of a list will do, so those count as one. */
  follow(node: LinkNode, template: Template): Lead[] {
    const find = (name: string): Template | undefined =>
      this.#templates[own(template.links, linkKey(node, name)) ?? -1];
    const patterns = findNamePatterns(template).get(node);
    if (!patterns) return [{ name: node.target, targets: [find(node.target) ?? []].flat() }];
    const names = Object.keys(template.links).map((key) => key.slice(key.indexOf(":") + 1));
    const toLead = (group: readonly NamePattern[]): Lead => ({
      name: group.map(({ parts }) => parts.join("*")).join(", "),
      targets: unique(
        names.flatMap((name) => (group.some((pattern) => fitsPattern(pattern, name)) && find(name)) || []),
      ),
    });
    const optional = patterns.filter(({ isOptional }) => isOptional);
    const required = patterns.filter(({ isOptional, parts }) => !isOptional && parts.join("*") !== "");
    const leads = [...required.map((pattern) => toLead([pattern])), ...(optional.length > 0 ? [toLead(optional)] : [])];
    // A name of which nothing is known says nothing about which file is missing.
    return leads.filter(({ name, targets }) => targets.length > 0 || !name.split(", ").includes("*"));
  }

  #listBindings(name: string, template: Template): Binding[] {
    return this.#bindings.get(name)?.filter((binding) => binding.template === template) ?? [];
  }

  #findExport(link: NodeOf<"import">, importer: Template, name: string): Macro | Absent | undefined {
    const [template, other] = this.follow(link, importer).flatMap(({ targets }) => targets);
    if (!template || other || this.#children.has(template)) return undefined;
    const [binding, twin] = this.#listBindings(name, template);
    if (!binding) return { absentFrom: template.file };
    return binding.node.type === "macro" && !twin ? { node: binding.node, template } : undefined;
  }

  #resolve(name: string, member: string | undefined, caller: Template): Macro | Absent | undefined {
    const near = this.#listBindings(name, caller);
    const [binding, twin] = near.length > 0 ? near : (this.#bindings.get(name) ?? []);
    if (!binding || twin) return undefined;
    const { node, template } = binding;
    if (node.type === "macro") return member === undefined ? { node, template } : undefined;
    if (node.type !== "import") return undefined;
    const [exported = ""] = node.names.find(([, alias]) => alias === name) ?? [];
    if ((exported === "*") === (member === undefined)) return undefined;
    return this.#findExport(node, template, member ?? exported);
  }

  /**
   * The `set` that a path is sure to read, in a block, in a macro or through an import. It has to be the only one of that name, and
   * stand at the top level of its template.
   */
  findConstant(path: string, line: number, reader: Template): Constant | undefined {
    const [name = "", member, ...deeper] = path.split(".");
    const [binding, twin] = this.#listBindings(name, reader);
    if (!binding || twin || deeper.length > 0 || binding.node.line >= line) return undefined;
    const toConstant = ({ node, template }: Binding): Constant | undefined =>
      node.type === "set" && node.names.length === 1 && template.nodes.includes(node) ? { node, template } : undefined;
    // A parent or a child may set the name again.
    const isOnly = this.#bindings.get(name)?.length === 1;
    if (binding.node.type !== "import") return member === undefined && isOnly ? toConstant(binding) : undefined;
    const [exported = ""] = binding.node.names.find(([, alias]) => alias === name) ?? [];
    const [module, other] = this.follow(binding.node, reader).flatMap(({ targets }) => targets);
    if (!module || other || this.#children.has(module) || (exported === "*") === (member === undefined))
      return undefined;
    const [found, again] = this.#listBindings(member ?? exported, module);
    return found && !again ? toConstant(found) : undefined;
  }

  /** What `name()` or `name.member()` calls. Undefined unless the name is bound in just one place. */
  findMacro(name: string, member: string | undefined, caller: Template): Macro | Absent | undefined {
    const found = remember(this.#found, caller, () => new Map<string, Macro | Absent | null>());
    return remember(found, `${name}.${member}`, () => this.#resolve(name, member, caller) ?? null) ?? undefined;
  }
}
