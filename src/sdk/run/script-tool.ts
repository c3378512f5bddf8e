import { join } from "node:path";
import * as z from "zod";
import type { Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { convert, parseJsonOr } from "../../core/render/params/convert.js";
import { parseDataFile } from "../../formats/common/json.js";
import { flag, number } from "../../formats/common/params.js";
import { confinePath, dirName, joinPath } from "../../formats/common/paths.js";
import { entriesOf, name, optional, text, validate } from "../../formats/common/validate.js";
import { readIfThere } from "../../repo/files/listing.js";
import { stepsTo } from "../../repo/files/source.js";
import { loadSettings } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";
import { execute } from "./process.js";

const MAX_TIMEOUT_MS = 300_000;
const PROGRAMS = { python: process.platform === "win32" ? "python" : "python3", node: process.execPath, shell: "bash" };
const RUNTIMES: Record<string, keyof typeof PROGRAMS> = {
  py: "python",
  js: "node",
  mjs: "node",
  cjs: "node",
  sh: "shell",
};

const toolSchema = z.object({
  script: name,
  runtime: optional(z.enum(["python", "node", "shell", "auto"])),
  timeout: number,
  enabled: flag,
  env: optional(entriesOf(text, "must be a mapping of names to values")),
  workingDir: optional(name),
  schemaFile: optional(name),
  execution: optional(
    z.object({
      trigger: optional(z.enum(["schema_match", "explicit", "always", "never"])),
      strict: flag,
      confirm: flag,
      confirmMessage: optional(text),
      autoApproveOnValid: flag,
    }),
  ),
});

export interface ScriptTool extends z.output<typeof toolSchema> {
  id: string;
  file: string;
  /** The JSON Schema of its input. */
  schema: Context;
}

/** In `tools/` of the prompt's folder or of one above it, or in `scripts/` beside the prompts folder. */
export async function loadScriptTool(project: Project, prompt: Prompt, id: string): Promise<ScriptTool> {
  const { promptsDir } = await loadSettings(await project.open());
  const homes = [
    ...[".", ...stepsTo(dirName(prompt.file))].reverse().map((folder) => joinPath(folder, "tools")),
    joinPath(dirName(promptsDir), "scripts"),
  ];
  for (const file of homes.flatMap((home) => confinePath(home, `${id}/tool.yaml`) ?? [])) {
    const content = await readIfThere(await project.open(), file);
    if (content === undefined) continue;
    const tool = validate(toolSchema, parseDataFile(content, file), "script: script.py");
    const schemaFile = confinePath(dirName(file), tool.schemaFile ?? "schema.json") ?? file;
    const { data } = parseDataFile((await readIfThere(await project.open(), schemaFile)) ?? "{}", schemaFile);
    return { ...tool, id, file, schema: isRecord(data) ? data : {} };
  }
  return fail("missing-file", `There is no script tool \`${id}\`.`, {
    file: prompt.file,
    line: 1,
    fix: `Create tools/${id}/tool.yaml beside the prompt.`,
  });
}

/** Those values that its schema names, as their types. Without a schema, all. */
export function pickInputs({ schema: { properties } }: ScriptTool, context: Context): Context {
  const given = Object.entries(context).filter(
    ([key, value]) => !key.startsWith("@") && value !== undefined && value !== "",
  );
  if (!isRecord(properties)) return Object.fromEntries(given);
  const typed = given.flatMap(([key, value]) => {
    const property = own(properties, key);
    const type = (["array", "object", "boolean", "integer", "number"] as const).find(
      (each) => isRecord(property) && property.type === each,
    );
    return property === undefined ? [] : [[key, type ? convert(type === "number" ? "float" : type, value) : value]];
  });
  return Object.fromEntries(typed);
}

/** The inputs go in on stdin, and never through a shell. */
export async function runScriptTool(
  project: Project,
  prompt: Prompt,
  tool: ScriptTool,
  inputs: Context,
  signal?: AbortSignal,
): Promise<unknown> {
  const { id, file, runtime = "auto", timeout = 30_000 } = tool;
  const refuse = (problem: string): never =>
    fail("script-failed", `The script \`${id}\` ${problem}.`, { file, line: 1 });
  const [script, cwd] = [tool.script, tool.workingDir ?? "."].map(
    (path) => confinePath(dirName(file), path) ?? refuse("lies outside the project"),
  ) as [string, string];
  if (tool.enabled === false) refuse("is not enabled");
  if ((await readIfThere(await project.open(), script)) === undefined) refuse(`has no file ${script}`);
  const program =
    PROGRAMS[
      runtime === "auto" ? (own(RUNTIMES, script.split(".").at(-1) ?? "") ?? refuse("needs a `runtime`")) : runtime
    ];
  const env = {
    ...Object.fromEntries(tool.env ?? []),
    SCRIPT_TOOL_ID: id,
    SCRIPT_PROMPT_ID: prompt.name,
    SCRIPT_TOOL_DIR: join(project.root, dirName(file)),
  };
  const command = {
    program,
    args: [join(project.root, script)],
    cwd: join(project.root, cwd),
    env,
    input: JSON.stringify(inputs),
    timeout: Math.min(timeout, MAX_TIMEOUT_MS),
    signal,
  };
  const { stdout, problem } = await execute(command);
  if (problem !== undefined) refuse(problem);
  const output = parseJsonOr(stdout, undefined);
  return output === undefined ? refuse("wrote something that is no JSON") : output;
}
