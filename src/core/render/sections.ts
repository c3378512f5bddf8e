import type { Composition, Fragment } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Context, toSortedJson } from "../model/context.js";
import { fail } from "../model/diagnostic.js";
import type { SectionTrace } from "../model/rendered.js";
import { type Call, type Example, OPEN_SECTIONS, READ_SECTION, type Tool, type ToolOffer } from "../model/sections.js";
import { fill } from "./fill.js";
import type { Job } from "./job.js";
import type { Block, Piece } from "./join.js";
import type { Placed } from "./tree.js";

// Every sentence here is in users' snapshots, so rewording one fails their checks.

const STRING = { type: "string" };
const toSchema = (properties: Context): Context => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});

const DISCLOSURE: ToolOffer[] = [
  {
    name: OPEN_SECTIONS,
    description: "Opens abridged sections for the rest of the conversation, together with their tools.",
    parameters: toSchema({ section_keys: { type: "array", items: STRING }, reason: STRING }),
  },
  {
    name: READ_SECTION,
    description: "Returns the full text of an abridged section.",
    parameters: toSchema({ section_key: STRING }),
  },
];

const spell = (value: unknown): string => (typeof value === "string" ? value : toSortedJson(value));

function spellCall({ tool, description, input, output }: Call, bullet: string): string {
  const facts = Object.entries({ Tool: tool, Input: input, Output: output }).filter(([, value]) => value !== undefined);
  const lines = [description ?? [], facts.map(([label, value]) => `${label}: ${spell(value)}`)].flat();
  return bullet + lines.join(`\n${" ".repeat(bullet.length)}`);
}

function spellTask({ objective, steps = [], outcome }: Example, at: number): string {
  const end = outcome === undefined ? [] : [`Outcome: ${spell(outcome)}`];
  return [
    `Example ${at + 1}: ${objective}`,
    ...steps.map((step, index) => spellCall(step, `${index + 1}. `)),
    ...end,
  ].join("\n");
}

function listExamples({ tools = [], examples = [] }: Fragment): Piece[][] {
  const toPiece = (text: string, { file, line }: Example | Tool): Piece => ({ text, file, line, flat: true });
  const ofTools = tools
    .filter((tool) => tool.examples.length > 0)
    .map((tool) => [
      toPiece(`Examples of \`${tool.name}\`:`, tool),
      ...tool.examples.map((each) => toPiece(`\n${spellCall(each, "- ")}`, each)),
    ]);
  return [...ofTools, ...examples.map((each, at) => [toPiece(spellTask(each, at), each)])];
}

function holdsTools(prompt: Composition, ids: Set<string>): boolean {
  for (const id of ids) for (const child of own(prompt.fragments, id)?.children ?? []) ids.add(child);
  return [...ids].some((id) => own(prompt.fragments, id)?.tools?.length);
}

/** Under this, a prompt in code has a Map from a section's id to its own values. No file can hold a Map, so none can set it. */
export const SCOPES = "@scopes";

