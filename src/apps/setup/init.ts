import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Book } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { fail } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { findNamed } from "../../formats/index.js";
import { LANGUAGES } from "../../formats/source-code/index.js";
import { spellEntry } from "../../formats/sources/settings.js";
import { discoverUnlessBook } from "../../repo/discovery/discover.js";
import type { Discovery } from "../../repo/discovery/files.js";
import { openWorkTree } from "../../repo/files/work-tree.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { warnOfIgnored } from "../../repo/git/ignored.js";
import { findRepository } from "../../repo/git/repository.js";
import { loadConfig } from "../../repo/load/settings.js";
import { readTemplate, TEMPLATES } from "../../repo/package.js";
import type { Project } from "../../repo/project.js";
import { applyDecision, decide } from "../../review/snapshot/apply.js";
import { planSnapshots } from "../../review/snapshot/plan.js";
import { installHook } from "../hook/install.js";
import { discoverRest, spellSettings } from "./found.js";
import { planWorkflow } from "./workflow.js";

export interface InitResult {
  created: string[];
  /** Files that were there already, and were left as they are. */
  kept: string[];
  /** Whether the project had prompts of its own, so that no starter book was added. */
  adopted: boolean;
  /** The prompts in the application's own files that no settings named. */
  found?: Pick<Discovery, "files" | "guesses"> & {
    /** Entries for `sources`, as the settings hold them. */
    sources: object[];
    /** False if there were settings already, which are the user's to change. */
    saved: boolean;
  };
  /** What was looked for, if nothing was found. */
  searched?: string;
  /** The pre-commit hook that now runs the check, if that was asked for. */
  hook?: string;
  errors: Diagnostic[];
  warnings: Diagnostic[];
}

const SEARCHED = `templates, Markdown and text files, strings in YAML, TOML and JSON, and strings in code (${Object.keys(LANGUAGES).join(", ")})`;

export interface InitOptions {
  /** Write the starter book even if there are prompts. */
  starter?: boolean;
  github?: boolean;
  action?: string;
  hook?: boolean;
}

async function readStarter(folder: string): Promise<Map<string, string>> {
  const templates = await openWorkTree(fileURLToPath(new URL("starter", TEMPLATES))).list(".");
  return new Map(templates.map(({ path }) => [joinPath(folder, path), readTemplate(`starter/${path}`)]));
}

/** Where the book is or will be. In an application, `prompts` may hold what its code loads, and stays its own. */
async function chooseBookDir(project: Project, { settings }: Book, isApplication: boolean): Promise<string> {
  const configured = (await loadConfig(await project.open())).promptsDir;
  const usual = settings.promptsDir === "." ? "prompts" : settings.promptsDir;
  return configured ?? (isApplication && exists(project.root, usual) ? "promptbook" : usual);
}

/** The settings, and the starter if it is wanted, with what was found. */
async function planFiles(
  project: Project,
  wantsStarter: boolean,
): Promise<Pick<InitResult, "adopted" | "found" | "warnings"> & { files: Map<string, string> }> {
  const { root } = project;
  const hasSettings = exists(root, CONFIG_FILE);
  const application = hasSettings ? undefined : await discoverUnlessBook(root, project.parsed, { isForSettings: true });
  const book = await project.load();
  const { entries, warnings, ...found } = application ?? (await discoverRest(project, book));
  const bookDir = await chooseBookDir(project, book, application !== undefined);
  const starter = await readStarter(bookDir);
  // Starter files alone, with no snapshot yet, are what an interrupted run leaves.
  const isUnfinished =
    !exists(root, book.settings.snapshotsDir) &&
    Object.entries(book.sources).every(([file, text]) => starter.get(file) === text);
  const hasBook = !application && book.prompts.length > 0 && !isUnfinished;
  // Settings that name files and match none are to be mended, and a starter would make the check pass meanwhile.
  const adopted = !wantsStarter && (hasBook || entries.length > 0 || book.settings.sources !== undefined);
  const taken = adopted ? undefined : [...starter.keys()].find(findNamed(book.settings).has);
  if (taken !== undefined)
    fail("bad-usage", `The starter's file ${taken} would be read as one of \`sources\`.`, {
      file: CONFIG_FILE,
      fix: "Set `promptsDir` to a folder that no glob covers.",
    });
  const promptsDir = adopted ? (hasBook ? book.settings.promptsDir : undefined) : bookDir;
  return {
    files: new Map([[CONFIG_FILE, spellSettings(promptsDir, entries)], ...(adopted ? [] : starter)]),
    adopted,
    warnings,
    found: entries.length > 0 ? { ...found, sources: entries.map(spellEntry), saved: !hasSettings } : undefined,
  };
}

/** Sets a project up, and writes the snapshots that are missing. Never overwrites. */
async function initBook(project: Project, wantsStarter: boolean): Promise<InitResult> {
  const { root } = project;
  const { files, adopted, found, warnings } = await planFiles(project, wantsStarter);
  const kept = [...files.keys()].filter((path) => exists(root, path));
  const fresh = [...files].filter(([path]) => !kept.includes(path));
  for (const [path, text] of fresh) writeFile(root, path, text);
  project.forgetSources();
  const { source, book } = await project.loadState(await project.open());
  const plan = await planSnapshots(source, book);
  const { write } = applyDecision(root, decide(plan, "add"));
  return {
    created: [...fresh.map(([path]) => path), ...write.map(({ file }) => file)],
    kept,
    adopted,
    found,
    errors: plan.errors,
    warnings: [...warnings, ...book.diagnostics.filter(({ code }) => code === "empty-source")],
    searched: found || adopted || wantsStarter ? undefined : SEARCHED,
  };
}

export async function initProject(project: Project, options: InitOptions = {}): Promise<InitResult> {
  const { starter = false, github, action, hook } = options;
  // These come first, so that outside a repository, or with a bad action, nothing is written.
  const repository = github || hook ? project.repository : undefined;
  const workflow = repository && github ? planWorkflow(repository, action) : undefined;
  const result = await initBook(project, starter);
  if (repository && workflow) {
    const { file, text, warnings } = workflow;
    const isNew = !exists(repository.top, file);
    if (isNew) writeFile(repository.top, file, text);
    (isNew ? result.created : result.kept).unshift(
      relative(project.root, join(repository.top, file)).replaceAll("\\", "/"),
    );
    if (isNew) result.warnings.push(...warnings);
  }
  const around = findRepository(project.root);
  const inProject = result.created.filter((file) => !file.startsWith("../"));
  if (around) result.warnings.push(...(await warnOfIgnored(around, inProject)));
  if (repository && hook) {
    const { file, warnings } = await installHook(repository);
    result.hook = file;
    result.warnings.push(...warnings);
  }
  return result;
}
