// Finds the prompts that are files, or strings in YAML, TOML and JSON.
import type { SourceEntry } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { type Diagnostic, distinct, warning } from "../../core/model/diagnostic.js";
import type { Memo } from "../../formats/common/memo.js";
import type { Holder } from "../../formats/sources/discovery/judge.js";
import { describeCode, guessOptions } from "../../formats/sources/discovery/options.js";
import { proposeSources } from "../../formats/sources/discovery/propose.js";
import type { Revision } from "./revision.js";

export interface Discovery {
  entries: SourceEntry[];
  /** The files that they cover. */
  files: string[];
  /** What was taken from the application's code, in words. */
  guesses: string[];
  /** What the code does that we do not, and the code that could not be read. */
  warnings: Diagnostic[];
}

/** Entries for some files that hold prompts, with the options that the application's code gives them. */
export async function describeHolders(
  revision: Revision,
  holders: readonly Holder[],
  memo: Memo,
  isExact: boolean,
): Promise<Discovery> {
  const [code, guesses, warnings] = [
    new Map<string, Promise<Map<string, string>>>(),
    new Set<string>(),
    [] as Diagnostic[],
  ];
  const entries = await proposeSources(holders, {
    paths: await revision.listPaths(),
    memo,
    isExact,
    async findOptions(folder, syntax) {
      const top = folder.includes("/") ? (folder.split("/")[0] as string) : ".";
      const { endings, words } = describeCode(syntax);
      const found = await remember(code, `${syntax} ${top}`, () => revision.search(endings, words, top));
      const { options, file, unsupported } = guessOptions(folder, found, syntax);
      if (file) guesses.add(`${Object.keys(options).join(" and ")} for ${folder}, as ${file} sets them`);
      for (const { option, ...place } of unsupported) {
        const message = `This sets Jinja's \`${option}\`, which promptbook cannot follow. The templates in ${folder} may be sent otherwise than it renders them.`;
        const fix = 'If they use other delimiters, give them `"syntax": "text"`, and edits to them still show.';
        warnings.push(warning("unsupported-option", message, { ...place, fix }));
      }
      return options;
    },
  });
  return {
    entries,
    files: holders.map(({ path }) => path).sort(),
    guesses: [...guesses].sort(),
    warnings: distinct(warnings),
  };
}
