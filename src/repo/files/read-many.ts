import { isAscii } from "node:buffer";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { type Content, decodeText } from "../../formats/common/text.js";

const SMALL = 65_536;
const BATCH = 500_000;
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** Each batch is decoded before anything else can run, so one buffer serves all. */
let shared: Buffer | undefined;

function decodeOne(bytes: Buffer, path: string): Content {
  const text = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  const isOdd = text.includes("\r") || text.includes("\0") || text.includes("\ufffd") || text[0] === "\ufeff";
  return isOdd ? decodeText(bytes, path) : text;
}

/** Its size, or undefined if it is large or cannot be read. */
function readInto(bytes: Buffer, at: number, path: string): number | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, FLAGS);
    const size = readSync(descriptor, bytes, at, SMALL, 0);
    return size < SMALL ? size : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/**
 * Small files are read into one buffer, a NUL after each, and decoded together: tens of thousands of separate strings would keep the
 * garbage collector busy. Reads are synchronous, which is several times faster and needs one descriptor. `readOne` gets the other files.
 */
export async function readMany(
  root: string,
  paths: readonly string[],
  readOne: (path: string) => Content,
): Promise<Map<string, Content>> {
  const contents = new Map<string, Content>();
  shared ??= Buffer.allocUnsafe(BATCH + SMALL);
  const bytes = shared;
  for (let next = 0; next < paths.length; ) {
    // A git process that runs alongside needs its output drained.
    if (next > 0) await setImmediate();
    const batch: { path: string; start: number; end: number }[] = [];
    let start = 0;
    while (next < paths.length && start < BATCH) {
      const path = paths[next++] as string;
      const size = readInto(bytes, start, `${root}/${path}`);
      if (size === undefined) contents.set(path, readOne(path));
      else {
        batch.push({ path, start, end: start + size });
        start = bytes.writeUInt8(0, start + size);
      }
    }
    const all = bytes.subarray(0, start);
    // One other letter would make the whole batch take two bytes a character.
    const whole = isAscii(all) ? all.toString("latin1") : undefined;
    const texts = whole === undefined || whole.includes("\r") ? [] : whole.split("\0");
    for (const [at, { path, start: from, end }] of batch.entries())
      contents.set(
        path,
        texts.length === batch.length + 1 ? (texts[at] as string) : decodeOne(bytes.subarray(from, end), path),
      );
  }
  return contents;
}
