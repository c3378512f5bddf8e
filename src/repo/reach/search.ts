// Finds the files that may hold a name, without parsing them. It errs only towards finding too many.
import type { Key } from "../../formats/ties.js";

/** Beyond this many names, a search costs about as much as the parsing that it saves. */
const MAX_NAMES = 300;
/** An escape or a tag can spell any name, and the Kelvin sign is a K once it is normalised. */
const DISGUISES = String.raw`\\[^"]|!!|\u212a`;

/** Of a name with accents or spaces, only a run of plain letters is sure to be spelt one way. A number may be a place in a list. */
function listRuns(name: string): string[] {
  return (name.match(/[\w-]+/g) ?? []).filter((run) => /\D/.test(run));
}

function toPattern(needles: readonly string[]): RegExp | undefined {
  return needles.length > MAX_NAMES ? undefined : new RegExp([...needles, DISGUISES].join("|"), "i");
}

/** What the path or the text of a file matches, if it provides or needs one of these keys. Undefined if any file may. */
export function patternForKeys(keys: readonly Key[]): RegExp | undefined {
  return toPattern(
    keys.map((key) => {
      const name = key.slice(key.indexOf(":") + 1);
      return /^[\w-]+$/.test(name)
        ? `${name}(?![\\w-])`
        : listRuns(name).reduce((a, b) => (b.length > a.length ? b : a), "");
    }),
  );
}

/** The same, for what a user calls a prompt: the end of its name or of its file's, or a key in that file. */
export function patternForQueries(queries: readonly string[]): RegExp | undefined {
  return toPattern(
    queries.map((query) => {
      const last =
        query
          .normalize("NFC")
          .replace(/(?<=.)#.*/s, "")
          .split(/[\\/]/)
          .at(-1) ?? "";
      return /^[\w-]+$/.test(last) ? `${last}(?![\\w-])` : (listRuns(last)[0] ?? "");
    }),
  );
}

const DISGUISED = new RegExp(DISGUISES, "i");

/** A short text that each of these patterns matches if it matches `text`: its words, once each. */
export function condense(text: string): string {
  return DISGUISED.test(text) ? "!!" : [...new Set(text.match(/[\w-]+/g))].join(" ");
}
