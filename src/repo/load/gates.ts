import { error, fail } from "../../core/model/diagnostic.js";
import type { SharedGate } from "../../core/model/workflow.js";
import { isSkipped } from "../../formats/book/layout.js";
import { parseYaml } from "../../formats/common/data-file.js";
import { gateSchema, toGate } from "../../formats/common/gates.js";
import { confinePath, dirName, joinPath } from "../../formats/common/paths.js";
import { tryReading } from "../../formats/common/reading.js";
import { validate } from "../../formats/common/validate.js";
import type { BrokenGate } from "../../formats/common/workflow.js";
import type { Library } from "../../formats/format.js";
import { type Listed, listFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";

export const GATE_FILE = /^(?:(.*)\/)?gates\/([^/]+)\/gate\.ya?ml$/i;

export function gatesFolder(promptsDir: string): string {
  return joinPath(dirName(promptsDir), "gates");
}

async function readGate(path: string, readFile: Library["read"]): Promise<SharedGate | BrokenGate> {
  const [, home = ".", stem = ""] = GATE_FILE.exec(path) ?? [];
  const { file = path, content = "" } = (await readFile(path, path)) ?? {};
  const { value, diagnostics } = tryReading({ file, stem, content }, "id", (text) => {
    const source = parseYaml(text, file);
    // With no activation, it would reach every prompt.
    if (source.data === null)
      fail("missing-key", "The gate is empty.", { file, line: 1, fix: "Give it `guidance` or `pass_criteria`." });
    return { value: validate(gateSchema, source, "id: tone, guidance: Be kind.") };
  });
  const { prompt_categories: categories, explicit_request: explicit = false } = value?.activation ?? {};
  const common = { home, explicit, categories: categories?.map((each) => each.toLowerCase()), files: [file] };
  if (!value) return { ...common, id: stem, errors: diagnostics };
  if (value.guidanceFile === undefined) return { ...common, gate: toGate(value, stem) };

  const wanted = confinePath(dirName(file), value.guidanceFile);
  const found = wanted === undefined ? undefined : await readFile(wanted, file);
  const files = [file, found?.file ?? wanted ?? file];
  if (typeof found?.content === "string")
    return { ...common, files, gate: toGate({ ...value, guidance: found.content }, stem) };
  const missing = error("missing-file", `There is no file ${value.guidanceFile}.`, {
    file,
    line: 1,
    fix: "The path is relative to this file.",
  });
  return { ...common, files, id: value.id ?? stem, errors: [found?.content ?? missing] };
}

/** Those in `gates/` beside the prompts folder, and any that are among the files `listed` in it. */
export async function readGates(
  source: Source,
  promptsDir: string,
  listed: readonly Listed[],
  readFile: Library["read"],
): Promise<(SharedGate | BrokenGate)[]> {
  const beside = promptsDir === "." ? [] : await listFiles(source, gatesFolder(promptsDir), isSkipped);
  return Promise.all(
    [...beside, ...listed].filter(({ path }) => GATE_FILE.test(path)).map(({ path }) => readGate(path, readFile)),
  );
}
