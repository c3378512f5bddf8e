import { hash } from "node:crypto";
import { templatesOf } from "../../core/logic/inputs.js";
import type { Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { isRecord } from "../../core/model/context.js";
import { walk } from "../../core/model/template.js";
import { parseYaml } from "../../formats/common/data-file.js";
import { confinePath, dirName, joinPath } from "../../formats/common/paths.js";
import { tryReading } from "../../formats/common/reading.js";
import type { Content } from "../../formats/common/text.js";
import type { Library } from "../../formats/format.js";
import { stepsTo } from "../files/source.js";

/** Where a script tool may be: in `tools/` of the prompt's folder or of one above it, or in `scripts/` beside the prompts folder. */
function listToolPaths(promptsDir: string, { file }: Prompt, id: string): string[] {
  const homes = [
    ...[".", ...stepsTo(dirName(file))].reverse().map((folder) => joinPath(folder, "tools")),
    joinPath(dirName(promptsDir), "scripts"),
  ];
  return homes.flatMap((home) => confinePath(home, `${id}/tool.yaml`) ?? []);
}

function listScriptIds(prompt: Prompt): string[] {
  const ids = [...(prompt.scripts ?? [])];
  for (const { source, nodes } of templatesOf(prompt).flat())
    if (source.includes("script:")) walk(nodes, { node: (node) => void (node.type === "script" && ids.push(node.id)) });
  return unique(ids).sort();
}

/** The files that a tool's settings name. What is wrong with those settings is for a run to report. */
function listNamedFiles(file: string, content: Content): string[] {
  const { value } = tryReading({ file, stem: "", content }, "id", (text) => ({ value: parseYaml(text, file).data }));
  const { script, schemaFile = "schema.json" } = isRecord(value) ? value : {};
  return [schemaFile, script].flatMap((path) => (typeof path === "string" && confinePath(dirName(file), path)) || []);
}

async function readTool(
  { read, settings }: Library,
  prompt: Prompt,
  id: string,
): Promise<Required<Prompt>["scriptFiles"]> {
  for (const path of listToolPaths(settings.promptsDir, prompt, id)) {
    const tool = await read(path, prompt.file);
    if (!tool) continue;
    const named = await Promise.all(listNamedFiles(path, tool.content).map((each) => read(each, path)));
    return [tool, ...named].flatMap((found) =>
      typeof found?.content === "string" ? { id, file: found.file, hash: hash("sha256", found.content) } : [],
    );
  }
  return [];
}

/** What a script prints is sent, so its files are a prompt's like any other. Nothing is run. */
export async function attachScripts(prompts: readonly Prompt[], library: Library): Promise<void> {
  const attach = async (prompt: Prompt, ids: string[]): Promise<void> => {
    const found = (await Promise.all(ids.map((id) => readTool(library, prompt, id)))).flat();
    if (found.length === 0) return;
    prompt.scriptFiles = found;
    prompt.files = unique([...prompt.files, ...found.map(({ file }) => file)]);
  };
  await Promise.all(
    prompts.flatMap((prompt) => {
      const ids = listScriptIds(prompt);
      return ids.length > 0 ? attach(prompt, ids) : [];
    }),
  );
}
