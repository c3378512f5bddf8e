import * as z from "zod";
import { type Context, isRecord } from "../../core/model/context.js";
import { type Diagnostic, fail, warning } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import { valuesAt } from "../common/context.js";
import type { DataFile } from "../common/data-file.js";
import { parseMarkdown } from "../common/front-matter.js";
import { checkParamKeys, paramsSchema, toParams } from "../common/params.js";
import { checkKeys, entriesOf, listOf, name, optional, text, validate } from "../common/validate.js";

export const SECTIONS = ["system", "context", "task", "user", "assistant", "response", "output"] as const;
export type SectionName = (typeof SECTIONS)[number];

const SETTINGS =
  /^(?:provider|model|temperature|max_?tokens|top_?[pk]|stop(?:_?sequences)?|seed|(?:frequency|presence)_?penalty|reasoning_?effort|response_?format)$/i;
const KEBAB = /^[a-z0-9-]+$/;
const EXAMPLE = "name: triage, parameters: [{ name: queue, required: true }]";

const section = optional(z.union([text, z.array(text)], "must be text, a path, or a list of paths"));
/** Some files use these keys for notes of their own. */
const laterSection = z.preprocess((value) => (isRecord(value) ? undefined : value), section).optional();

const schema = z.object({
  id: optional(name),
  name: optional(name),
  version: optional(text),
  description: optional(text),
  parameters: paramsSchema,
  variables: paramsSchema,
  system: section,
  context: section,
  user: section,
  response: section,
  task: laterSection,
  assistant: laterSection,
  output: laterSection,
  inherits: optional(name),
  using: optional(listOf(z.union([name, z.object({ name, prefix: optional(name) })]))),
  override: optional(entriesOf(optional(name), "must be a mapping of section ids to files")),
  inputs: z.unknown().optional(),
});

export interface PrompdFile extends Omit<z.output<typeof schema>, "inputs"> {
  source: DataFile;
  params: Param[];
  inputs: Context;
  /** The model that it declares, and that model's settings. */
  settings: Context;
  body: string;
  line: number;
  notes: Diagnostic[];
}

/** `id`, else a `name` that is fit to be one. */
export function idOf({ id, name: title }: Pick<PrompdFile, "id" | "name">): string | undefined {
  return id ?? (title !== undefined && KEBAB.test(title) ? title : undefined);
}

function findNotes(parsed: z.output<typeof schema>, params: readonly Param[], source: DataFile): Diagnostic[] {
  const at = (key: string, fix: string) => ({ file: source.file, line: source.lineOf([key]), fix });
  const key = parsed.id === undefined ? "name" : "id";
  const kebab = `Use lower-case letters, digits and hyphens${key === "name" ? ", or add an `id` that does" : ""}.`;
  return [
    !KEBAB.test(parsed[key] ?? "") &&
      warning("bad-name", `\`${parsed[key]}\` is not a kebab-case ${key}.`, at(key, kebab)),
    !/^\d+\.\d+\.\d+$/.test(parsed.version ?? "0.0.0") &&
      warning(
        "bad-version",
        `The version \`${parsed.version}\` is not MAJOR.MINOR.PATCH.`,
        at("version", "Write three numbers, as in 1.0.0."),
      ),
    ...params.map(
      ({ name: each, file, line }) =>
        !/^[a-z_][a-z0-9_]*$/.test(each) &&
        warning("bad-name", `\`${each}\` is not a snake_case name.`, {
          file,
          line,
          fix: "Use lower-case letters, digits and underscores.",
        }),
    ),
  ].filter((note) => note !== false);
}

function readSettings({ data }: DataFile): Context {
  const top = isRecord(data) ? data : {};
  const pairs = [top.execution, top].flatMap((each) => (isRecord(each) ? Object.entries(each) : []));
  return Object.fromEntries(pairs.filter(([key, value]) => SETTINGS.test(key) && value !== null));
}

export function parsePrompd(content: string, file: string): PrompdFile {
  if (!/^\s*---[ \t]*\n/.test(content)) {
    fail("missing-key", "A Prompd file starts with front matter.", {
      file,
      line: 1,
      fix: "Start it with `---`, `name: …` and `---`.",
    });
  }
  const { frontMatter: source, body, line } = parseMarkdown(content, file);
  const guarded = ["parameters", "system", "inherits", "response"];
  const typos = [
    ...checkKeys(source, [], { known: Object.keys(schema.shape), guarded }),
    ...checkParamKeys(source, "parameters"),
  ];
  const parsed = validate(schema, source, EXAMPLE, typos);
  if (parsed.name === undefined && parsed.id === undefined) {
    fail("missing-key", "`name` is missing.", {
      file,
      line: source.lineOf([]),
      fix: "For example: name: ticket-triage",
    });
  }
  const params = [
    ...toParams(parsed.variables, source, "variables"),
    ...toParams(parsed.parameters, source, "parameters"),
  ];
  return {
    ...parsed,
    source,
    params,
    inputs: isRecord(parsed.inputs) ? (valuesAt(source, ["inputs"]) as Context) : {},
    settings: readSettings(source),
    body,
    line,
    notes: findNotes(parsed, params, source),
  };
}
