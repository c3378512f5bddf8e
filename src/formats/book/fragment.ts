import * as z from "zod";
import { type Fragment, ROLES } from "../../model/book.js";
import { parseMarkdown } from "../front-matter.js";
import { checkKeys, checkReserved, listOf, name, optional, text, validate } from "../validate.js";
import { type BookFile, type Reading, read } from "./reading.js";

const RESERVED = ["title", "children", "when", "requires", "summary", "visibility", "tools", "examples", "overridable"];

const fragmentSchema = z.object({
  id: optional(name),
  role: optional(z.enum(ROLES)),
  kind: optional(text),
  tags: optional(listOf(text)),
  // Printing another language's tags as if they were text would be a wrong prompt, so this is no mere warning.
  template: z
    .unknown()
    .refine((language) => language !== "nunjucks", {
      message: "asks for Nunjucks, which this version does not render",
      params: { fix: "Remove the key, and write variables as `${name}`." },
    })
    .optional(),
});

export type FragmentData = Omit<Fragment, "id" | "book" | "file">;

export function readFragment(source: BookFile): Reading<FragmentData> {
  return read(source, "id", (content) => {
    const { frontMatter, body, line } = parseMarkdown(content, source.file);
    const typos = checkKeys(frontMatter, [], { known: Object.keys(fragmentSchema.shape), guarded: ["id", "role"] });
    const { id, role = "system", kind, tags = [] } = validate(fragmentSchema, frontMatter, "role: user", typos);
    return { name: id, value: { line, role, body, kind, tags }, warnings: checkReserved(frontMatter, RESERVED) };
  });
}
