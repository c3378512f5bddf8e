import * as z from "zod";
import { PromptbookError } from "../model/diagnostic.js";
import { parseJson } from "./document.js";
import { confinePath } from "./paths.js";
import { type Content, findConflictMarker } from "./text.js";
import { checkKeys, validate } from "./validate.js";

export const CONFIG_FILE = "promptbook.json";
const FORMAT_VERSION = 1;

const folder = z.string().transform((written, context) => {
  const path = confinePath(".", written);
  if (path !== undefined) return path;
  const fix = `Give a relative path, and move ${CONFIG_FILE} up if the folder is not below it.`;
  context.addIssue({ code: "custom", message: "must be a folder inside the project", params: { fix } });
  return z.NEVER;
});

const configSchema = z.object({
  formatVersion: z
    .number()
    .refine((version) => version <= FORMAT_VERSION, {
      message: `is newer than this promptbook reads (${FORMAT_VERSION})`,
      params: { fix: "Upgrade git-promptbook." },
    })
    .optional(),
  promptsDir: folder.optional(),
  snapshotsDir: folder.optional(),
});

export type Config = z.output<typeof configSchema>;

/** Throws if the file is broken: without it we cannot tell where anything is. */
export function readConfig(content: Content): Config {
  if (typeof content !== "string") throw new PromptbookError([content]);
  const conflict = findConflictMarker(content, CONFIG_FILE);
  if (conflict) throw new PromptbookError([conflict]);
  const source = parseJson(content, CONFIG_FILE);
  const keys = Object.keys(configSchema.shape);
  const typos = checkKeys(source, [], { known: keys, guarded: keys });
  return validate(configSchema, source, '{ "promptsDir": "prompts" }', typos);
}

export function isBadConfig(thrown: unknown): boolean {
  return thrown instanceof PromptbookError && thrown.diagnostics.every(({ file }) => file === CONFIG_FILE);
}
