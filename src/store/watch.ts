import { type FSWatcher, readdirSync, watch } from "node:fs";
import { join } from "node:path";

const SETTLE_MS = 80;

function listFolders(folder: string): string[] {
  try {
    const children = readdirSync(folder, { withFileTypes: true });
    const wanted = children.filter((child) => child.isDirectory() && !/^(?:\.|node_modules$)/.test(child.name));
    return [folder, ...wanted.flatMap((child) => listFolders(join(folder, child.name)))];
  } catch {
    // It is not there now. Its parent's watcher will see it come back.
    return [];
  }
}

export interface Watched {
  /** Folders to watch, with all that is below them. */
  trees: string[];
  /** Folders to watch for their own entries only. */
  folders: string[];
}

/**
 * Calls `run` now, and again after every change, never twice at once. Folders are watched and not files, because editors
 * save by renaming a new file over the old one. Ends only if `run` throws.
 */
export async function watchAndRun(findWatched: () => Promise<Watched>, run: () => Promise<void>): Promise<never> {
  for (;;) {
    const { trees, folders } = await findWatched();
    const watchers: FSWatcher[] = [];
    // Armed before the run, so that a save during it is not missed.
    const changed = new Promise<void>((resolve) => {
      for (const folder of new Set([...folders, ...trees.flatMap(listFolders)])) {
        try {
          watchers.push(watch(folder, () => resolve()).on("error", () => resolve()));
        } catch (thrown) {
          if ((thrown as NodeJS.ErrnoException).code !== "ENOENT") throw thrown;
        }
      }
    });
    try {
      await run();
      await changed;
    } finally {
      for (const watcher of watchers) watcher.close();
    }
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}
