import { diffArrays } from "diff";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { GitContent } from "../../repo/files/content/in-git.js";
import type { Origin } from "../../repo/git/blame.js";
import { listCommits } from "../../repo/git/log.js";
import { isRegular } from "../../repo/git/objects.js";
import type { Project } from "../../repo/project.js";

interface Blamed {
  lines: string[];
  origins: (Origin | undefined)[];
}

/** A line keeps its origin in the first of `earlier` that has it, and else gets `own`. */
function inherit(text: string, earlier: readonly Blamed[], own?: Origin): Blamed {
  const lines = text.split("\n");
  const origins = lines.map(() => own);
  for (const parent of earlier.toReversed()) {
    let [from, to] = [0, 0];
    for (const { added, removed, count } of diffArrays(parent.lines, lines)) {
      if (!added && !removed) for (let at = 0; at < count; at++) origins[to + at] = parent.origins[from + at];
      if (!added) from += count;
      if (!removed) to += count;
    }
  }
  return { lines, origins };
}

/** As `blameFile`, for a file that git stores through a filter. `git blame` would go by the lines of a pointer or a ciphertext. */
export async function blameFiltered(
  project: Project,
  tip: string,
  path: string,
  text: string,
): Promise<Map<number, Origin>> {
  const commits = (await listCommits(project.repository, tip, [path])).toReversed();
  const versions = commits.flatMap(({ commit, changes }) => {
    const { mode = "", oid = "", attributeFiles = new Map() } = changes.find((each) => each.path === path)?.after ?? {};
    return isRegular(mode) ? { commit, file: path, path, oid, attributeFiles } : [];
  });
  const contents = await GitContent.of(project.blobs).read(versions);
  const texts = new Map(versions.map(({ commit }, at) => [commit, contents[at]]));

  const states = new Map<string, Blamed | undefined>();
  for (const { commit, parents, changes, author, date, subject } of commits) {
    const content = texts.get(commit);
    if (typeof content === "object" && content.code === "filtered-file") throw new PromptbookError([content]);
    const earlier = parents.flatMap((parent) => states.get(parent) ?? []);
    if (typeof content === "string") states.set(commit, inherit(content, earlier, { commit, author, date, subject }));
    else if (!changes.some((each) => each.path === path)) states.set(commit, states.get(parents[0] ?? ""));
  }
  const last = states.get(commits.at(-1)?.commit ?? "");
  const { origins } = inherit(text, last ? [last] : []);
  return new Map(origins.flatMap((origin, at) => (origin ? [[at + 1, origin]] : [])));
}