/** Turns placed fragments into blocks, and gathers the tools that they offer. */
export class SectionWriter {
  readonly blocks: Block[] = [];
  readonly sections: SectionTrace[] = [];
  readonly #prompt: Composition;
  readonly #job: Job;
  readonly #tools = new Map<string, Tool>();
  readonly #openers = new Set<string>();
  /** The number of each titled section, and how many have been counted below it. The top is `undefined`. */
  readonly #numbers = new Map<Placed | undefined, { number: string; below: number }>([
    [undefined, { number: "", below: 0 }],
  ]);

  constructor(prompt: Composition, job: Job) {
    this.#prompt = prompt;
    this.#job = job;
  }

  #heading(title: string, node?: Placed): string {
    let above = node?.parent;
    while (!this.#numbers.has(above)) above = above?.parent;
    const counter = this.#numbers.get(above) as { number: string; below: number };
    const number = `${counter.number}${++counter.below}.`;
    if (node) this.#numbers.set(node, { number, below: 0 });
    return `${"#".repeat(number.split(".").length)} ${number} ${title}`;
  }

  #notice({ id, path, fragment }: Placed): string {
    const opens = holdsTools(this.#prompt, new Set([id]));
    const tool = opens ? OPEN_SECTIONS : READ_SECTION;
    this.#openers.add(tool);
    const below = fragment.children?.length ? ` It holds: ${fragment.children.join(", ")}.` : "";
    return `---\n[This section is abridged. To ${opens ? "open" : "read"} it, call \`${tool}\` with the key "${path}".${below}]`;
  }

  #offer(tool: Tool): void {
    const other = this.#tools.get(tool.name);
    const details = { file: tool.file, line: tool.line, fix: "Rename one of them." };
    if (other) fail("duplicate-tool", `The tool \`${tool.name}\` is also offered by ${other.file}.`, details);
    this.#tools.set(tool.name, tool);
  }

  #scope(id: string): Job {
    const { context } = this.#job;
    const scopes = context[SCOPES];
    return scopes instanceof Map ? { ...this.#job, context: { ...context, ...scopes.get(id) } } : this.#job;
  }

  add(node: Placed): void {
    const { id, path, role, rule, fragment, summarised } = node;
    const { file, title, summary } = fragment;
    const wording = (summarised ? summary : fragment.override) ?? fragment;
    // What one fragment sets must not depend on whether a rule picked another.
    if (this.#job.variables.size > 0) this.#job.variables.clear();
    this.#job.options.visit?.(summarised ? wording : fragment);
    let pieces = fill(wording, this.#scope(id));
    const isSection = title !== undefined || summarised || fragment.tools || fragment.examples || fragment.children;
    if (isSection) {
      const heading =
        title === undefined
          ? []
          : [{ text: this.#heading(title, node), file, line: fragment.lines?.title ?? 1, flat: true }];
      const after = summarised
        ? [[{ text: this.#notice(node), file, line: wording.file === file ? wording.line : 1, flat: true }]]
        : listExamples(fragment);
      const parts: Piece[][] = [heading, pieces, ...after].filter((part) => part.some(({ text }) => text !== ""));
      pieces = parts.flatMap((part, at) =>
        at > 0 ? [{ ...(part[0] as Piece), text: "\n\n", variable: undefined, flat: true }, ...part] : part,
      );
      const tools = summarised ? [] : (fragment.tools ?? []);
      for (const tool of tools) this.#offer(tool);
    }
    if (isSection || node.parent || summary) {
      const tools = (summarised ? [] : (fragment.tools ?? [])).map(({ name, file: from, line }) => ({
        name,
        file: from,
        line,
      }));
      this.sections.push({ id, path, summarised, tools });
    }
    if (pieces.length > 0 || !(isSection || wording.templates)) this.blocks.push({ id, role, rule, pieces });
  }

  /** The instructions go at the end of the last system message, or of the prompt if it has none. */
  addResponseFormat({ schema, line }: NonNullable<Composition["output"]>): void {
    const at = this.blocks.findLastIndex(({ role }) => role === "system") + 1 || this.blocks.length;
    const isNumbered =
      this.#numbers.size > 1 &&
      this.blocks.slice(at).every(({ id }) => own(this.#prompt.fragments, id)?.title === undefined);
    const isArray = schema.type === "array";
    const isOpen = ((isArray ? schema.items : schema) as Context | undefined)?.additionalProperties;
    const text = [
      isNumbered ? this.#heading("Response format") : "## Response format",
      `Reply with one JSON ${isArray ? "array" : "object"} and nothing else. It must match this JSON Schema${isOpen ? "" : ", with no further keys"}:`,
      JSON.stringify(schema),
    ].join("\n\n");
    this.blocks.splice(at, 0, {
      id: "output",
      role: this.blocks[at - 1]?.role ?? "system",
      pieces: [{ text, file: this.#prompt.file, line, flat: true }],
    });
  }

  get tools(): ToolOffer[] | undefined {
    if (this.#tools.size + this.#openers.size === 0) return undefined;
    const offered = [...this.#tools.values()].map(({ name, description, parameters }) => ({
      name,
      description,
      parameters,
    }));
    return [...offered, ...DISCLOSURE.filter(({ name }) => this.#openers.has(name))];
  }
}
