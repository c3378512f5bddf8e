import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Source } from "../../repo/files/source.js";
import { INDEX, type Project } from "../../repo/project.js";
import type { Sides } from "../diff/result.js";

/** How the work tree, or the index, differs from HEAD. Undefined for a commit, and where there is no git. */
export async function findUncommitted(
  project: Project,
  revision?: string,
): Promise<(Sides<Source> & { files: ReadonlySet<string> }) | undefined> {
  if (revision !== undefined && revision !== INDEX) return undefined;
  try {
    const [before, after] = [await project.openHead(), await project.open(revision)];
    return { before, after, files: new Set(await project.listChanged(before, after)) };
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return undefined;
    throw thrown;
  }
}
