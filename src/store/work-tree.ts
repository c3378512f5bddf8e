import {
  closeSync,
  constants,
  type Dirent,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  type Stats,
} from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { joinPath } from "../formats/paths.js";
import { type Content, decodeText, tooLarge } from "../formats/text.js";
import { findIgnored } from "../git/objects.js";
import { findRepository } from "../git/repository.js";
import { error } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { type Entry, type Skip, type Source, stepsTo } from "./source.js";

function describeUnreadable(thrown: unknown, file: string): Content {
  const message = `The file cannot be read (${(thrown as NodeJS.ErrnoException).code}).`;
  return error("unreadable-file", message, { file, fix: "Check its path and its permissions." });
}

/** Reads a file from disk as the text of `file`. */
export function readText(absolutePath: string, file: string, limit: number = LIMITS.fileBytes): Content {
  try {
    return lstatSync(absolutePath).size > limit ? tooLarge(file) : decodeText(readFileSync(absolutePath), file);
  } catch (thrown) {
    return describeUnreadable(thrown, file);
  }
}

const scratch = Buffer.allocUnsafe(65_536);
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Three system calls for a small file, where `readText` takes five. It follows no link, and waits for no pipe. */
function readListed(absolutePath: string, file: string): Content {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(absolutePath, FLAGS);
    const size = readSync(descriptor, scratch, 0, scratch.length, 0);
    return size < scratch.length ? decodeText(scratch.subarray(0, size), file) : readText(absolutePath, file);
  } catch (thrown) {
    return describeUnreadable(thrown, file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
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
    async read(paths) {
      const contents = new Map<string, Content>();
      for (const path of paths) {
        // Now and then, a git process that runs alongside needs its output drained.
        if (contents.set(path, readListed(`${root}/${path}`, path)).size % 500 === 0) await setImmediate();
      }
      return contents;
    },
    async findIgnored(paths) {
      const repository = findRepository(root);
      return repository ? findIgnored(repository, paths) : new Set();
    },
  };
}
