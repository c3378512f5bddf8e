import { createHash } from "node:crypto";
import { joinPath, pathBelow } from "../../formats/common/paths.js";

const MAX_NAME_BYTES = 120;
// Characters that some file system refuses, a leading dot, and what Windows strips from the end.
const UNSAFE = /[\p{Cc}\p{Cs}<>:"/\\|?*%]|^[. ]|[. ]$/gu;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

function percentEncode(character: string): string {
  const code = character.charCodeAt(0).toString(16).toUpperCase();
  return code.length > 2 ? `%u${code}` : `%${code.padStart(2, "0")}`;
}

/** One file or folder name that is valid on every system, and that no other name gives. */
function toFileName(name: string): string {
  let safe = name.replace(UNSAFE, percentEncode) || "%";
  if (WINDOWS_DEVICE.test(safe)) safe = percentEncode(safe) + safe.slice(1);
  if (Buffer.byteLength(safe) <= MAX_NAME_BYTES) return safe;
  const digest = createHash("sha256").update(safe).digest("hex").slice(0, 16);
  const start = Buffer.from(safe)
    .toString("utf8", 0, MAX_NAME_BYTES - 20)
    .replace(/\uFFFD$/, "");
  return `${start}%~${digest}`;
}

export function snapshotFolder(snapshotsDir: string, prompt: string): string {
  // A folder must not end like a case's file.
  const folders = prompt.split("/").map((segment) => toFileName(segment).replace(/\.(?=txt$)/i, "%2E"));
  return joinPath(snapshotsDir, folders.join("/"));
}

/** Of the prompt whose snapshots a folder holds. Undefined if the name was cut. */
export function nameOfFolder(snapshotsDir: string, folder: string): string | undefined {
  if (/%(?![\dA-F]{2}|u[\dA-F]{4})/.test(folder)) return undefined;
  const decode = (_: string, long?: string, short?: string): string =>
    String.fromCharCode(Number.parseInt(long ?? short ?? "", 16));
  return pathBelow(snapshotsDir, folder).replace(/%u([\dA-F]{4})|%([\dA-F]{2})/g, decode);
}

export function snapshotPath(snapshotsDir: string, prompt: string, name: string): string {
  return `${snapshotFolder(snapshotsDir, prompt)}/${toFileName(name)}.txt`;
}

/** In reports, a prompt's outline stands among its cases under this name. */
export const OUTLINE = "@outline";
