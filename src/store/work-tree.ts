import { type Dirent, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { join } from "node:path";
import { joinPath } from "../formats/paths.js";
import { type Content, decodeText, tooLarge } from "../formats/text.js";
import { findIgnored } from "../git/objects.js";
import { findRepository } from "../git/repository.js";
import { error } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { type Entry, type Skip, type Source, stepsTo } from "./source.js";

/** Reads a file from disk as the text of `file`. */
export function readText(absolutePath: string, file: string, limit: number = LIMITS.fileBytes): Content {
  try {
    return lstatSync(absolutePath).size > limit ? tooLarge(file) : decodeText(readFileSync(absolutePath), file);
  } catch (thrown) {
    const message = `The file cannot be read (${(thrown as NodeJS.ErrnoException).code}).`;
    return error("unreadable-file", message, { file, fix: "Check its path and its permissions." });
  }
}

/** Reads are synchronous: for thousands of small files that is several times faster, and needs one descriptor. */
export function openWorkTree(root: string): Source {
  function walk(path: string, kind: Dirent | Stats, skip: Skip | undefined, entries: Entry[]): Entry[] {
    if (kind.isSymbolicLink()) entries.push({ path, link: readlinkSync(join(root, path)) });
    else if (kind.isFile()) entries.push({ path });
    else if (kind.isDirectory()) {
      for (const child of readdirSync(join(root, path), { withFileTypes: true })) {
        if (!skip?.(child.name)) walk(joinPath(path, child.name), child, skip, entries);
      }
    }
    return entries;
  }

  return {
    async list(path, skip) {
      for (const step of [".", ...stepsTo(path)]) {
        const stats = lstatSync(join(root, step), { throwIfNoEntry: false });
        if (stats && (step === path || stats.isSymbolicLink())) return walk(step, stats, skip, []);
        if (!stats?.isDirectory()) break;
      }
      return [];
    },
    read: async (paths) => new Map(paths.map((path) => [path, readText(join(root, path), path)])),
    async findIgnored(paths) {
      const repository = findRepository(root);
      return repository ? findIgnored(repository, paths) : new Set();
    },
  };
}
