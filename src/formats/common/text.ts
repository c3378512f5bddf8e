import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { countNewlines } from "../../core/model/rendered.js";

/** A file's text, or why there is none. */
export type Content = string | Diagnostic;

const SAVE_AS_UTF8 = "Save it as UTF-8.";
const utf8 = new TextDecoder("utf-8", { fatal: true });

function pickDecoder([first, second]: Uint8Array): InstanceType<typeof TextDecoder> {
  if (first === 0xff && second === 0xfe) return new TextDecoder("utf-16le", { fatal: true });
  if (first === 0xfe && second === 0xff) return new TextDecoder("utf-16be", { fatal: true });
  return utf8;
}

const legibleTexts = new WeakMap<Diagnostic, string>();

function keepLegible(problem: Diagnostic, text: string): Diagnostic {
  legibleTexts.set(problem, text);
  return problem;
}

/** As much of a file as could be made out. Enough to tell what kind of file it is, and never to be rendered. */
export function legibleText(content: Content): string {
  return typeof content === "string" ? content : (legibleTexts.get(content) ?? "");
}

const legacyBytes = new WeakMap<Diagnostic, Uint8Array>();
/** From 0x80 on, where it is not Latin-1. Some releases of Node decode it as if it were. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A guess at the text of a file that is not UTF-8. Undefined if something else is wrong with it. */
export function asWindows1252(problem: Diagnostic): string | undefined {
  const bytes = legacyBytes.get(problem);
  const characters = bytes && Array.from(bytes, (byte) => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte));
  return characters?.join("").replace(/\r\n?/g, "\n");
}

export function tooLarge(file: string): Diagnostic {
  const message = `The file is larger than ${LIMITS.fileBytes / 1024 / 1024} MiB.`;
  return error("file-too-large", message, { file, line: 1, fix: "Split it, or move it out of the book." });
}

/** Decodes a file so that a byte-order mark, UTF-16 and the kind of line ending make no difference. */
export function decodeText(bytes: Uint8Array, file: string): Content {
  const decoder = pickDecoder(bytes);
  let text: string;
  try {
    text = decoder.decode(bytes);
  } catch {
    const lossy = new TextDecoder(decoder.encoding).decode(bytes);
    const line = 1 + countNewlines(lossy, 0, lossy.indexOf("\uFFFD"));
    const message =
      decoder === utf8
        ? "This line is not valid UTF-8; the file is probably in Windows-1252 or another legacy encoding."
        : "This line is not valid UTF-16.";
    const problem = error("bad-encoding", message, { file, line, fix: SAVE_AS_UTF8 });
    if (decoder === utf8 && !bytes.includes(0)) legacyBytes.set(problem, bytes);
    return keepLegible(problem, lossy);
  }
  if (text.includes("\0")) {
    const message = "The file holds NUL bytes; it is binary, UTF-32, or UTF-16 without a byte-order mark.";
    return keepLegible(error("bad-encoding", message, { file, line: 1, fix: SAVE_AS_UTF8 }), text.replaceAll("\0", ""));
  }
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

// Coding prompts often teach an edit format made of the same markers, with labels that git does not write.
const CONFLICT_MARKER = /^(?:<{7}|>{7})(?: (?!(?:SEARCH|REPLACE|ORIGINAL|UPDATED)\b)|$)/m;

/** With `whole`, one marker is not enough. That is for an application's files, which we cannot ask to be reworded. */
export function findConflictMarker(text: string, file: string, whole = false): Diagnostic | undefined {
  const match = CONFLICT_MARKER.exec(text);
  if (!match || (whole && ![/^<{7} /m, /^={7}$/m, /^>{7} /m].every((marker) => marker.test(text)))) return undefined;
  return error("merge-conflict", "This is a merge-conflict marker.", {
    file,
    line: 1 + countNewlines(text, 0, match.index),
    fix: "Finish the merge. If the marker is meant as text, put a space before it.",
  });
}
