import * as z from "zod";
import type { Context } from "../../core/model/context.js";
import type { Role } from "../../core/model/rendered.js";
import { type Call, OPEN_SECTIONS, READ_SECTION } from "../../core/model/sections.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { scanWordings } from "../../core/render/usage.js";
import { TOOL_NAME } from "../../formats/book/section.js";
import { checkDefinition } from "./check.js";
import { reject, toKey } from "./errors.js";
import type { Provider, ToolContext } from "./resources.js";

export interface ToolDefinition<Schema extends z.ZodObject = z.ZodObject> {
  name: string;
  description: string;
  parameters?: Schema;
  examples?: Omit<Call, "tool">[];
  /** For `run`. If it throws, the resources are put back and the model is told. */
  execute?(input: z.output<Schema>, context: ToolContext): unknown;
}

/** Gives `execute` the type of its input. */
export function tool<Schema extends z.ZodObject>(definition: ToolDefinition<Schema>): ToolDefinition {
  checkDefinition("tool", definition);
  return definition as ToolDefinition;
}

type NoParams = z.ZodObject<Record<never, never>>;

export interface SectionDefinition<Schema extends z.ZodObject, Children extends readonly AnySection[]> {
  key: string;
  title?: string;
  role?: Role;
  params?: Schema;
  /** With `$name` or `${name}` for a parameter, and `$$` for a dollar. It is dedented and trimmed. */
  template?: string;
  summary?: string;
  visibility?: "full" | "summary";
  /** Where this gives false, the section is left out, with its children and tools. */
  enabled?(params: z.output<Schema>): boolean;
  children?: Children;
  tools?: ToolDefinition[];
  examples?: { objective: string; steps?: Call[]; outcome?: unknown }[];
  overridable?: boolean;
  resources?: readonly Provider[];
}

export type AnySection = Section<never>;

/** What all of these sections take. */
export type InputOf<Sections extends readonly AnySection[]> = Sections extends readonly [
  Section<infer First>,
  ...infer Rest extends readonly AnySection[],
]
  ? First & InputOf<Rest>
  : Sections[number] extends Section<infer Each>
    ? [Sections[number]] extends [never]
      ? unknown
      : Each
    : unknown;

/** In the book's spelling: only `${name}`, with `\${` for a literal. */
function toBody(template = ""): string {
  const lines = template.replace(/\r\n?/g, "\n").split("\n");
  // The first line follows the opening quote, and so has no margin of its own.
  const margin = Math.min(
    ...lines
      .slice(1)
      .filter((line) => line.trim())
      .map((line) => line.length - line.trimStart().length),
  );
  const text = lines
    .map((line, at) => (at > 0 ? line.slice(margin) : line))
    .join("\n")
    .trim();
  return text.replace(/\$\$(\{?)|\$([A-Za-z_]\w*)/g, (_match, brace?: string, name?: string) =>
    name ? `\${${name}}` : brace ? "\\${" : "$",
  );
}

export function toJsonSchema(schema: z.ZodType, what: string): Context {
  try {
    const { $schema, ...rest } = z.toJSONSchema(schema, { io: "input" });
    return rest;
  } catch (thrown) {
    return reject(
      "bad-schema",
      `${what} has no JSON Schema: ${(thrown as Error).message}.`,
      "Use only what JSON can hold.",
    );
  }
}

export function requireDistinct(names: readonly string[], what: string): void {
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated !== undefined)
    reject(`duplicate-${what}`, `There are two of the ${what} \`${repeated}\`.`, "Rename one of them.");
}

/** Immutable, so one can stand in any number of prompts. `Input` is what it and its children take. */
export class Section<in Input> {
  declare private readonly takes: (input: Input) => void;
  /** As given, with the key and the templates normalised. */
  readonly definition: Readonly<SectionDefinition<z.ZodObject, readonly AnySection[]>>;
  readonly #given: SectionDefinition<z.ZodObject, readonly AnySection[]>;

  constructor(given: SectionDefinition<z.ZodObject, readonly AnySection[]>) {
    checkDefinition("section", given);
    for (const each of given.tools ?? []) checkDefinition("tool", each);
    const key = toKey(given.key, "a section's key");
    const [template, summary] = [toBody(given.template), given.summary && toBody(given.summary)];
    const { children = [], tools = [], examples } = given;
    const declared = Object.keys(given.params?.shape ?? {});
    for (const { name, path } of scanWordings([template, summary ?? ""].map((body) => ({ body, file: key, line: 1 })))
      .uses) {
      if (declared.includes(name) || declared.includes(path)) continue;
      reject(
        "unknown-placeholder",
        `The section \`${key}\` has no parameter \`${name}\`.`,
        didYouMean(name, declared) ?? `It has: ${listSome(declared) || "none"}. For a dollar, write $$.`,
      );
    }
    if (given.visibility === "summary" && !summary)
      reject("bad-value", `The section \`${key}\` has no summary to show.`, "Add `summary`.");
    for (const { name } of tools.filter(
      (tool) => !TOOL_NAME.test(tool.name) || [OPEN_SECTIONS, READ_SECTION].includes(tool.name),
    )) {
      reject("bad-name", `\`${name}\` cannot be a tool's name.`, "Use up to 64 letters, digits, `_` and `-`.");
    }
    requireDistinct(
      children.map((child) => child.definition.key),
      "section",
    );
    const copied = {
      children: [...children],
      tools: tools.map((tool) => ({ ...tool })),
      examples: structuredClone(examples),
    };
    this.#given = { ...given, ...copied };
    this.definition = Object.freeze({ ...this.#given, key, template, summary });
  }

  /** A copy with some things changed, checked as a new section is. */
  clone(changes: Partial<Omit<SectionDefinition<z.ZodObject, never>, "params" | "children">> = {}): Section<Input> {
    return new Section({ ...this.#given, ...changes });
  }
}

export function section<Schema extends z.ZodObject = NoParams, const Children extends readonly AnySection[] = []>(
  definition: SectionDefinition<Schema, Children>,
): Section<
  (Schema extends NoParams ? (keyof Schema["shape"] extends never ? unknown : z.input<Schema>) : z.input<Schema>) &
    InputOf<Children>
> {
  return new Section(definition as SectionDefinition<z.ZodObject, Children>);
}
