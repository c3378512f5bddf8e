import * as z from "zod";
import { type SourceEntry, SYNTAXES } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { ROLES } from "../../core/model/rendered.js";
import type { DataFile } from "../common/data-file.js";
import { confinePath } from "../common/paths.js";
import { checkKeys, listOf, optional } from "../common/validate.js";
import { LANGUAGES } from "../source-code/index.js";

const pattern = z.string().min(1, "must not be empty").max(1000, "is too long");

const inside = pattern.transform((written, context) => {
  const path = confinePath(".", written);
  if (path !== undefined) return path;
  const fix = "Give a path from the folder of promptbook.json, and move that file up if the prompts are not below it.";
  context.addIssue({ code: "custom", message: "must stay inside the project", params: { fix } });
  return z.NEVER;
});

const entrySchema = z.object({
  files: listOf(inside),
  exclude: optional(listOf(inside)),
  keys: optional(listOf(pattern)),
  syntax: z.enum([...SYNTAXES, ...Object.keys(LANGUAGES)]),
  root: optional(listOf(inside)),
  trimBlocks: optional(z.boolean()),
  lstripBlocks: optional(z.boolean()),
  keepTrailingNewline: optional(z.boolean()),
  noEscape: optional(z.boolean()),
  compat: optional(z.boolean()),
  role: optional(z.enum(ROLES)),
});

const isWhole = ({ syntax }: Pick<SourceEntry, "syntax">): boolean => syntax === "dotprompt" || syntax === "prompty";

export const sourcesSchema = optional(
  z.array(
    entrySchema.refine((entry) => !entry.keys || !isWhole(entry), {
      path: ["keys"],
      message: "cannot be used with this syntax, whose prompts are whole files",
      params: { fix: "Remove it, or use the syntax `handlebars` or `jinja`." },
    }),
  ),
);

/** Any stray key is an error, since `trim_blocks` would leave every render a little wrong. */
export function checkSourceKeys(source: DataFile): Diagnostic[] {
  const { sources } = (source.data ?? {}) as { sources?: unknown };
  const known = Object.keys(entrySchema.shape);
  return Array.isArray(sources) ? sources.flatMap((_, at) => checkKeys(source, ["sources", at], { known })) : [];
}

export const excludeSchema = optional(listOf(inside));

/** `excluded` holds for every entry. */
export function toSources(
  parsed: z.output<typeof sourcesSchema>,
  source: DataFile,
  excluded: string[] | undefined,
): SourceEntry[] | undefined {
  return parsed?.map((entry, at) => ({
    ...entry,
    ...(excluded && { exclude: [...(entry.exclude ?? []), ...excluded] }),
    line: source.lineOf(["sources", at]),
  }));
}

/** As the settings hold it, with a list of one as that one. */
export function spellEntry({ line, ...entry }: SourceEntry): object {
  return Object.fromEntries(
    Object.entries(entry).map(([key, value]) => [key, Array.isArray(value) && value.length === 1 ? value[0] : value]),
  );
}
