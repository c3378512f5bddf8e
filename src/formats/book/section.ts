import * as z from "zod";
import { type Example, OPEN_SECTIONS, READ_SECTION, type Tool } from "../../core/model/sections.js";
import { contextSchema } from "../common/context.js";
import type { DataFile, Path } from "../common/data-file.js";
import { name, optional, text } from "../common/validate.js";

export const TOOL_NAME = /^[\w-]{1,64}$/;

export const toolExampleSchema = z.strictObject({
  description: optional(text),
  input: z.unknown().optional(),
  output: z.unknown().optional(),
});

const stepSchema = z
  .preprocess(
    (value) => (typeof value === "string" ? { description: value } : value),
    toolExampleSchema.extend({ tool: optional(name) }),
  )
  .meta({ "x-or": { type: "string" } });

export const taskExampleSchema = z.strictObject({
  objective: text,
  steps: optional(z.array(stepSchema)),
  outcome: z.unknown().optional(),
});

export const toolSchema = z.strictObject({
  name: name.refine((each) => TOOL_NAME.test(each) && ![OPEN_SECTIONS, READ_SECTION].includes(each), {
    message: "is not a name that a tool can have",
    params: { fix: `Use up to 64 letters, digits, \`_\` and \`-\`. ${OPEN_SECTIONS} and ${READ_SECTION} are ours.` },
  }),
  description: text,
  parameters: optional(contextSchema),
  examples: optional(z.array(toolExampleSchema)),
});

/** A JSON Schema holds numbers, so it is taken as parsed and not as spelt. */
export function dataAt({ data }: DataFile, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}

export function toExamples(parsed: readonly object[], source: DataFile, path: Path): Example[] {
  return parsed.map((example, at) => ({ ...example, file: source.file, line: source.lineOf([...path, at]) }));
}

export function toTools(parsed: readonly z.output<typeof toolSchema>[], source: DataFile): Tool[] {
  return parsed.map(({ name: tool, description, examples = [] }, at) => ({
    name: tool,
    description: description.trim(),
    parameters: { type: "object", properties: {}, ...(dataAt(source, ["tools", at, "parameters"]) as object) },
    examples: toExamples(examples, source, ["tools", at, "examples"]),
    file: source.file,
    line: source.lineOf(["tools", at, "description"]),
  }));
}
