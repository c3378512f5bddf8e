import { statSync } from "node:fs";
import { join } from "node:path";
import { readHeader } from "../../formats/snapshot.js";
import { encodeForGit } from "./content/on-disk.js";
import { planInclusion } from "./content/sparse.js";
import type { Edits } from "./overlay.js";
import { readBytes, removeFile, writeDerived, writeFile } from "./write.js";

/** The bytes of `text` with the encoding, byte-order mark and line endings of the file that it replaces. */
export function encodeLike(previous: Buffer | undefined, text: string): Buffer {
  const mark = previous?.toString("hex", 0, 3) ?? "";
  const utf16 = /^(?:fffe|feff)/.test(mark);
  const isCrlf = previous?.includes(utf16 ? "\r\0\n" : "\r\n");
  const full = `${utf16 || mark === "efbbbf" ? "\uFEFF" : ""}${isCrlf ? text.replaceAll("\n", "\r\n") : text}`;
  if (!utf16) return Buffer.from(full);
  return mark.startsWith("fffe") ? Buffer.from(full, "utf16le") : Buffer.from(full, "utf16le").swap16();
}

/** Takes edits back. A file that someone has saved in the meantime stays, unless it is one of `regardless`. */
export type Undo = (regardless?: readonly string[]) => void;

/** Edits files. If a write fails, those before it are taken back at once. */
export function applyEdits(root: string, edits: Edits): Undo {
  const encoded = encodeForGit(root, edits);
  const inclusion = planInclusion(root, edits.keys());
  const steps: Undo[] = [];
  const undo: Undo = (regardless) => {
    for (const step of steps.toReversed()) step(regardless);
  };
  const put = (path: string, bytes: Buffer | undefined, mode?: number): void => {
    const write = readHeader(edits.get(path) ?? "") ? writeDerived : writeFile;
    bytes ? write(root, path, bytes, mode) : removeFile(root, path);
  };

  try {
    // Removals go first: where names ignore case, a removed file and a new one may be the same.
    for (const [path, text] of [...edits].sort(([, a], [, b]) => Number(a !== null) - Number(b !== null))) {
      const previous = readBytes(root, path);
      const mode = previous && statSync(join(root, path)).mode;
      const bytes = text === null ? undefined : (encoded.get(path) ?? encodeLike(previous, text));
      put(path, bytes);
      steps.push((regardless) => {
        const now = readBytes(root, path);
        if (regardless?.includes(path) || (now && bytes ? now.equals(bytes) : now === bytes)) put(path, previous, mode);
      });
    }
    inclusion.include();
    steps.push(inclusion.undo);
  } catch (thrown) {
    undo();
    throw thrown;
  }
  return undo;
}
