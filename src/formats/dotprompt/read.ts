import { z } from "zod";
import { own, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { warning } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import type { ToolOffer } from "../../core/model/sections.js";
import type { DataFile, Path } from "../common/data-file.js";
import { mergeSettings } from "../common/declared.js";
import { findBases } from "../common/glob.js";
import { dirName, isWithin } from "../common/paths.js";
import { listOf, name, optional, text, validate } from "../common/validate.js";
import type { Whole, WholeFile } from "../sources/whole.js";
import type { Linker } from "../syntax/link.js";
import { isPartial, parseDotprompt } from "./file.js";
import { hasJsonType, toJsonSchema } from "./picoschema.js";
import { listUnread } from "./unread.js";

const DIALECT = { syntax: "handlebars", flavor: "dotprompt", noEscape: true } as const;
const EXAMPLE = "model: googleai/gemini-2.5-flash, input: { schema: { topic: string } }";
const TYPES: Record<string, Param["type"]> = {
  string: "string",
  integer: "integer",
  number: "float",
  boolean: "boolean",
  array: "array",
  object: "object",
};

const mapping = z.looseObject({});
const fileSchema = z.object({
  description: optional(text),
  config: optional(mapping),
  input: optional(z.object({ default: optional(mapping) })),
  output: optional(mapping),
  tools: optional(listOf(name)),
  toolDefs: optional(z.array(z.object({ name }))),
});

const recordAt = (value: unknown): Context => (isRecord(value) ? value : {});

/** Genkit reads one folder and all below it. */
export function findRoots({ path, entry }: WholeFile): string[] {
  const bases = entry.files.flatMap(findBases).filter((base) => base !== path && isWithin(base, path));
  return entry.root ?? (bases.length > 0 ? unique(bases) : [dirName(path)]);
}

function toParams(schema: Context | undefined, source: DataFile): Param[] {
  const input = recordAt(recordAt(source.data).input);
  const [fields, defaults, written] = [recordAt(schema?.properties), recordAt(input.default), recordAt(input.schema)];
  const keys = new Map(Object.keys(written).map((key) => [key.replace(/[?(].*/s, ""), key]));
  const required = new Set(Array.isArray(schema?.required) ? schema.required : []);
  return unique([...Object.keys(fields), ...Object.keys(defaults)]).map((field): Param => {
    const { type, title, enum: values, description } = recordAt(own(fields, field));
    const [kind, other] = [type].flat().filter((each) => each !== "null");
    const choices = Array.isArray(values) ? values.filter((each) => each !== null) : [];
    // A named schema can be of any type.
    const known = other === undefined && title === undefined ? own(TYPES, String(kind)) : undefined;
    const inferred =
      known ?? (choices.length > 0 && choices.every((each) => typeof each === "string") ? "string" : undefined);
    const path = Object.hasOwn(fields, field)
      ? ["schema", ...(keys.has(field) ? [keys.get(field) as string] : ["properties", field])]
      : ["default", field];
    return {
      name: field,
      type: inferred ?? "json",
      asGiven: inferred ? undefined : true,
      required: required.has(field) || undefined,
      default: own(defaults, field) ?? undefined,
      enum: choices.length > 0 ? choices : undefined,
      description: typeof description === "string" ? description : undefined,
      file: source.file,
      line: source.lineOf(["input", ...path]),
    };
  });
}

function readSettings({
  model,
  config,
  output,
  toolChoice,
  maxTurns,
  returnToolRequests,
  use,
  ...rest
}: Context): Context | undefined {
  const { schema: _, ...reply } = recordAt(output);
  const extensions = Object.fromEntries(Object.entries(rest).filter(([key]) => key.includes(".")));
  const known = {
    model,
    toolChoice,
    maxTurns,
    returnToolRequests,
    use,
    output: Object.keys(reply).length > 0 ? reply : undefined,
  };
  return mergeSettings({ ...known, ...extensions }, "config", recordAt(config));
}

function readFrontMatter(source: DataFile, { notes }: Linker): Omit<Whole, "body"> {
  const { description, tools: names = [] } = validate(fileSchema, source, EXAMPLE);
  const data = recordAt(source.data);
  const note = (code: string, message: string, path: Path, fix: string): void =>
    void notes.push(warning(code, message, { file: source.file, line: source.lineOf(path), fix }));
  const noteNamed = (what: string, path: Path): void =>
    note(
      "defined-in-code",
      `${what} is defined in the application's code, so only its name is shown.`,
      path,
      "Write it out in this file to have it reviewed.",
    );

  const readSchema = (key: "input" | "output"): Context | undefined => {
    const [written, path] = [recordAt(data[key]).schema, [key, "schema"]];
    const isField = (each: unknown): boolean =>
      typeof each === "string" && /^(?:string|number|integer|boolean)(?:,|$)/.test(each);
    if (
      hasJsonType(written) &&
      Object.entries(written).some(
        ([field, each]) => !/^(?:type|items)$/.test(field) && (isField(each) || /[?(]/.test(field)),
      )
    )
      note(
        "engine-trap",
        "This schema has a field named `type`, so it is taken for JSON Schema, and has no fields.",
        [...path, "type"],
        "Give that field a description, as in `type: string, the kind`.",
      );
    const standIn = (title: string, at: Path): Context => {
      if (key === "output") noteNamed(`The schema \`${title}\``, at);
      return { type: "object", title };
    };
    return toJsonSchema(written, path, { source, standIn });
  };

  const defined = [data.toolDefs ?? []].flat().map((each): ToolOffer => {
    const { name: toolName, description: words = "", inputSchema, outputSchema: _, ...rest } = recordAt(each);
    return { name: String(toolName), description: String(words), parameters: recordAt(inputSchema), ...rest };
  });
  const named = names.filter((each) => !defined.some((tool) => tool.name === each));
  for (const each of named) noteNamed(`The tool \`${each}\``, ["tools"]);
  const tools = [
    ...defined,
    ...named.map((each) => ({ name: each, description: "", parameters: { type: "object", properties: {} } })),
  ];

  const input = readSchema("input");
  const params = toParams(input, source);
  return {
    description,
    params: params.length > 0 ? params : undefined,
    takesMore: input?.additionalProperties !== false || undefined,
    extras: { tools: tools.length > 0 ? tools : undefined, output: readSchema("output"), settings: readSettings(data) },
    asWritten: listUnread(data, input),
  };
}

export async function read({ file, path, text: content }: WholeFile, linker: Linker): Promise<Whole> {
  const turns = { by: "marks" } as const;
  if (isPartial(path)) return { body: { text: content, file, line: 1, dialect: DIALECT }, turns };
  const { frontMatter, body, traps } = linker.library.memo(`dotprompt\0${file}`, content, () =>
    parseDotprompt(content, file),
  );
  linker.notes.push(...traps);
  return { ...(frontMatter && readFrontMatter(frontMatter, linker)), body: { ...body, file, dialect: DIALECT }, turns };
}
