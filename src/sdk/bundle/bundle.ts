import { basename, dirname, join, relative, resolve } from "node:path";
import { withoutComputed } from "../../core/model/computed.js";
import { fail, isError, PromptbookError, refuse } from "../../core/model/diagnostic.js";
import { legibleText } from "../../formats/common/text.js";
import { readText } from "../../repo/files/work-tree.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { HEADER, writeModule } from "./module.js";

export interface Bundled {
  /** From where the user is. */
  file: string;
  prompts: number;
  /** How the file stood before. */
  state: "current" | "outdated" | "missing";
  written: boolean;
}

/** `out` is relative to where the user is. Without it, the module goes in the project's root. */
export async function bundleBook(project: Project, out: string | undefined, check: boolean): Promise<Bundled> {
  const path = out === undefined ? join(project.root, "prompts.generated.ts") : resolve(project.start, out);
  const [folder, name, file] = [dirname(path), basename(path), relative(project.start, path)];
  if (!/\.m?[jt]s$/.test(name))
    fail("bad-usage", `${file} is no module.`, { fix: "End its name in .ts, .mts, .js or .mjs." });
  const book = requirePrompts(await project.load());
  const errors = book.prompts
    .flatMap((prompt) => [prompt, ...(prompt.tags ?? [])].flatMap((each) => each.errors))
    .filter(isError);
  if (errors.length > 0) throw new PromptbookError(errors);

  const text = writeModule(book, name.endsWith("ts"));
  const old = exists(folder, name) ? legibleText(readText(path, file, { limit: Number.POSITIVE_INFINITY })) : undefined;
  // A bundle from a release that did not follow computed names passes the check, as it did then.
  const isEarlierForm = (): boolean =>
    check && old === writeModule({ ...book, prompts: book.prompts.map(withoutComputed) }, name.endsWith("ts"));
  const state = old === undefined ? "missing" : old === text || isEarlierForm() ? "current" : "outdated";
  const written = !check && state !== "current";
  if (written && old && !old.includes(HEADER))
    refuse("not-ours", "This file is no bundle, so it is not overwritten.", { file, fix: "Name another with --out." });
  if (written) writeFile(folder, name, text);
  return { file, prompts: book.prompts.length, state, written };
}
