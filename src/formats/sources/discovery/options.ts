import { countNewlines } from "../../../core/model/rendered.js";
import { stemOf } from "../../common/paths.js";
import type { Options } from "./propose.js";

const NAMES = {
  jinja: { trimBlocks: "trim_blocks", lstripBlocks: "lstrip_blocks", keepTrailingNewline: "keep_trailing_newline" },
  handlebars: { noEscape: "noEscape" },
} as const;

/** Options of Jinja's that change what is sent, and that we do not have. */
const UNSUPPORTED = [
  "autoescape",
  "variable_start_string",
  "block_start_string",
  "comment_start_string",
  "line_statement_prefix",
  "line_comment_prefix",
  "newline_sequence",
  "finalize",
];
const ENDINGS = { jinja: [".py"], handlebars: [".js", ".mjs", ".cjs", ".ts"] };

/** For `git grep`: the code that may set an option of a syntax. */
export function describeCode(syntax: keyof typeof NAMES): { endings: string[]; words: string[] } {
  return {
    endings: ENDINGS[syntax],
    words: [...Object.values(NAMES[syntax]), ...(syntax === "jinja" ? UNSUPPORTED : [])],
  };
}

/** The options in the code that is nearest to a folder of templates: in it or beside it, or naming it from further up. */
export function guessOptions(
  folder: string,
  code: ReadonlyMap<string, string>,
  syntax: keyof typeof NAMES,
): { options: Options; file?: string; unsupported: { option: string; file: string; line: number }[] } {
  const names = Object.entries(NAMES[syntax]);
  const steps = folder.split("/");
  const closeness = (path: string): number => {
    const parting = path.split("/").findIndex((step, at) => step !== steps[at]);
    return parting < 0 ? steps.length : parting;
  };
  const near = [...code]
    .filter(([path, each]) => closeness(path) >= steps.length - 1 || each.includes(stemOf(`${folder}.`)))
    .sort(([a], [b]) => closeness(b) - closeness(a) || a.split("/").length - b.split("/").length);
  const [file, text = ""] = near.find(([, each]) => names.some(([, name]) => each.includes(name))) ?? [];
  const set = names.filter(([, name]) => new RegExp(`\\b${name}["']?\\s*[=:]\\s*[Tt]rue\\b`).test(text));
  const [maker = "", made = ""] = near.find(([, each]) => /\b(?:\w*Environment|Template)\(/.test(each)) ?? [];
  // By default, `select_autoescape` escapes only HTML and XML, and templates that are made from strings.
  const given = new RegExp(
    `\\b(${UNSUPPORTED.join("|")})\\s*=\\s*(?!\\s|False|None|(?:\\w+\\.)?select_autoescape)`,
    "g",
  );
  return {
    options: Object.fromEntries(set.map(([key]) => [key, true])),
    file: set.length > 0 ? file : undefined,
    unsupported: [...(syntax === "jinja" ? made.matchAll(given) : [])].map(({ 1: option = "", index }) => ({
      option,
      file: maker,
      line: 1 + countNewlines(made, 0, index),
    })),
  };
}
