import { basename, join } from "node:path";
import { checksWholeBook } from "../../analysis/lint/lint.js";
import { unique } from "../../core/model/collections.js";
import { quoteForShell } from "../../core/model/wording.js";
import { isSkipped, mayBeInBook } from "../../formats/book/layout.js";
import { hasFrontMatter } from "../../formats/common/front-matter.js";
import { dirName, isWithin, joinPath } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { findNamed, mayBeOwned } from "../../formats/index.js";
import { pinListings, type Source } from "../../repo/files/source.js";
import { holdsPattern } from "../../repo/git/files.js";
import { listIndex, type TreeEntry } from "../../repo/git/objects.js";
import { mayBeSparse } from "../../repo/git/skipped.js";
import { isMentioned, listStaged } from "../../repo/git/staging.js";
import type { Project } from "../../repo/project.js";
import { type Checked, checkChange } from "../../review/check/check.js";
import { findChangedLinks, findScope } from "../../review/check/scope.js";
import type { Sides } from "../../review/diff/result.js";
import { nameOfFolder } from "../../review/snapshot/paths.js";
import { spellCommand } from "./self.js";

export interface Verdict {
  plan: Checked;
  /** The command that brings the staged snapshots up to date. */
  fix: string;
}

/** How a prompt, a gate or a script tool names another file, which may name a third. */
const POINTERS = [
  String.raw`\{%[-+]?[[:space:]]*(include|extends|import|from|$)`,
  String.raw`\{\{[-~#]?[[:space:]]*(ref:|script:|>)`,
  String.raw`\[file:`,
  "^(inherits|script|guidanceFile):",
];

/** Tells without parsing the book. Other files count only if the book names them, or has links or includes that could lead to them. */
async function mayMatter(project: Project, index: Source, staged: string[]): Promise<boolean> {
  if (staged.includes(CONFIG_FILE) || staged.some((path) => mayBeInBook(path) || /(?:^|\/)gates\//.test(path)))
    return true;
  const settings = await project.loadSettings(index);
  const [{ promptsDir, snapshotsDir }, named] = [settings, findNamed(settings)];
  const isOurs = (path: string): boolean =>
    isWithin(snapshotsDir, path) ||
    named.has(path) ||
    /(?:^|\/)tool\.yaml$/.test(path) ||
    (promptsDir === "." ? mayBeOwned(path) : isWithin(promptsDir, path));
  if (staged.some(isOurs) || staged.some(hasFrontMatter)) return true;
  const folders = unique([promptsDir, ...named.folders]);
  const entries = await Promise.all(folders.map((folder) => index.list(folder, isSkipped)));
  if (entries.flat().some(({ link }) => link !== undefined)) return true;
  const beside = ["gates", "scripts", "tools"].map((name) => joinPath(dirName(promptsDir), name));
  const answers = await Promise.all([
    isMentioned(project.repository, promptsDir, unique(staged.map((path) => basename(path)))),
    holdsPattern(project.repository, [...folders, ...beside], POINTERS),
  ]);
  return answers.includes(true);
}

function spellFix({ repository }: Project, snapshotsDir: string): string {
  const { top, prefix } = repository;
  // Git runs hooks at the top, and tells them which folder the user is in.
  const { GIT_PREFIX, GIT_INDEX_FILE = "index" } = process.env;
  const from = GIT_PREFIX === undefined ? process.cwd() : join(top, GIT_PREFIX);
  if (!GIT_INDEX_FILE.endsWith(".lock")) return spellCommand(repository, from, "snapshot --update --staged");
  // `git commit -a` and `git commit PATH` commit from the work tree, through an index that is gone once we refuse.
  const update = spellCommand(repository, from, "snapshot --update");
  const add = `${update} && git add ${mayBeSparse(repository) ? "--sparse " : ""}${quoteForShell(`:/:${joinPath(prefix, snapshotsDir)}`)}`;
  return basename(GIT_INDEX_FILE).startsWith("next-index")
    ? `${add}  # then commit these too, as with git commit --include`
    : add;
}

async function judge(project: Project, sources: Sides<Source>, staged: string[]): Promise<Checked> {
  const settings = await project.loadSettings(sources.after);
  const folders = unique(staged.filter((path) => isWithin(settings.snapshotsDir, path)).map(dirName));
  const names = folders.map((folder) => nameOfFolder(settings.snapshotsDir, folder));
  const reachesAll = staged.includes(CONFIG_FILE) || (await findChangedLinks(sources, settings.promptsDir)).length > 0;
  const [head, index] = await project.readFromHead(sources.before, sources.after, {
    names: names.filter((name) => name !== undefined),
    isWhole: reachesAll || names.includes(undefined) || checksWholeBook(settings),
  });
  return checkChange(head.book, index, reachesAll ? undefined : findScope(head.book, index.book, staged));
}

/** Judges the index, and never the work tree. Undefined if nothing that is staged has to do with the book. */
export async function judgeIndex(project: Project): Promise<Verdict | undefined> {
  const [previous, { tree }] = await Promise.all([listStaged(project.repository), listIndex(project.repository)]);
  if (previous.size === 0) return undefined;
  const staged = [...previous.keys()];
  const source = pinListings(project.openTree(tree));
  if (!(await mayMatter(project, source, staged))) return undefined;

  // Quicker than listing HEAD.
  const head = new Map<string, TreeEntry>();
  tree.forEach((entry, path) => void head.set(path, entry));
  for (const [path, entry] of previous) entry ? head.set(path, entry) : head.delete(path);
  const plan = await judge(project, { before: pinListings(project.openTree(head)), after: source }, staged);
  return { plan, fix: spellFix(project, (await project.loadSettings(source)).snapshotsDir) };
}
