import { inputsOf } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { listTree, type Source } from "../../repo/files/source.js";
import { warnOfIgnored } from "../../repo/git/ignored.js";
import { findIgnored, listIndex } from "../../repo/git/objects.js";
import type { Project, State } from "../../repo/project.js";
import { listGoldens } from "../../review/snapshot/goldens.js";

/** The files of a book that git ignores. */
export interface LeftOut {
  ignored: ReadonlySet<string>;
  warnings: Diagnostic[];
}

export async function findLeftOut({ repository }: Project, files: readonly string[], disk?: Source): Promise<LeftOut> {
  // Git searches the whole index for each file that it is asked about, and ignores none that it lists.
  const tree = disk ? await listTree(disk) : (await listIndex(repository, unique(files))).tree;
  const ignored = await findIgnored(repository, unique(files.filter((file) => !tree.has(file))));
  return { ignored, warnings: await warnOfIgnored(repository, [...ignored]) };
}

/** The sources and snapshots in the work tree of these prompts, or with no names of all. A source that git lacks is always in the book. */
export async function listBookFiles({ source, book }: State, names?: readonly string[]): Promise<string[]> {
  const prompts = book.prompts.filter(({ name }) => names?.includes(name) ?? true);
  return [...prompts.flatMap(inputsOf), ...(await listGoldens(source, book.settings, names ? { prompts } : {}))];
}
