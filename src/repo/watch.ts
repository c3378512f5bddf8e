import { type FSWatcher, readdirSync, watch } from "node:fs";
import { join, resolve as resolvePath } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Book } from "../core/model/book.js";
import { remember, unique } from "../core/model/collections.js";
import { PromptbookError } from "../core/model/diagnostic.js";
import { dirName } from "../formats/common/paths.js";
import { findNamed } from "../formats/index.js";
import { gatesFolder } from "./load/gates.js";
import type { Project } from "./project.js";

const SETTLE_MS = 80;

function listFolders(folder: string): string[] {
  try {
    const children = readdirSync(folder, { withFileTypes: true });
    const wanted = children.filter(
      (child) => child.isDirectory() && !/^(?:\.|(?:node_modules|site-packages)$)/.test(child.name),
    );
    return [folder, ...wanted.flatMap((child) => listFolders(join(folder, child.name)))];
  } catch {
    // It is not there now. Its parent's watcher will see it come back.
    return [];
  }
}

interface Watched {
  /** Folders to watch, with all that is below them. */
  trees: string[];
  /** Folders to watch for their own entries only. */
  folders: string[];
}

/** The folders in which a change can alter the book or its snapshots. */
async function findWatched(project: Project, further: readonly string[]): Promise<Watched> {
  const locate = (path: string): string => resolvePath(project.root, path);
  try {
    project.forgetSources();
    const settings = await project.loadSettings(await project.open());
    const { promptsDir, snapshotsDir } = settings;
    const named = findNamed(settings).folders;
    const trees = unique([promptsDir, snapshotsDir, gatesFolder(promptsDir), ...named]);
    return {
      trees: trees.map(locate),
      folders: unique([".", ...[promptsDir, ...named].map(dirName), ...further]).map(locate),
    };
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return { trees: [], folders: [project.root] };
    throw thrown;
  }
}

/** Where the files of a book are, with those that it includes from outside the prompts folder. */
export function foldersOf(book: Book | undefined): string[] {
  return unique(Object.keys(book?.sources ?? {}).map(dirName));
}

/**
 * Calls `run` now, and again after every change, never twice at once. It returns further folders to watch. Folders are
 * watched and not files, because editors save by renaming a new file over the old one. Ends only if `run` throws.
 */
export async function watchAndRun(project: Project, run: () => Promise<string[]>): Promise<never> {
  for (let further: string[] = []; ; await setTimeout(SETTLE_MS)) {
    const { trees, folders } = await findWatched(project, further);
    const watchers = new Map<string, FSWatcher>();
    let notify = (): void => {};
    const changed = new Promise<void>((resolve) => {
      notify = resolve;
    });
    const arm = (folder: string): void => {
      try {
        remember(watchers, folder, () => watch(folder, () => notify()).on("error", () => notify()));
      } catch (thrown) {
        if ((thrown as NodeJS.ErrnoException).code !== "ENOENT") throw thrown;
      }
    };
    try {
      // Before the run, so that a save during it is not missed.
      for (const folder of [...folders, ...trees.flatMap(listFolders)]) arm(folder);
      further = await run();
      for (const folder of further) arm(resolvePath(project.root, folder));
      await changed;
    } finally {
      for (const watcher of watchers.values()) watcher.close();
    }
  }
}
