import * as z from "zod";
import { type Diagnostic, fail, warning } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import type { Step } from "../../core/model/workflow.js";
import { type DataFile, parseYaml } from "../common/data-file.js";
import { gatesSchema } from "../common/gates.js";
import { checkParamKeys, flag, paramsSchema, toParams } from "../common/params.js";
import { stepsSchema, toSteps } from "../common/steps.js";
import { checkKeys, listOf, name, optional, text, validate } from "../common/validate.js";

const TEXT_KEYS = ["userMessageTemplate", "userMessageTemplateFile", "systemMessage", "systemMessageFile"] as const;

const schema = z.object({
  id: optional(name),
  name: optional(text),
  description: optional(text),
  category: optional(text),
  version: optional(text),
  userMessageTemplate: optional(text),
  userMessageTemplateFile: optional(text),
  systemMessage: optional(text),
  systemMessageFile: optional(text),
  arguments: paramsSchema,
  tools: optional(listOf(name)),
  chainSteps: stepsSchema,
  gateConfiguration: gatesSchema,
  registerWithMcp: flag,
});

export interface PromptYaml extends z.output<typeof schema> {
  source: DataFile;
  params: Param[];
  steps?: Step[];
  notes: Diagnostic[];
}

/** `expectedId` is the name of its folder or its file. */
export function parsePromptYaml(content: string, file: string, expectedId: string): PromptYaml {
  const source = parseYaml(content, file);
  const guarded = [...TEXT_KEYS, "arguments", "chainSteps"];
  const typos = [
    ...checkKeys(source, [], { known: Object.keys(schema.shape), guarded }),
    ...checkParamKeys(source, "arguments"),
  ];
  const parsed = validate(
    schema,
    source,
    "id: hello, userMessageTemplate: Hello {{name}}, arguments: [{ name: name }]",
    typos,
  );
  const steps = toSteps(parsed.chainSteps, source, "chainSteps");
  if (!steps && TEXT_KEYS.every((key) => parsed[key] === undefined)) {
    fail("missing-key", "The prompt has no text and no steps.", {
      file,
      line: 1,
      fix: "Give it `userMessageTemplate`, `systemMessage` or `chainSteps`.",
    });
  }

  const { id = expectedId } = parsed;
  const notes = (["id", "name", "description"] as const)
    .filter((key) => parsed[key] === undefined)
    .map((key) => warning("bad-name", `\`${key}\` is missing.`, { file, line: 1, fix: "The format requires it." }));
  if (!/^[a-zA-Z][\w-]*$/.test(id) || id.toLowerCase() !== expectedId.toLowerCase()) {
    const fix = "An id is the name of its folder or file: a letter, then letters, digits, `_` and `-`.";
    notes.push(warning("bad-name", `\`${id}\` is not a fit id here.`, { file, line: source.lineOf(["id"]), fix }));
  }
  return { ...parsed, source, params: toParams(parsed.arguments, source, "arguments"), steps, notes };
}
