// Handlebars' syntax tree, as ours. A partial is read anew for each place that names it, since its paths depend on that place.

import { remember, unique } from "../../../core/model/collections.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { fail, warning } from "../../../core/model/diagnostic.js";
import type { Branch, Expression, Node, NodeOf, Template } from "../../../core/model/template.js";
import { HISTORY, INDENT, linkKey } from "../../../core/model/template.js";
import { fillRanges } from "../ranges.js";
import { openText } from "../slots.js";
import type { Snippet } from "../snippet.js";
import type * as AST from "./ast.js";
import { type BlockSite, findBlockHelper, lowerBlock } from "./blocks.js";
import { nameOfCall, readCall, readNamed, readValue } from "./expressions.js";
import { type Parsed, parseProgram } from "./parse.js";
import { isSameSubject, literal, make, type Scope, type Subject, subjectAt, TOP, toSubject } from "./scope.js";
import { toShared } from "./shared.js";
import { noteOptions, notePartial, notePaths, sourceOf, toUnread } from "./unread.js";

/** Of nodes and expressions, with each partial counted for each place that names it. */
const MAX_SIZE = 300_000;
const CHARACTERS_PER_NODE = 256;
const MAX_PARTIAL_DEPTH = 20;
const MAX_EXPRESSION_DEPTH = 250;
const WRITTEN_MARK = /<<<dotprompt:(?:role:([a-z]+)|history)>>>/g;

/** A partial's text: a file, an inline partial, or the block that is passed to one. */
interface Source extends Parsed {
  /** Where it was written, if that is inside a template. */
  home?: Position;
}

interface Position extends Pick<BlockSite, "scope" | "choice"> {
  parsed: Parsed;
  template: Template;
  inline: ReadonlyMap<string, Source>;
  /** The partials that it is inside. */
  trail: readonly Source[];
  /** Those of them with no block in between, so that nothing could end a recursion. */
  unguarded: readonly Source[];
  depth: number;
  /** The subjects outside the block that it is in. They are all that `../` reaches in an inline partial. */
  around: Scope["subjects"];
}

/** Undefined if it is worked out. */
export function nameOfPartial({ name }: AST.PartialStatement): string | undefined {
  return name.type === "SubExpression" ? undefined : String((name as AST.Literal).original);
}

function link({ links }: Template, name: string, index: number, line: number): NodeOf<"include"> {
  const node = { type: "include", kind: "include", target: name, line } as const;
  const target = Object.hasOwn(links, linkKey(node)) ? `${name} ${index}` : name;
  links[linkKey(node, target)] = index;
  return { ...node, target };
}

export class Lowering {
  readonly templates: Template[] = [];
  readonly traps: Diagnostic[] = [];
  readonly #texts = new Map<Parsed["placer"], ReturnType<typeof openText>>();
  /** The place of the one template that serves a partial wherever it is recursive, or its name is computed. */
  readonly #shared = new Map<AST.Program, number>();
  #size = 0;

  /** `choices` are the partials that a computed name is followed to. Without them, such a name is a hole. */
  constructor(
    readonly partials: ReadonlyMap<string, Parsed> = new Map(),
    readonly choices?: readonly string[],
  ) {}

