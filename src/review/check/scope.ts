import type { Book, Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { isSkipped } from "../../formats/book/layout.js";
import { dirName, isWithin, pathBelow } from "../../formats/common/paths.js";
import { listTree, type Source } from "../../repo/files/source.js";
import { LINK_MODE } from "../../repo/git/objects.js";
import type { Project } from "../../repo/project.js";
import type { Sides } from "../diff/result.js";
import { snapshotFolder } from "../snapshot/paths.js";

/** A link can put any file anywhere in the book, so a change to one may reach every prompt. */
export async function findChangedLinks(
  project: Project,
  { before, after }: Sides<Source>,
  promptsDir: string,
): Promise<string[]> {
  if (!(await project.findChange(before, after)).hasLink) return [];
  const trees = await Promise.all([listTree(before), listTree(after)]);
  return (await project.listChanged(before, after)).filter(
    (path) =>
      trees.some((tree) => tree.get(path)?.mode === LINK_MODE) &&
      (isWithin(path, promptsDir) ||
        (isWithin(promptsDir, path) && !pathBelow(promptsDir, path).split("/").some(isSkipped))),
  );
}

export interface Scope {
  /** Those that still exist. */
  prompts: Prompt[];
  /** Where their snapshots are, and those of the prompts that are gone. */
  folders: string[];
}

/** The folders of the snapshots that are among these files. */
export function listSnapshotFolders(snapshotsDir: string, files: readonly string[]): string[] {
  return unique(files.filter((file) => isWithin(snapshotsDir, file)).map((file) => dirName(file).normalize("NFC")));
}

/** The prompts with these names, and those whose snapshots are in `further` folders. */
export function toScope({ prompts, settings }: Book, names: Iterable<string>, further: readonly string[] = []): Scope {
  const folderOf = (name: string): string => snapshotFolder(settings.snapshotsDir, name);
  const [wanted, folders] = [new Set(names), new Set(further)];
  return {
    prompts: prompts.filter(({ name }) => wanted.has(name) || (folders.size > 0 && folders.has(folderOf(name)))),
    folders: unique([...[...wanted].map(folderOf), ...further]),
  };
}
