import * as z from "zod";
import type { Step } from "../../core/model/workflow.js";
import type { DataFile } from "./data-file.js";
import { number } from "./params.js";
import { entriesOf, name, optional, text } from "./validate.js";

const mapping = optional(entriesOf(text, "must be a mapping of variables to their sources"));

export const stepsSchema = optional(
  z.array(z.object({ promptId: name, stepName: text, inputMapping: mapping, outputMapping: mapping, retries: number })),
);

export function toSteps(parsed: z.output<typeof stepsSchema>, source: DataFile, key: string): Step[] | undefined {
  if (!parsed?.length) return undefined;
  return parsed.map(({ promptId, stepName, inputMapping = [], outputMapping = [], retries }, at) => ({
    prompt: promptId,
    label: stepName,
    inputs: Object.fromEntries(inputMapping),
    outputs: outputMapping.map(([variable]) => variable),
    retries,
    line: source.lineOf([key, at]),
  }));
}
