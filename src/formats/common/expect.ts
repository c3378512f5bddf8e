import * as z from "zod";
import type { Expectation } from "../../core/model/book.js";
import { isRecord } from "../../core/model/context.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { idsSchema, whenSchema } from "../book/rule.js";
import type { DataFile, Path } from "./data-file.js";
import { checkKeys, listOf, optional } from "./validate.js";

export const tokenLimit = z.number("must be a number").refine((limit) => limit > 0, "must be more than 0");

const fields = z.object({
  when: whenSchema,
  always: optional(idsSchema),
  never: optional(idsSchema),
  maxTokens: optional(tokenLimit),
  description: z.unknown().optional(),
});

export const expectSchema = optional(
  listOf(
    fields.refine(({ always, never, maxTokens }) => (always ?? never ?? maxTokens) !== undefined, {
      message: "expects nothing",
      params: { fix: "Give it `always`, `never` or `maxTokens`." },
    }),
  ),
);

function listEntries({ data }: DataFile): Path[] {
  const entries = isRecord(data) ? data.expect : undefined;
  return Array.isArray(entries) ? entries.map((_, index) => ["expect", index]) : [["expect"]];
}

/** Any stray key is an error, since it would leave a proof of something other than what was meant. */
export function checkExpectKeys(source: DataFile): Diagnostic[] {
  return listEntries(source).flatMap((path) => checkKeys(source, path, { known: Object.keys(fields.shape) }));
}

export function toExpectations(parsed: z.output<typeof expectSchema>, source: DataFile): Expectation[] {
  return (parsed ?? []).map(({ when, always = [], never = [], maxTokens }, index) => {
    return { when, always, never, maxTokens, file: source.file, line: source.lineOf(["expect", index]) };
  });
}
