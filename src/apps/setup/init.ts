import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Book } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { openWorkTree } from "../../repo/files/work-tree.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { loadConfig } from "../../repo/load/settings.js";
import { readTemplate, TEMPLATES } from "../../repo/package.js";
import type { Project } from "../../repo/project.js";
import { applyDecision, decide } from "../../review/snapshot/apply.js";
import { planSnapshots } from "../../review/snapshot/plan.js";
import { installHook } from "../hook/install.js";
import { planWorkflow } from "./workflow.js";

export interface InitResult {
  created: string[];
  /** Files that were there already, and were left as they are. */
  kept: string[];
  /** Whether the project had prompts of its own, so that no starter book was added. */
  adopted: boolean;
  /** The pre-commit hook that now runs the check, if that was asked for. */
  hook?: string;
  errors: Diagnostic[];
  warnings: Diagnostic[];
}

async function chooseStarterDir(project: Project, { settings }: Book): Promise<string> {
  const configured = (await loadConfig(await project.open())).promptsDir;
  return configured ?? (settings.promptsDir === "." ? "prompts" : settings.promptsDir);
}

/** Sets a book up, from the starter if the project has no prompts, and writes the snapshots that are missing. Never overwrites. */
async function initBook(project: Project): Promise<InitResult> {
  const { root } = project;
  const found = await project.load();
  const starterDir = await chooseStarterDir(project, found);
  const templates = await openWorkTree(fileURLToPath(new URL("starter", TEMPLATES))).list(".");
  const starter = new Map(templates.map(({ path }) => [joinPath(starterDir, path), readTemplate(`starter/${path}`)]));
  // Starter files alone, with no snapshot yet, are what an interrupted run leaves.
  const isUnfinished =
    !exists(root, found.settings.snapshotsDir) &&
    Object.entries(found.sources).every(([file, text]) => starter.get(file) === text);
  const adopted = found.prompts.length > 0 && !isUnfinished;
  const promptsDir = adopted ? found.settings.promptsDir : starterDir;
  const config = `${JSON.stringify({ formatVersion: 1, promptsDir }, null, 2)}\n`;
  const files = new Map([[CONFIG_FILE, config], ...(adopted ? [] : starter)]);

  const kept = [...files.keys()].filter((path) => exists(root, path));
  const fresh = [...files].filter(([path]) => !kept.includes(path));
  for (const [path, text] of fresh) writeFile(root, path, text);

  const source = await project.open();
  const plan = await planSnapshots(source, await project.read(source));
  const { write } = applyDecision(root, decide(plan, "add"));
  return {
    created: [...fresh.map(([path]) => path), ...write.map(({ file }) => file)],
    kept,
    adopted,
    errors: plan.errors,
    warnings: [],
  };
}

export async function initProject(project: Project, { github = false, hook = false } = {}): Promise<InitResult> {
  // Asked for first, so that outside a repository nothing is written.
  const repository = github || hook ? project.repository : undefined;
  const result = await initBook(project);
  if (repository && github) {
    const { file, text, warnings } = planWorkflow(repository);
    const isNew = !exists(repository.top, file);
    if (isNew) writeFile(repository.top, file, text);
    (isNew ? result.created : result.kept).unshift(
      relative(project.root, join(repository.top, file)).replaceAll("\\", "/"),
    );
    if (isNew) result.warnings.push(...warnings);
  }
  if (repository && hook) {
    const { file, warnings } = await installHook(repository);
    result.hook = file;
    result.warnings.push(...warnings);
  }
  return result;
}
