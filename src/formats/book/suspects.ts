import type { Condition } from "../../core/model/book.js";
import { isRecord } from "../../core/model/context.js";
import type { Details, Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { nameCodePoint } from "../../core/model/wording.js";
import type { DataFile } from "../common/data-file.js";

// What a file may say, and is read as written, although its author surely meant something else.

const CURLY = /^[“”„‘’‚«»＂「].*[“”‘’«»＂」]$/su;
const UNSEEN = /[\u00a0\u200b\u2060\ufeff\u3000]/;

export function describeQuotes(text: string): { message: string; fix: string } | undefined {
  if (!CURLY.test(text)) return undefined;
  return {
    message: `The curly quotes in ${text} are part of the value, so it does not match \`${text.slice(1, -1)}\`.`,
    fix: 'Use straight quotes ("), or none.',
  };
}

function describeValue(text: string): { message: string; fix: string } | undefined {
  const [unseen] = UNSEEN.exec(text) ?? [];
  if (unseen !== undefined)
    return {
      message: `\`${text}\` holds the invisible character ${nameCodePoint(unseen)}, which must match too.`,
      fix: "Type it anew.",
    };
  if (/^[\w.-]+(?:(?:, ?|，| ?\| ?)[a-z][\w.-]*)+$/i.test(text))
    return {
      message: `\`${text}\` is one value, and no list of them.`,
      fix: `For any of them, write [${text.split(/ ?[,，|] ?/).join(", ")}].`,
    };
  return describeQuotes(text);
}

/** Conditions that will hardly ever hold. */
export function checkConditions(when: readonly Condition[], place: () => Details): Diagnostic[] {
  return when.flatMap(({ key, values }) =>
    [key, ...values].flatMap((text) => {
      const fault = describeValue(text);
      return fault ? warning("suspect-value", fault.message, { ...place(), fix: fault.fix }) : [];
    }),
  );
}

/** Keys that others' tools and people's notes use. */
const NOTES = /^(?:x-.*|[$_#].*|\/\/.*|description|title|comments?|notes?|tags|id|version|meta(?:data)?)$/i;

/** Keys at the top of a file that have no effect there. `advise` says where one belongs, or is undefined if it may be the author's own. */
export function findIgnoredKeys(
  source: DataFile,
  known: readonly string[],
  advise: (key: string) => string | undefined,
): Diagnostic[] {
  const keys = Object.keys(isRecord(source.written) ? source.written : {});
  return keys.flatMap((key) => {
    const fix = known.includes(key) || NOTES.test(key) ? undefined : advise(key);
    if (fix === undefined) return [];
    return warning("ignored-key", `\`${key}\` has no effect here.`, {
      file: source.file,
      line: source.lineOf([key]),
      fix,
    });
  });
}