  /** Returns its place among the templates. */
  add(
    parsed: Parsed,
    outer: Omit<Position, "parsed" | "template"> = {
      scope: TOP,
      inline: new Map(),
      trail: [parsed],
      unguarded: [parsed],
      depth: 0,
      around: [],
    },
  ): number {
    const { text, file, flat, dialect } = parsed.placer.snippet;
    // A text counts once in the prompt's hash, however often it is used.
    const source = this.#texts.has(parsed.placer) ? "" : text;
    remember(this.#texts, parsed.placer, () => openText(parsed.placer));
    const template: Template = { file, source, dialect, flat, nodes: [], links: {} };
    const index = this.templates.push(template) - 1;
    template.nodes = this.#lower(parsed.program, { ...outer, parsed, template });
    return index;
  }

  #spend(file: string, line: number, isTooMuch = false): void {
    if (++this.#size <= MAX_SIZE && !isTooMuch) return;
    fail("template-limit", "With its partials in place, the template is too large.", {
      file,
      line,
      fix: "Flatten it.",
    });
  }

  #toSite(node: AST.Node, position: Position): BlockSite {
    const { placer, offsetOf } = position.parsed;
    const { file, dialect } = placer.snippet;
    const line = placer.lineAt(offsetOf(node));
    const place = (each: Expression, depth = 0): Expression => {
      this.#spend(file, line, depth > MAX_EXPRESSION_DEPTH);
      return { ...each, line, args: each.args.map((argument) => place(argument, depth + 1)) };
    };
    const enter: BlockSite["enter"] = (program, changes): Branch => {
      const nodes = program
        ? this.#lower(program, { ...position, around: position.scope.subjects, unguarded: [], ...changes })
        : [];
      return { line: nodes.find(({ type }) => type !== "unread")?.line ?? line, nodes };
    };
    return {
      scope: position.scope,
      choice: position.choice,
      dialect,
      line,
      place,
      enter,
      fail: (at, message, fix) => placer.fail(offsetOf(at), message, fix),
      trap: (message, fix) => void this.traps.push(warning("engine-trap", message, { file, line, fix })),
    };
  }

