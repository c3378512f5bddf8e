import * as z from "zod";
import { isRecord } from "../../core/model/context.js";
import type { Criterion, Gate, GateChoice } from "../../core/model/workflow.js";
import { flag, number } from "./params.js";
import { entriesOf, listOf, name, optional, text } from "./validate.js";

const texts = optional(listOf(text));

const criterionSchema = z.object({
  min_length: number,
  required_patterns: texts,
  forbidden_patterns: texts,
  regex_patterns: texts,
  keyword_count: optional(entriesOf(z.number(), "must be a mapping of words to counts")),
  shell_command: optional(text),
  shell_timeout: number,
});

export const gateSchema = z.object({
  id: optional(name),
  name: optional(name),
  type: optional(z.enum(["validation", "guidance"])),
  scope: optional(z.enum(["execution", "step", "chain", "session"])),
  description: optional(text),
  guidance: optional(text),
  guidanceFile: optional(name),
  pass_criteria: optional(z.array(z.union([z.string(), criterionSchema]))),
  enforcementMode: optional(text),
  gate_type: optional(text),
  retry_config: optional(z.object({ max_attempts: number })),
  activation: optional(z.object({ prompt_categories: texts, framework_context: texts, explicit_request: flag })),
});

export type GateData = z.output<typeof gateSchema>;

function toCriterion(data: z.output<typeof criterionSchema>): Criterion {
  const { shell_command: command, shell_timeout: timeout = 300_000 } = data;
  return {
    minLength: data.min_length,
    required: data.required_patterns ?? [],
    forbidden: data.forbidden_patterns ?? [],
    patterns: data.regex_patterns ?? [],
    keywords: data.keyword_count ?? [],
    shell: command === undefined ? undefined : { command, timeout },
  };
}

export function toGate(data: Partial<GateData>, fallbackId: string): Gate {
  const { id = fallbackId, type = "validation", scope = "execution", pass_criteria: criteria = [], activation } = data;
  const wishes = criteria.flatMap((each) => (typeof each === "string" ? `- ${each}` : []));
  const frameworks = activation?.framework_context?.map((each) => each.toLowerCase());
  return {
    id,
    name: data.name ?? id,
    type,
    scope,
    guidance: [(data.guidance ?? data.description)?.trim(), wishes.join("\n")].filter(Boolean).join("\n\n"),
    criteria: criteria.flatMap((each) => (typeof each === "string" ? [] : toCriterion(each))),
    attempts: Math.min(Math.max(data.retry_config?.max_attempts ?? 2, 1), 20),
    advisory: data.enforcementMode === "advisory" || undefined,
    frameworks: frameworks ?? (data.gate_type === "framework" ? [] : undefined),
  };
}

/** A list of ids is short for `include`. */
export const gatesSchema = optional(
  z
    .preprocess(
      (value) => (isRecord(value) ? value : { include: value }),
      z.object({
        include: optional(listOf(name)),
        exclude: optional(listOf(name)),
        framework_gates: flag,
        inline: texts,
        inline_gate_definitions: optional(z.array(gateSchema)),
      }),
    )
    .meta({ "x-or": { type: ["array", "string"] } }),
);

export function toGateChoice(parsed: z.output<typeof gatesSchema>, line: number): GateChoice | undefined {
  if (!parsed) return undefined;
  const {
    include = [],
    exclude = [],
    framework_gates: framework,
    inline,
    inline_gate_definitions: definitions = [],
  } = parsed;
  const written = [...definitions, ...(inline ? [{ id: "inline", name: "Criteria", pass_criteria: inline }] : [])];
  return {
    include,
    exclude,
    framework,
    inline: written.map((data, at) => toGate(data, data.name ?? `inline-${at + 1}`)),
    line,
  };
}
