import { basename, join } from "node:path";
import { checksWholeBook } from "../../analysis/lint/lint.js";
import { quoteForShell } from "../../core/model/wording.js";
import { mayBeInBook } from "../../formats/book/layout.js";
import { isWithin, joinPath } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { findNamed, mayBeOwned } from "../../formats/index.js";
import { pinListings, type Source } from "../../repo/files/source.js";
import { listIndex } from "../../repo/git/objects.js";
import { PatchedTree } from "../../repo/git/patched-tree.js";
import { mayBeSparse } from "../../repo/git/skipped.js";
import { listDifferences } from "../../repo/git/staging.js";
import type { Project } from "../../repo/project.js";
import { listReached } from "../../repo/reach/prompts.js";
import { type Checked, checkChange } from "../../review/check/check.js";
import { findChangedLinks, listSnapshotFolders, toScope } from "../../review/check/scope.js";
import { findEditedFiles } from "../../review/diff/compare.js";
import type { Sides } from "../../review/diff/result.js";
import { nameOfFolder } from "../../review/snapshot/paths.js";
import { spellCommand } from "./self.js";

export interface Verdict {
  plan: Checked;
  /** The command that brings the staged snapshots up to date. */
  fix: string;
}

/** Tells by their paths if it can. Other files count only if a prompt depends on them, or if they are links that could lead to one. */
async function mayMatter(project: Project, sources: Sides<Source>, staged: string[]): Promise<boolean> {
  if (staged.includes(CONFIG_FILE) || staged.some((path) => mayBeInBook(path) || /(?:^|\/)gates\//.test(path)))
    return true;
  const settings = await project.loadSettings(sources.after);
  const [{ promptsDir, snapshotsDir }, named] = [settings, findNamed(settings)];
  const isOurs = (path: string): boolean =>
    isWithin(snapshotsDir, path) ||
    named.has(path) ||
    (promptsDir === "." ? mayBeOwned(path) : isWithin(promptsDir, path));
  if (staged.some(isOurs) || (await findChangedLinks(project, sources, promptsDir)).length > 0) return true;
  const [{ book: head }, { book }] = await project.readFromHead(sources.before, sources.after, { mayBeEmpty: true });
  // The files that were read include fragments and fixtures that no prompt uses.
  return listReached(head, book, new Set(staged)).size > 0 || findEditedFiles(head, book).length > 0;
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
  const folders = listSnapshotFolders(settings.snapshotsDir, staged);
  const names = folders.map((folder) => nameOfFolder(settings.snapshotsDir, folder));
  const reachesAll =
    staged.includes(CONFIG_FILE) || (await findChangedLinks(project, sources, settings.promptsDir)).length > 0;
  const [head, index] = await project.readFromHead(sources.before, sources.after, {
    names: names.filter((name) => name !== undefined),
    isWhole: reachesAll || names.includes(undefined) || checksWholeBook(settings),
  });
  const changed = new Set(staged);
  if (reachesAll) return checkChange(head.book, index, changed);
  return checkChange(
    head.book,
    index,
    changed,
    toScope(index.book, listReached(head.book, index.book, changed), folders),
  );
}

/** Judges the index, and never the work tree. Undefined if nothing that is staged has to do with the book. */
export async function judgeIndex(project: Project): Promise<Verdict | undefined> {
  const [previous, { tree }] = await Promise.all([listDifferences(project.repository), listIndex(project.repository)]);
  if (previous.size === 0) return undefined;
  const staged = [...previous.keys()];
  const source = pinListings(project.openTree(tree));
  // This is quicker than listing HEAD.
  const sources = { before: pinListings(project.openTree(new PatchedTree(tree, previous))), after: source };
  if (!(await mayMatter(project, sources, staged))) return undefined;
  const plan = await judge(project, sources, staged);
  return { plan, fix: spellFix(project, (await project.loadSettings(source)).snapshotsDir) };
}
