import * as z from "zod";
import type { Book, Case } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { error, fail, PromptbookError } from "../../core/model/diagnostic.js";
import { testPattern } from "../../core/render/patterns.js";
import type { DataFile } from "../../formats/common/data-file.js";
import { flag } from "../../formats/common/params.js";
import { checkKeys, listOf, name, optional, text, validate } from "../../formats/common/validate.js";
import { inputSchema, parseFixture } from "./fixture.js";
import { compileSchema, parsePath } from "./json.js";
import { findScript } from "./language.js";

const language = text.refine((lang) => findScript(lang) !== undefined, "must be a language tag, such as ja or en-GB");
const ignoreCase = flag;
const mapping = z.record(z.string(), z.unknown(), "must be a mapping of keys to values");
const values = optional(listOf(text));
const path = text.refine((each) => parsePath(each) !== undefined, "must lead to one value, as $.items[0].name does");

/** The types of the first release, whose further keys have always been free. */
const OPEN = {
  contains: { value: text, ignoreCase },
  "not-contains": { value: text, ignoreCase },
  equals: { value: text, ignoreCase },
  matches: { pattern: text, flags: optional(text), ignoreCase },
  "not-matches": { pattern: text, flags: optional(text), ignoreCase },
  "json-valid": {},
  "max-length": { max: z.number() },
  language: { lang: language },
};
const FIELDS = {
  ...OPEN,
  "contains-any": { values, value: values, ignoreCase },
  "contains-all": { values, value: values, ignoreCase },
  "json-schema": { schema: mapping },
  "json-path": { path, value: z.unknown().optional() },
  "tool-called": { name, arguments: optional(mapping) },
  rubric: { value: name },
};
type Type = keyof typeof FIELDS;
const TYPES = Object.keys(FIELDS) as Type[];

export type Assertion = { [T in Type]: { type: T } & z.output<z.ZodObject<(typeof FIELDS)[T]>> }[Type];

export interface Trial {
  input?: string;
  samples?: number;
  assert: Assertion[];
}

const trialSchema = inputSchema.extend({
  samples: optional(z.int().min(1).max(1000)),
  assert: optional(
    z.array(
      z.discriminatedUnion(
        "type",
        TYPES.map((type) => z.object({ type: z.literal(type), ...FIELDS[type] })) as unknown as [z.ZodObject],
        `must be one of: ${TYPES.join(", ")}`,
      ),
    ),
  ),
});

/** A misspelt key would leave an assertion weaker than its author believes. */
function findTypos(source: DataFile, written: unknown, at: number): Diagnostic[] {
  const type = isRecord(written) ? String(written.type) : "";
  const fields = own<object>(FIELDS, type);
  const guarded = own<object>(OPEN, type) && Object.keys(fields ?? {}).filter((key) => key === "ignoreCase");
  if (!fields) return [];
  const typos = checkKeys(source, ["assert", at], { known: ["type", "description", ...Object.keys(fields)], guarded });
  // Other tools have other names for it, which are no near miss.
  const key = Object.keys(written as Context).find((each) => /case.?(?:in)?sensitive/i.test(each));
  if (key === undefined || typos.length > 0) return typos;
  const place = { file: source.file, line: source.lineOf(["assert", at]) };
  return [
    error("unknown-key", `Unknown key \`${key}\`.`, {
      ...place,
      fix: "Case counts, unless you write `ignoreCase: true`.",
    }),
  ];
}

/** `data` is the assertion with its numbers as numbers, where the rest has them as they were written. */
function complete(assertion: Assertion, data: Context): Assertion {
  if ("pattern" in assertion) testPattern(assertion.pattern, "", assertion.flags);
  if (assertion.type === "contains-any" || assertion.type === "contains-all") {
    const texts = [...(assertion.values ?? []), ...(assertion.value ?? [])];
    if (texts.length === 0)
      fail("bad-value", "The list of texts is missing or empty.", { fix: "For example: values: [voucher, credit]" });
    return { ...assertion, values: texts, value: undefined };
  }
  if (assertion.type === "json-path") return { ...assertion, value: data.value };
  if (assertion.type === "tool-called")
    return { ...assertion, arguments: (data.arguments ?? undefined) as Context | undefined };
  if (assertion.type !== "json-schema") return assertion;
  compileSchema(data.schema as Context);
  return { ...assertion, schema: data.schema as Context };
}

export function readTrial(book: Book, item: Case): Trial {
  const source = parseFixture(book, item);
  const given = isRecord(source.data) && Array.isArray(source.data.assert) ? source.data.assert : [];
  const typos = given.flatMap((each, at) => findTypos(source, each, at));
  const { assert = [], ...trial } = validate(trialSchema, source, "assert: [{ type: contains, value: refund }]", typos);
  const completeAt = (each: unknown, at: number): Assertion => {
    try {
      return complete(each as Assertion, given[at]);
    } catch (thrown) {
      if (!(thrown instanceof PromptbookError)) throw thrown;
      throw new PromptbookError(
        thrown.diagnostics.map((fault) => ({ ...fault, file: source.file, line: source.lineOf(["assert", at]) })),
      );
    }
  };
  return { ...trial, assert: assert.map(completeAt) };
}
