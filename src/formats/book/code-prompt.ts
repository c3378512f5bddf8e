import * as z from "zod";
import type { Sample } from "../../core/model/book.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { contextAt, contextSchema } from "../common/context.js";
import { parseYaml } from "../common/data-file.js";
import { confinePath, dirName } from "../common/paths.js";
import { type BookFile, type Reading, tryReading } from "../common/reading.js";
import { checkKeys, name, optional, text, validate } from "../common/validate.js";

const sampleFields = z.object({
  label: name,
  context: optional(contextSchema),
  output: optional(text),
  file: optional(text),
});

const codePromptSchema = z.object({
  name: optional(name),
  description: optional(text),
  version: optional(text),
  samples: optional(
    z.array(
      sampleFields.refine(({ output, file }) => (output === undefined) !== (file === undefined), {
        message: "needs either `output` or `file`",
        params: { fix: "Write the text under `output`, or name the file that holds it." },
      }),
    ),
  ),
});

/** A sample whose text is inline, or in another file that the loader still has to read. */
type SampleData = Pick<Sample, "label" | "context" | "line"> & ({ output: string } | { path: string });

export interface CodePromptData {
  description?: string;
  version?: string;
  samples: SampleData[];
}

export function readCodePrompt(file: BookFile): Reading<CodePromptData> {
  return tryReading(file, "name", (content) => {
    const source = parseYaml(content, file.file);
    const raw: unknown[] = isRecord(source.data) && Array.isArray(source.data.samples) ? source.data.samples : [];
    const typos = [
      ...checkKeys(source, [], { known: Object.keys(codePromptSchema.shape), guarded: ["name", "samples"] }),
      ...raw.flatMap((_sample, index) => checkKeys(source, ["samples", index], { known: [], guarded: ["context"] })),
    ];
    const parsed = validate(codePromptSchema, source, "samples: [{ label: empty, output: No tickets. }]", typos);

    const samples = (parsed.samples ?? []).map((sample, index): SampleData => {
      const context = contextAt(source, ["samples", index, "context"]);
      const line = source.lineOf(["samples", index, sample.output === undefined ? "file" : "output"]);
      if (sample.output !== undefined) {
        const isBlock = /output:\s*[|>]/.test(content.split("\n", line).at(-1) ?? "");
        return { label: sample.label, context, line: isBlock ? line + 1 : line, output: sample.output };
      }
      const path = confinePath(dirName(file.file), sample.file ?? "");
      if (path !== undefined) return { label: sample.label, context, line, path };
      const details = { file: file.file, line, fix: "Move the sample next to this file." };
      return fail("outside-project", `\`${sample.file}\` is outside the project.`, details);
    });
    return { name: parsed.name, value: { description: parsed.description, version: parsed.version, samples } };
  });
}
