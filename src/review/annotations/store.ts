import { join } from "node:path";
import * as z from "zod";
import { isRecord } from "../../core/model/context.js";
import { fail, PromptbookError } from "../../core/model/diagnostic.js";
import { contextSchema } from "../../formats/common/context.js";
import { parseJson } from "../../formats/common/json.js";
import { dirName } from "../../formats/common/paths.js";
import { decodeText } from "../../formats/common/text.js";
import { validate } from "../../formats/common/validate.js";
import { withLock } from "../../repo/files/lock.js";
import { readBytes, writeFile } from "../../repo/files/write.js";

const FILE = ".promptbook/annotations.json";
const FORMAT_VERSION = 1;

// Loose, so that what another tool has added survives a write.
const annotationSchema = z.looseObject({
  id: z.string(),
  status: z.enum(["open", "resolved"]),
  comment: z.string(),
  /** The rendered text that was selected, and the render that it is from. */
  quote: z.string(),
  prompt: z.string(),
  context: contextSchema,
  /** Where that text starts in the source, and how that line read, to find it again. */
  file: z.string(),
  line: z.int().positive(),
  sourceLine: z.string(),
  createdAt: z.string(),
});
const fileSchema = z.looseObject({ formatVersion: z.literal(FORMAT_VERSION), annotations: z.array(annotationSchema) });

export type Annotation = z.output<typeof annotationSchema>;

export function readAnnotations(root: string): z.output<typeof fileSchema> {
  const bytes = readBytes(root, FILE);
  if (!bytes) return { formatVersion: FORMAT_VERSION, annotations: [] };
  const text = decodeText(bytes, FILE);
  if (typeof text !== "string") throw new PromptbookError([text]);
  const source = parseJson(text, FILE);
  if (isRecord(source.data) && Number(source.data.formatVersion) > FORMAT_VERSION)
    fail("newer-format", "These comments were written in a newer format.", {
      file: FILE,
      line: 1,
      fix: "Upgrade git-promptbook.",
    });
  return validate(fileSchema, { ...source, written: source.data }, '{ "formatVersion": 1, "annotations": [] }');
}

/** The viewer and an agent may write at the same moment. */
export function editAnnotations(root: string, edit: (annotations: Annotation[]) => Annotation[]): Promise<void> {
  // Before the lock makes its folder, this refuses a link.
  readAnnotations(root);
  return withLock(join(root, dirName(FILE)), async () => {
    const stored = readAnnotations(root);
    writeFile(root, FILE, `${JSON.stringify({ ...stored, annotations: edit(stored.annotations) }, null, 2)}\n`);
  });
}
