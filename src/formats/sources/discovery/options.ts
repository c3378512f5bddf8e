import { stemOf } from "../../common/paths.js";
import type { Options } from "./propose.js";

const NAMES = {
  jinja: { trimBlocks: "trim_blocks", lstripBlocks: "lstrip_blocks", keepTrailingNewline: "keep_trailing_newline" },
  handlebars: { noEscape: "noEscape" },
} as const;

const ENDINGS = { jinja: [".py"], handlebars: [".js", ".mjs", ".cjs", ".ts"] };

/** For `git grep`: the code that may set an option of a syntax. */
export function describeCode(syntax: keyof typeof NAMES): { endings: string[]; words: string[] } {
  return { endings: ENDINGS[syntax], words: Object.values(NAMES[syntax]) };
}

/** The options in the code that is nearest to a folder of templates: in it or beside it, or naming it from further up. */
export function guessOptions(
  folder: string,
  code: ReadonlyMap<string, string>,
  syntax: keyof typeof NAMES,
): { options: Options; file?: string } {
  const names = Object.entries(NAMES[syntax]);
  const steps = folder.split("/");
  const closeness = (path: string): number => {
    const parting = path.split("/").findIndex((step, at) => step !== steps[at]);
    return parting < 0 ? steps.length : parting;
  };
  const [file, text = ""] =
    [...code]
      .filter(([path, each]) => closeness(path) >= steps.length - 1 || each.includes(stemOf(`${folder}.`)))
      .sort(([a], [b]) => closeness(b) - closeness(a))[0] ?? [];
  const set = names.filter(([, name]) => new RegExp(`\\b${name}["']?\\s*[=:]\\s*[Tt]rue\\b`).test(text));
  return { options: Object.fromEntries(set.map(([key]) => [key, true])), file: set.length > 0 ? file : undefined };
}
