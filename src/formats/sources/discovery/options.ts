import { stemOf } from "../../common/paths.js";
import type { Options } from "./propose.js";

const NAMES = {
  trimBlocks: "trim_blocks",
  lstripBlocks: "lstrip_blocks",
  keepTrailingNewline: "keep_trailing_newline",
} as const;

/** For `git grep`: the code that may set an option of Jinja's. */
export const OPTION_WORDS = Object.values(NAMES);

/** The options in the code that is nearest to a folder of templates: in it or beside it, or naming it from further up. */
export function guessOptions(folder: string, code: ReadonlyMap<string, string>): { options: Options; file?: string } {
  const steps = folder.split("/");
  const closeness = (path: string): number => {
    const parting = path.split("/").findIndex((step, at) => step !== steps[at]);
    return parting < 0 ? steps.length : parting;
  };
  const [file, text = ""] =
    [...code]
      .filter(([path, each]) => closeness(path) >= steps.length - 1 || each.includes(stemOf(`${folder}.`)))
      .sort(([a], [b]) => closeness(b) - closeness(a))[0] ?? [];
  const set = Object.entries(NAMES).filter(([, name]) => new RegExp(`\\b${name}["']?\\s*[=:]\\s*True\\b`).test(text));
  return { options: Object.fromEntries(set.map(([key]) => [key, true])), file: set.length > 0 ? file : undefined };
}
