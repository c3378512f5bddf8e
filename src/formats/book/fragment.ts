import * as z from "zod";
import type { Fragment } from "../../core/model/book.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { ROLES } from "../../core/model/rendered.js";
import type { Dialect } from "../../core/model/template.js";
import { findNearMiss } from "../../core/model/wording.js";
import type { DataFile } from "../common/data-file.js";
import { parseMarkdown } from "../common/front-matter.js";
import { flag } from "../common/params.js";
import { type BookFile, type Reading, tryReading } from "../common/reading.js";
import { checkKeys, isPlainName, listOf, name, optional, text, validate } from "../common/validate.js";
import { idsSchema, whenSchema } from "./rule.js";
import { taskExampleSchema, toExamples, toolSchema, toTools } from "./section.js";
import { checkConditions } from "./suspects.js";

export const fragmentSchema = z.object({
  id: optional(name),
  role: optional(z.enum(ROLES)),
  kind: optional(text),
  tags: optional(listOf(text)),
  // Other tools keep other things under this key, so only two values have a meaning.
  template: z
    .unknown()
    .meta({ examples: ["nunjucks", "jinja"] })
    .optional(),
  title: optional(name),
  children: optional(idsSchema),
  when: whenSchema,
  requires: optional(listOf(name)),
  summary: optional(name),
  visibility: optional(z.enum(["full", "summary"])),
  tools: optional(z.array(toolSchema)),
  examples: optional(z.array(taskExampleSchema)),
  overridable: flag,
});

const KEYS = Object.keys(fragmentSchema.shape);
const POLICY = { known: KEYS, guarded: KEYS.filter((key) => key !== "kind" && key !== "tags") };

export type FragmentData = Omit<Fragment, "id" | "book" | "file"> & Pick<Dialect, "syntax">;

type Parsed = z.output<typeof fragmentSchema>;

/** Most fragments have an id or nothing, for which the schema would be most of the cost of reading them. */
function readUsual({ written }: DataFile): (Partial<Parsed> & Pick<Parsed, "when">) | undefined {
  if (!isRecord(written) || Object.keys(written).some((key) => key !== "id")) return undefined;
  return written.id === undefined || isPlainName(written.id) ? { id: written.id, when: [] } : undefined;
}

export function readFragment(source: BookFile): Reading<FragmentData> {
  return tryReading(source, "id", (content) => {
    const { file } = source;
    const { frontMatter, body, line } = parseMarkdown(content, file);
    const parsed =
      readUsual(frontMatter) ?? validate(fragmentSchema, frontMatter, "role: user", checkKeys(frontMatter, [], POLICY));
    const {
      id,
      role = "system",
      kind,
      tags = [],
      template,
      title,
      children,
      when,
      requires,
      summary,
      tools,
      examples,
    } = parsed;
    const refuse = (key: string, message: string, fix: string): never =>
      fail("bad-value", message, { file, line: frontMatter.lineOf([key]), fix });
    if (typeof template === "string" && findNearMiss(template, ["nunjucks"]))
      refuse("template", `There is no template language \`${template}\`.`, "Did you mean `nunjucks`?");
    if (parsed.visibility === "summary" && summary === undefined)
      refuse("visibility", "There is no summary to show.", "Add `summary`, or remove `visibility`.");

    // Filled in when the includes are read.
    const templates = template === "nunjucks" || template === "jinja" ? [] : undefined;
    const value: FragmentData = {
      line,
      role,
      body,
      kind,
      tags,
      templates,
      syntax: template === "jinja" ? template : undefined,
      title,
      children,
      when: when.length > 0 ? when : undefined,
      requires,
      summary:
        summary === undefined
          ? undefined
          : { body: summary, file, key: "summary", ...frontMatter.placeText(["summary"]), templates },
      visibility: parsed.visibility === "summary" ? "summary" : undefined,
      tools: tools && toTools(tools, frontMatter),
      examples: examples && toExamples(examples, frontMatter, ["examples"]),
      overridable: parsed.overridable === false ? false : undefined,
      lines:
        (title ?? children) === undefined
          ? undefined
          : { title: frontMatter.lineOf(["title"]), children: frontMatter.lineOf(["children"]) },
    };
    return { name: id, value, warnings: checkConditions(when, () => ({ file, line: frontMatter.lineOf(["when"]) })) };
  });
}