  #text(node: AST.ContentStatement, { parsed }: Position): Node[] {
    const { placer, offsetOf } = parsed;
    const { text, dialect } = placer.snippet;
    const { value } = node;
    if (value === "") return [];
    const original = node.original;
    // An escaped tag throws the parser's column off by its backslash.
    const guess = text.indexOf(original, Math.max(offsetOf(node) - 1, 0));
    const start = (guess < 0 ? text.indexOf(original) : guess) + original.indexOf(value);
    const read = this.#texts.get(placer) as ReturnType<typeof openText>;
    let from = start;
    const marked = [...(dialect.flavor === "dotprompt" ? value.matchAll(WRITTEN_MARK) : [])].flatMap(
      (match): Node[] => {
        const { 0: whole, 1: role, index } = match;
        const [before, line] = [read(from, start + index), placer.lineAt(start + index)];
        from = start + index + whole.length;
        const call = role
          ? make("function", "role", literal(role))
          : make("function", "history", make("name", HISTORY));
        return [...before, { type: "print", value: { ...call, line }, line }];
      },
    );
    return [...marked, ...read(from, start + value.length)];
  }

  #print(node: AST.MustacheStatement, site: BlockSite): Node[] {
    const { dialect, line } = site;
    const name = nameOfCall(node, site);
    if (findBlockHelper(name, { flavor: dialect.flavor === "prompd" ? undefined : dialect.flavor }))
      site.fail(node, `\`${name}\` is a block helper.`, `Write {{#${name} …}}, or this.${name} for a variable.`);
    const value = readCall(node, site);
    if (value.op === "function" && value.args[0]?.value === "[object Object]")
      site.trap(
        `{{${name}}} calls the helper, and prints no variable.`,
        `Write {{this.${name}}}, or give it an argument.`,
      );
    const isEscaped = node.escaped && !dialect.noEscape && value.op !== "function";
    // What an application's helper returns is escaped too, unless the helper prevents that.
    const notes = value.op === "function" && !node.escaped && !dialect.noEscape ? ["not escaped"] : [];
    return [
      { type: "print", value: site.place(isEscaped ? make("filter", "escape", value) : value), line },
      ...toUnread(notes, line),
    ];
  }

  #include(tag: AST.PartialStatement, name: string, source: Source, position: Position, site: BlockSite): Node {
    const { scope, template, depth } = position;
    const { line } = site;
    const from = { file: template.file, line, fix: "Write out the levels that are needed." };
    // A block that is passed to a partial is not inside that partial.
    const { trail, unguarded } = (name === "@partial-block" && source.home) || position;
    const isAmong = (sources: readonly Source[]): boolean =>
      name !== "@partial-block" && sources.some(({ program }) => program === source.program);
    if (isAmong(unguarded))
      fail("include-cycle", `The partial \`${name}\` includes itself without end.`, {
        ...from,
        fix: "Put {{#if}} or {{#each}} around it.",
      });
    if (isAmong(trail) && tag.program)
      fail("include-cycle", `The partial \`${name}\` passes a block to itself, which promptbook cannot follow.`, from);
    if (depth >= MAX_PARTIAL_DEPTH)
      fail("include-depth", `Partials nest more than ${MAX_PARTIAL_DEPTH} deep here.`, from);

    const inner = this.#toScope(tag, scope, source.home?.scope ?? (site.dialect.compat ? scope : undefined), site);
    if (isAmong(trail) || (nameOfPartial(tag) === undefined && !tag.program)) {
      const { values, scope: shared } = toShared(inner, site.dialect);
      if (!this.#shared.has(source.program)) {
        this.#shared.set(source.program, this.templates.length);
        const outer = { scope: shared, inline: position.inline, around: [] };
        this.add(source, { ...outer, trail: [source], unguarded: [source], depth: 1 });
      }
      const nodes = [link(template, name, this.#shared.get(source.program) as number, line)];
      return { type: "with", values: values.map((value) => site.place(value)), body: { line, nodes }, line };
    }
    const block: [string, Source][] = tag.program
      ? [["@partial-block", { ...position.parsed, program: tag.program, home: position }]]
      : [];
    const inline = new Map([
      ...position.inline,
      ...(tag.program ? this.#findInline(tag.program, { ...position, around: scope.subjects }) : []),
      ...block,
    ]);
    if (name === "@partial-block") {
      const outer = source.home?.inline.get(name);
      if (outer) inline.set(name, outer);
      else inline.delete(name);
    }
    const index = this.add(source, {
      scope: inner,
      inline,
      trail: [...trail, source],
      unguarded: [...unguarded, source],
      depth: depth + 1,
      around: source.home?.scope.subjects ?? [],
    });
    return link(template, name, index, line);
  }

  /** `../` and block parameters reach out of a partial only if it was written inside its `home`. */
  #toScope(tag: AST.PartialStatement, scope: Scope, home: Scope | undefined, site: BlockSite): Scope {
    const [given, extra] = tag.params;
    if (extra) site.fail(extra, "A partial takes one context.", "Name the other arguments: key=value.");
    const base: Subject = given ? toSubject(readValue(given, site)) : subjectAt(scope);
    const named = readNamed(tag, site);
    const subject = named.size > 0 ? { ...base, named: new Map([...(base.named ?? []), ...named]) } : base;
    const outer = home?.subjects ?? [];
    const subjects = [() => subject, ...outer.slice(isSameSubject(subject, outer[0]?.()) ? 1 : 0)];
    // Passing a block and rendering it each copy the loop's data, so `@../index` stops at the copy.
    const copies = tag.program || nameOfPartial(tag) === "@partial-block" ? scope.passes.slice(0, 1) : [];
    return {
      subjects,
      passes: [...copies, ...scope.passes],
      params: home && home !== scope ? home.params : TOP.params,
      isInHelper: scope.isInHelper,
    };
  }

  /** A computed name becomes one condition for each partial that it could mean. Any other name is a hole. */
  #choose(tag: AST.PartialStatement, position: Position, site: BlockSite): Node[] {
    const { line } = site;
    const [value, ...rest] = [tag.name, ...tag.params].map((each) => readValue(each, site)) as [Expression];
    const hole: Node = { type: "print", value: site.place(make("function", "partial", value, ...rest)), line };
    const names = this.choices
      ? unique([...position.inline.keys(), ...this.choices]).filter((name) => name !== "@partial-block")
      : [];
    const when = (test: Expression, node: Node): Node => ({
      type: "if",
      test: site.place(test),
      body: { line, nodes: [node] },
      line,
    });
    const chosen = names.map((name) => {
      const source = (position.inline.get(name) ?? this.partials.get(name)) as Source;
      const node = this.#include(tag, name, source, { ...position, unguarded: [] }, site);
      return when(make("operator", "===", value, literal(name)), node);
    });
    const isKnown = make("operator", "in", value, { ...make("list", ""), args: names.map(literal) });
    return names.length > 0 ? [...chosen, when(make("operator", "not", isKnown), hole)] : [hole];
  }

  #partial(tag: AST.PartialStatement, position: Position, site: BlockSite): Node[] {
    const { line } = site;
    const name = nameOfPartial(tag);
    const source = name === undefined ? undefined : (position.inline.get(name) ?? this.partials.get(name));
    if (!source && tag.program && name !== undefined) {
      const scope = this.#toScope(tag, position.scope, { ...position.scope }, site);
      return site.enter(tag.program, { scope: { ...scope, passes: [...scope.passes.slice(0, 1), ...scope.passes] } })
        .nodes;
    }
    const nodes: Node[] =
      name === undefined
        ? this.#choose(tag, position, site)
        : [
            source
              ? this.#include(tag, name, source, position, site)
              : { type: "include", kind: "include", target: name, line },
          ];
    const indent = tag.indent ?? "";
    if (indent === "") return nodes;
    return [
      {
        type: "with",
        values: [site.place(make("keyword", INDENT, literal(indent)))],
        body: { line, nodes },
        line,
      },
    ];
  }

  /** An inline partial is known in all of the block that defines it. */
  #findInline({ body }: AST.Program, position: Position): [string, Source][] {
    const home = { ...position, scope: { ...position.scope, subjects: position.around } };
    return body
      .filter(({ type }) => type.startsWith("Decorator"))
      .map((each) => {
        const { path, params, program } = each as AST.BlockStatement;
        if ((path as AST.Literal).original !== "inline" || params[0]?.type !== "StringLiteral" || !program)
          this.#toSite(each, position).fail(
            each,
            "This decorator is the application's own code.",
            'Only {{#*inline "name"}} is built in.',
          );
        return [
          String((params[0] as AST.Literal).value),
          { ...position.parsed, program: program as AST.Program, home },
        ];
      });
  }

  #lower(program: AST.Program, outer: Position): Node[] {
    const defined = this.#findInline(program, outer);
    const position = defined.length > 0 ? { ...outer, inline: new Map([...outer.inline, ...defined]) } : outer;
    this.#size += defined.length > 0 ? position.inline.size : 0;
    return program.body.flatMap((node) => fillRanges(this.#statement(node, position), position.parsed.rangeOf(node)));
  }

  #statement(node: AST.Node, position: Position): Node[] {
    const site = this.#toSite(node, position);
    this.#spend(position.template.file, site.line);
    if (node.type === "ContentStatement") return this.#text(node as AST.ContentStatement, position);
    const note = (notes: string[]): Node[] => toUnread([...notePaths(node, site), ...notes], site.line);
    if (node.type === "MustacheStatement") return [...note([]), ...this.#print(node as AST.MustacheStatement, site)];
    if (node.type === "BlockStatement") {
      const nodes = lowerBlock(node as AST.BlockStatement, site);
      return [...note(noteOptions(node as AST.BlockStatement, site)), ...nodes];
    }
    if (!node.type.startsWith("Partial")) return [];
    const tag = node as AST.PartialStatement;
    const nodes = this.#partial(tag, position, site);
    return [...note(this.#noteMissing(tag, position, site)), ...nodes];
  }

  /** The application's own partial can also use each inline partial that is known where it is named. */
  #noteMissing(tag: AST.PartialStatement, position: Position, site: BlockSite): string[] {
    const name = nameOfPartial(tag);
    if (name !== undefined && (position.inline.has(name) || this.partials.has(name))) return [];
    // The block of a partial with a written name is lowered in its place, but for its inline partials.
    const inner = tag.program && name !== undefined ? this.#findInline(tag.program, position) : [];
    const sources = [...position.inline, ...inner].map(([key, source]) => `${key}: ${sourceOf(source)}`);
    if (tag.program && name === undefined) sources.push(sourceOf({ ...position.parsed, program: tag.program }));
    const block = sources.join(" ");
    this.#size += block.length / CHARACTERS_PER_NODE;
    return notePartial(tag, name, block, site);
  }
}

/** Without its partials. */
export function parseHandlebars(snippet: Snippet): Node[] {
  const lowering = new Lowering();
  return (lowering.templates[lowering.add(parseProgram(snippet))] as Template).nodes;
}
