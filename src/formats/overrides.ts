import { type Document, isMap, isSeq, parseDocument, type YAMLSeq } from "yaml";
import * as z from "zod";
import { fail } from "../core/model/diagnostic.js";
import { type Entry, type Override, TARGET_KINDS } from "../core/model/overrides.js";
import { parseDataFile } from "./common/json.js";
import { type BookFile, type Reading, tryReading } from "./common/reading.js";
import { name, optional, text, validate } from "./common/validate.js";
import { formatVersion } from "./config.js";

const TAG_NAME = /^[a-z0-9][a-z0-9._-]{0,63}$/;
const FORMAT_VERSION = 1;

export const overridesSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: formatVersion(FORMAT_VERSION),
  overrides: optional(
    z.array(
      z.strictObject({
        target: name,
        kind: optional(z.enum(TARGET_KINDS)),
        hash: text.refine((hash) => /^[0-9a-f]{64}$/.test(hash), {
          message: "is not a SHA-256",
          params: { fix: "`promptbook override set` writes it." },
        }),
        text,
      }),
    ),
  ),
});

export function requireTagName(tag: string, file?: string): void {
  const fix = "Use up to 64 lower-case letters, digits, `.`, `_` and `-`, starting with a letter or a digit.";
  if (!TAG_NAME.test(tag))
    fail("bad-tag", `\`${tag}\` cannot be a tag.`, { file, line: file === undefined ? undefined : 1, fix });
}

export function readOverrides(source: BookFile): Reading<Entry[]> {
  const reading = tryReading(source, "\0", (content) => {
    requireTagName(source.stem, source.file);
    const data = parseDataFile(content, source.file);
    const { overrides = [] } = validate(overridesSchema, data, "overrides: [{ target: persona, hash: …, text: … }]");
    const seen = new Set<string>();
    const value = overrides.map(({ kind = "body", ...entry }, at): Entry => {
      const line = data.lineOf(["overrides", at]);
      if (seen.has(`${kind} ${entry.target}`))
        fail("duplicate-override", `\`${entry.target}\` has two entries.`, {
          file: source.file,
          line,
          fix: "Keep one of them.",
        });
      seen.add(`${kind} ${entry.target}`);
      return { ...entry, kind, line, place: data.placeText(["overrides", at, "text"]) };
    });
    return { value };
  });
  return { ...reading, name: source.stem };
}

/** `at` is the place of the entry to replace or, without `entry`, to remove. Without `at`, the entry is added. */
export interface EntryEdit {
  at?: number;
  entry?: Override;
}

function toFields({ target, kind, hash, text: wording }: Override): object {
  return { target, kind: kind === "body" ? undefined : kind, hash, text: wording };
}

function toNode(document: Document, entry: Override): unknown {
  const node = document.createNode(toFields(entry));
  if (!isMap(node)) return node;
  // A block reads and merges well.
  const isPlain = entry.text !== "" && !/(?![\t\n])[\p{Cc}\p{Cs}\ufeff]/u.test(entry.text);
  Object.assign(node.get("text", true) ?? {}, { type: isPlain ? "BLOCK_LITERAL" : "QUOTE_DOUBLE" });
  if (/^(?:null|~)$/i.test(entry.target)) Object.assign(node.get("target", true) ?? {}, { type: "QUOTE_DOUBLE" });
  return node;
}

/** The file after the edits, with its comments and its other entries as they were. Null if it has no entry left. */
export function editOverrides(old: string | undefined, file: string, edits: readonly EntryEdit[]): string | null {
  const document = parseDocument(old?.trim() ? old : `formatVersion: ${FORMAT_VERSION}\n`, { schema: "failsafe" });
  if (!isSeq(document.get("overrides"))) document.set("overrides", document.createNode([]));
  const list = document.get("overrides") as YAMLSeq;
  const changes = new Map(edits.map(({ at, entry }) => [at, entry]));
  const kept = list.items.flatMap((item, at) => {
    const entry = changes.get(at);
    if (!changes.has(at)) return [item];
    const { comment, commentBefore } = item as { comment?: string; commentBefore?: string };
    return entry ? [Object.assign(toNode(document, entry) as object, { comment, commentBefore })] : [];
  });
  list.items = [
    ...kept,
    ...edits.flatMap(({ at, entry }) => (at === undefined && entry ? toNode(document, entry) : [])),
  ];
  list.flow = false;
  if (list.items.length === 0) return null;
  if (!/\.json$/i.test(file)) return document.toString({ lineWidth: 0 });
  return `${JSON.stringify({ ...document.toJS(), formatVersion: FORMAT_VERSION }, null, 2)}\n`;
}

export interface OverrideFile extends Reading<Entry[]> {
  book: string;
  /** Its folder below `overrides/`, which names its prompt. */
  folder: string;
}
