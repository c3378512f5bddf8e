import {
  chmodSync,
  closeSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../../core/model/diagnostic.js";
import { stepsTo } from "./source.js";

export function exists(root: string, path: string): boolean {
  return lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;
}

/** A link in a checked-out branch must not be able to send our writes somewhere else. */
function locate(root: string, path: string): string {
  const link = stepsTo(path).find((step) => lstatSync(join(root, step), { throwIfNoEntry: false })?.isSymbolicLink());
  if (link !== undefined) {
    fail("bad-link", "Nothing is written through a link.", {
      file: link,
      fix: "Replace it with a real file or folder.",
    });
  }
  return join(root, path);
}

export function readBytes(root: string, path: string): Buffer | undefined {
  return exists(root, path) ? readFileSync(locate(root, path)) : undefined;
}

/** Hidden, so that no book reads it. It holds the id of its process. */
const DRAFT = /^\.promptbook-(\d+)\.tmp$/;
const swept = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes the drafts of processes that were killed. */
function sweep(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const name of readdirSync(folder)) {
    const pid = Number(DRAFT.exec(name)?.[1]);
    if (pid === process.pid || (pid && !isRunning(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** Writes beside the file and renames, so that a reader or a crash finds the old content or the new, and never half. */
function replace(root: string, path: string, content: string | Buffer, flush: boolean, mode?: number): void {
  const target = locate(root, path);
  const draft = join(dirname(target), `.promptbook-${process.pid}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  sweep(dirname(target));
  const wanted = mode ?? lstatSync(target, { throwIfNoEntry: false })?.mode;
  try {
    writeFileSync(draft, content, { flag: "wx", flush });
    if (wanted !== undefined) chmodSync(draft, wanted);
    renameSync(draft, target);
  } catch (thrown) {
    rmSync(draft, { force: true });
    throw Object.assign(thrown as Error, {
      message: `${path} cannot be written. ${(thrown as Error).message.split(",")[0]}.`,
    });
  }
}

/** Makes a rename last. */
function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Windows and some network drives cannot sync a folder. The file is whole either way.
  }
}

/** Syncs before the rename. Otherwise a power cut could leave an empty file where the user's words were. */
export function writeFile(root: string, path: string, content: string | Buffer, mode?: number): void {
  replace(root, path, content, true, mode);
  syncFolder(dirname(join(root, path)));
}

/** For what a rerun makes again, such as snapshots and caches. Syncing those would cost seconds on a large book. */
export function writeDerived(root: string, path: string, content: string | Buffer, mode?: number): void {
  replace(root, path, content, false, mode);
}

/** Removes a file, and the folders that this leaves empty. */
export function removeFile(root: string, path: string): void {
  rmSync(locate(root, path), { force: true });
  try {
    for (const folder of stepsTo(path).slice(0, -1).reverse()) rmdirSync(join(root, folder));
  } catch {
    // The first folder that still holds something ends the tidying.
  }
}
