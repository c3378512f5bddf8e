import * as z from "zod";
import type { Settings } from "../core/model/book.js";
import { CHECKS, SEVERITIES } from "../core/model/checks.js";
import { isRecord } from "../core/model/context.js";
import { PromptbookError } from "../core/model/diagnostic.js";
import { checkExpectKeys, expectSchema, toExpectations, tokenLimit } from "./common/expect.js";
import { parseJson } from "./common/json.js";
import { confinePath } from "./common/paths.js";
import { type Content, findConflictMarker } from "./common/text.js";
import { checkKeys, entriesOf, listOf, optional, validate } from "./common/validate.js";
import { checkSourceKeys, excludeSchema, sourcesSchema, toSources } from "./sources/settings.js";

export const CONFIG_FILE = "promptbook.json";
export const FORMAT_VERSION = 2;

const folder = z.string().transform((written, context) => {
  const path = confinePath(".", written);
  if (path !== undefined) return path;
  const fix = `Give a relative path, and move ${CONFIG_FILE} up if the folder is not below it.`;
  context.addIssue({ code: "custom", message: "must be a folder inside the project", params: { fix } });
  return z.NEVER;
});

export function formatVersion(newest: number): z.ZodType<number | undefined> {
  const params = { fix: "Upgrade git-promptbook." };
  return z
    .number()
    .refine((version) => version <= newest, { message: `is newer than this promptbook reads (${newest})`, params })
    .optional();
}

const lintSchema = z.object({
  severity: optional(entriesOf(z.enum(SEVERITIES), "must be a mapping of codes to severities")),
  banned: optional(listOf(z.string().min(1, "must not be empty"))),
  maxTokens: optional(tokenLimit),
});

export const configSchema = z.object({
  formatVersion: formatVersion(FORMAT_VERSION),
  promptsDir: folder.optional(),
  snapshotsDir: folder.optional(),
  sources: sourcesSchema,
  exclude: excludeSchema,
  generatedCases: z.boolean().optional(),
  expect: expectSchema,
  lint: optional(lintSchema),
});

const EXAMPLES = {
  book: '{ "promptsDir": "prompts", "lint": { "maxTokens": 2000 } }',
  sources: '{ "sources": [{ "files": "app/prompts/*.j2", "syntax": "jinja" }] }',
};

export type Config = Omit<Settings, "promptsDir"> & { promptsDir?: string };

/** Throws if the file is broken: without it we cannot tell where anything is. */
export function readConfig(content: Content): Config {
  if (typeof content !== "string") throw new PromptbookError([content]);
  const conflict = findConflictMarker(content, CONFIG_FILE);
  if (conflict) throw new PromptbookError([conflict]);
  const source = parseJson(content, CONFIG_FILE);
  const keys = Object.keys(configSchema.shape);
  const lintKeys = Object.keys(lintSchema.shape);
  const typos = [
    ...checkKeys(source, [], { known: keys, guarded: keys }),
    ...checkKeys(source, ["lint"], { known: lintKeys, guarded: lintKeys }),
    ...checkKeys(source, ["lint", "severity"], { known: Object.keys(CHECKS) }),
    ...checkExpectKeys(source),
    ...checkSourceKeys(source),
  ];
  const parsed = validate(
    configSchema,
    source,
    isRecord(source.data) && source.data.sources ? EXAMPLES.sources : EXAMPLES.book,
    typos,
  );
  const { promptsDir, snapshotsDir = "__snapshots__", generatedCases = true, lint } = parsed;
  return {
    formatVersion: parsed.formatVersion ?? 1,
    sources: toSources(parsed.sources, source, parsed.exclude),
    exclude: parsed.exclude,
    promptsDir,
    snapshotsDir,
    generatedCases,
    expect: toExpectations(parsed.expect, source),
    lint: {
      severity: Object.fromEntries(lint?.severity ?? []),
      banned: lint?.banned ?? [],
      maxTokens: lint?.maxTokens,
    },
  };
}

export function isBadConfig(thrown: unknown): boolean {
  return thrown instanceof PromptbookError && thrown.diagnostics.every(({ file }) => file === CONFIG_FILE);
}
