import { type Prompt, qualify } from "../../core/model/book.js";
import { groupBy, sortBy } from "../../core/model/collections.js";
import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import { didYouMean } from "../../core/model/wording.js";
import { dirName } from "../../formats/common/paths.js";
import type { OverrideFile } from "../../formats/overrides.js";
import { judgeTag, type LinkWording } from "./judge.js";

/** Gives each prompt its tags, and returns what is wrong with the files. */
export async function attachTags(
  prompts: readonly Prompt[],
  files: readonly OverrideFile[],
  link: (prompt: Prompt) => LinkWording,
): Promise<Diagnostic[]> {
  const byName = new Map(prompts.map((prompt) => [prompt.name, prompt]));
  const problems: Diagnostic[] = [];
  for (const [name, own] of groupBy(files, ({ book, folder }) => qualify(book, folder.normalize("NFC")))) {
    const prompt = byName.get(name);
    if (!prompt) {
      const fix =
        `${didYouMean(name, byName.keys()) ?? "If the prompt was renamed,"} Rename ${dirName(own[0].file)} to match, or delete it.`.replace(
          ", R",
          ", r",
        );
      problems.push(
        ...own.map(({ file }) =>
          error("stray-override", `The prompt \`${name}\` does not exist.`, { file, line: 1, fix }),
        ),
      );
      continue;
    }
    prompt.tags = [];
    for (const [, [{ name: tag, file, value = [], diagnostics }, ...twins]] of sortBy(
      groupBy(own, (each) => each.name),
      ([key]) => key,
    )) {
      // Against a broken prompt every entry would look orphaned.
      const judged = await judgeTag(prompt, tag, file, prompt.errors.length > 0 ? [] : value, link(prompt));
      const doubled = twins.map((twin) =>
        error("duplicate-override", `The tag \`${tag}\` is also in ${file}.`, {
          file: twin.file,
          line: 1,
          fix: "Keep one of the files.",
        }),
      );
      judged.errors.push(...diagnostics, ...doubled);
      prompt.tags.push(judged);
      prompt.files.push(file);
      problems.push(...judged.errors);
    }
    prompt.files = [...new Set(prompt.files)];
  }
  return problems;
}
