import { inputsOf } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warnOfIgnored } from "../../repo/git/ignored.js";
import { findIgnored, listIndex } from "../../repo/git/objects.js";
import type { Project, State } from "../../repo/project.js";
import { listGoldens } from "../../review/snapshot/goldens.js";

/** The files of a book that git ignores. */
export interface LeftOut {
  ignored: ReadonlySet<string>;
  warnings: Diagnostic[];
}

export async function findLeftOut({ repository }: Project, files: readonly string[]): Promise<LeftOut> {
  // Git searches the whole index for each file that it is asked about.
  const { tree } = await listIndex(repository, unique(files));
  const untracked = unique(files).filter((file) => !tree.has(file));
  const ignored = await findIgnored(repository, untracked);
  return { ignored, warnings: await warnOfIgnored(repository, [...ignored]) };
}

/** The sources and snapshots in the work tree of these prompts, or with no names of all. A source that git lacks is always in the book. */
export async function listBookFiles({ source, book }: State, names?: readonly string[]): Promise<string[]> {
  const prompts = book.prompts.filter(({ name }) => names?.includes(name) ?? true);
  return [...prompts.flatMap(inputsOf), ...(await listGoldens(source, book.settings, names ? { prompts } : {}))];
}
