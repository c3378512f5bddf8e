import { mayBeInBook } from "../../formats/book/layout.js";
import { isWithin, pathBelow } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { type Commit, listCommits } from "../../repo/git/log.js";
import { LINK_MODE, SUBMODULE_MODE, type Tree, type TreeEntry } from "../../repo/git/objects.js";
import type { Project } from "../../repo/project.js";

/** The history of some paths, in memory: two git processes, however long it is. */
export class Timeline {
  /** Children before parents. */
  readonly commits: Commit[];
  /** By object id. */
  readonly blobs: ReadonlyMap<string, Buffer>;
  readonly #byId: Map<string, Commit>;

  private constructor(commits: Commit[], blobs: ReadonlyMap<string, Buffer>) {
    this.commits = commits;
    this.blobs = blobs;
    this.#byId = new Map(commits.map((commit) => [commit.commit, commit]));
  }

  /** `paths` are from the top of the repository. What a book may be read from, or `paths` names outright, is fetched now. */
  static async load(
    { repository, blobs }: Project,
    tip: string,
    paths: readonly string[],
    isNamed: (path: string) => boolean,
  ): Promise<Timeline> {
    const commits = await listCommits(repository, tip, paths);
    const wanted = commits.flatMap(({ changes }) =>
      changes.flatMap(({ path, after }) => {
        if (!after || after.mode === SUBMODULE_MODE) return [];
        const isRead =
          mayBeInBook(path) ||
          path.endsWith(CONFIG_FILE) ||
          after.mode === LINK_MODE ||
          paths.includes(path) ||
          isNamed(pathBelow(repository.prefix, path));
        return isRead ? after.oid : [];
      }),
    );
    return new Timeline(commits, await blobs.read(wanted));
  }

  /** The files below `prefix` in a commit, put together from the changes that led to it. */
  treeAt(commit: string, prefix: string): Tree {
    const tree = new Map<string, TreeEntry>();
    const seen = new Set<string>();
    for (let step = this.#byId.get(commit); step; step = this.#byId.get(step.parents[0] ?? "")) {
      for (const { path, after } of step.changes) {
        if (seen.has(path)) continue;
        seen.add(path);
        if (after && isWithin(prefix, path)) tree.set(pathBelow(prefix, path), after);
      }
    }
    return tree;
  }
}
