import { sortBy } from "../core/model/collections.js";
import { type Context, toSortedJson } from "../core/model/context.js";
import { EXTRAS, type Part, ROLES } from "../core/model/rendered.js";

export const SNAPSHOT_VERSION = 1;

/** Below the snapshots folder. Tests keep the golden files of prompts that are built in code here, and `snapshot` leaves them alone. */
export const CODE_FOLDER = "@code";

export interface Snapshot {
  prompt: string;
  case: string;
  context: Context;
  /** With the extras after them. */
  messages: Part[];
}

const MARKER = new RegExp(
  `\\n\\n=== (${[...ROLES, ...EXTRAS, "attributes", "step"].join("|")})( \\(escaped\\))? ===\\n`,
  "g",
);
// What a file would not give back as written: control characters (git and editors rewrite CR), and half surrogate pairs.
const FRAGILE = /(?![\t\n])[\p{Cc}\p{Cs}]/u;
const MARKER_LIKE = /(?<=^|\n)=(?=== )/;
const ESCAPED = new RegExp(`\\\\|${FRAGILE.source}|${MARKER_LIKE.source}`, "gu");

function encodeName(name: string): string {
  return /^[\p{L}\p{N}_](?:[\p{L}\p{N}_ ./=,+@-]*[\p{L}\p{N}_])?$/u.test(name) ? name : JSON.stringify(name);
}

function decodeName(text: string): string {
  return text.startsWith('"') ? String(JSON.parse(text)) : text;
}

/** Plain wherever that is unambiguous, which is nearly always. Otherwise the marker says that backslashes are escapes. */
function encodeMessage({ role, content }: Part): string {
  // A first test, ten times quicker than the exact ones.
  const isSuspect = content.includes("=== ") || /[^\t\n -~\u00a0-\ud7ff]/.test(content);
  if (!isSuspect || (!FRAGILE.test(content) && !MARKER_LIKE.test(content))) return `\n=== ${role} ===\n${content}\n`;
  const escaped = content.replace(ESCAPED, (character) =>
    character === "\\" ? "\\\\" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `\n=== ${role} (escaped) ===\n${escaped}\n`;
}

function decodeEscapes(content: string): string {
  return content.replace(/\\(?:\\|u([0-9a-f]{4}))/g, (_match, code?: string) =>
    code === undefined ? "\\" : String.fromCharCode(Number.parseInt(code, 16)),
  );
}

export function listContext(context: Context): string[] {
  return sortBy(Object.entries(context), ([key]) => key).map(
    ([key, value]) => `${encodeName(key)}: ${toSortedJson(value)}`,
  );
}

/** Different snapshots never give the same text: `decodeSnapshot` gets every one back. */
export function encodeSnapshot(snapshot: Snapshot): string {
  const context = listContext(snapshot.context).map((line) => `  ${line}`);
  const header = [
    `promptbook snapshot ${SNAPSHOT_VERSION}`,
    `prompt: ${encodeName(snapshot.prompt)}`,
    `case: ${encodeName(snapshot.case)}`,
    ...(context.length > 0 ? ["context:", ...context] : []),
  ];
  return `${header.join("\n")}\n${snapshot.messages.map(encodeMessage).join("")}`;
}

export interface Header extends Partial<Pick<Snapshot, "prompt" | "case">> {
  version: number;
}

/** Undefined if the file is not one of ours. */
export function readHeader(text: string): Header | undefined {
  const match = /^promptbook snapshot (\d+)\n(?:prompt: ([^\n]*)\ncase: ([^\n]*)\n)?/.exec(text);
  if (!match) return undefined;
  const [, version, prompt, name] = match;
  try {
    return { version: Number(version), prompt: prompt && decodeName(prompt), case: name && decodeName(name) };
  } catch {
    return { version: Number(version) };
  }
}

function decodeContext(header: string): Context {
  const entries = [...header.matchAll(/\n {2}("(?:[^"\\]|\\[^\n])*"|[^:\n]+): ([^\n]*)/g)];
  return Object.fromEntries(entries.map(([, key = "", value = ""]) => [decodeName(key), JSON.parse(value)]));
}

/** Undefined unless `text` is exactly what `encodeSnapshot` writes. */
export function decodeSnapshot(text: string): Snapshot | undefined {
  const { prompt, case: name } = readHeader(text) ?? {};
  if (prompt === undefined || name === undefined) return undefined;
  const [header = "", ...parts] = text.slice(0, -1).split(MARKER);
  const messages: Part[] = [];
  for (let at = 0; at < parts.length; at += 3) {
    const [role = "", escaped, content = ""] = parts.slice(at, at + 3);
    messages.push({ role, content: escaped ? decodeEscapes(content) : content });
  }
  try {
    const snapshot = { prompt, case: name, context: decodeContext(header), messages };
    return encodeSnapshot(snapshot) === text ? snapshot : undefined;
  } catch {
    return undefined;
  }
}
