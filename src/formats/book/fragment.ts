import * as z from "zod";
import { type Fragment, ROLES } from "../../model/book.js";
import { fail } from "../../model/diagnostic.js";
import { findNearMiss } from "../../model/wording.js";
import { parseMarkdown } from "../front-matter.js";
import { checkKeys, checkReserved, listOf, name, optional, text, validate } from "../validate.js";
import { type BookFile, type Reading, read } from "./reading.js";

const RESERVED = ["title", "children", "when", "requires", "summary", "visibility", "tools", "examples", "overridable"];

const fragmentSchema = z.object({
  id: optional(name),
  role: optional(z.enum(ROLES)),
  kind: optional(text),
  tags: optional(listOf(text)),
  // Other tools keep other things under this key, so only this one value has a meaning.
  template: z.unknown().optional(),
});

export type FragmentData = Omit<Fragment, "id" | "book" | "file">;

export function readFragment(source: BookFile): Reading<FragmentData> {
  return read(source, "id", (content) => {
    const { frontMatter, body, line } = parseMarkdown(content, source.file);
    const typos = checkKeys(frontMatter, [], {
      known: Object.keys(fragmentSchema.shape),
      guarded: ["id", "role", "template"],
    });
    const {
      id,
      role = "system",
      kind,
      tags = [],
      template,
    } = validate(fragmentSchema, frontMatter, "role: user", typos);
    if (typeof template === "string" && findNearMiss(template, ["nunjucks"])) {
      const details = { file: source.file, line: frontMatter.lineOf(["template"]), fix: "Did you mean `nunjucks`?" };
      fail("bad-value", `There is no template language \`${template}\`.`, details);
    }
    // Filled in when the includes are read.
    const templates = template === "nunjucks" ? [] : undefined;
    return {
      name: id,
      value: { line, role, body, kind, tags, templates },
      warnings: checkReserved(frontMatter, RESERVED),
    };
  });
}
