import { lstatSync, mkdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { fail } from "../model/diagnostic.js";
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

/** Writes beside the file and renames, so that a reader or a crash finds the old content or the new, and never half. */
export function writeFile(root: string, path: string, content: string | Buffer, mode?: number): void {
  const target = locate(root, path);
  mkdirSync(dirname(target), { recursive: true });
  // No fsync: it would cost seconds on a large book, for files that can all be made again.
  writeFileAtomic.sync(target, content, { fsync: false, mode });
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
