import { fail } from "../../core/model/diagnostic.js";
import type { Repository } from "../../repo/git/repository.js";
import { findCommit, requireMergeBase } from "../../repo/git/revisions.js";
import { INDEX, WORK_TREE } from "../../repo/project.js";

export interface End {
  /** Absent for the empty side of a repository that has no commit yet. */
  revision?: string;
  label: string;
}

const LABELS = new Map([
  [INDEX, "the index"],
  [WORK_TREE, "the work tree"],
]);

function toEnd(revision: string): End {
  return { revision, label: LABELS.get(revision) ?? revision };
}

async function expandRange(repository: Repository, range: string): Promise<[End, End] | undefined> {
  const dotted = /^(.*?)(\.{2,3})(.*)$/s.exec(range);
  if (dotted) {
    const [from, to] = [dotted[1] || "HEAD", dotted[3] || "HEAD"];
    if (dotted[2] === "..") return [toEnd(from), toEnd(to)];
    const revision = await requireMergeBase(repository, from, LABELS.has(to) ? "HEAD" : to);
    return [{ revision, label: `the merge base with ${from}` }, toEnd(to)];
  }
  const [, commit, parent = ""] = /^(.+)\^(?:!|-(\d*))$/.exec(range) ?? [];
  return commit === undefined ? undefined : [toEnd(`${commit}^${parent}`), toEnd(commit)];
}

/** Reads revision arguments the way `git diff` does. */
export async function parseRange(
  repository: Repository,
  [first, second]: readonly string[],
  staged: boolean,
): Promise<[End, End]> {
  const range = first === undefined ? undefined : await expandRange(repository, first);
  if (Number(range !== undefined) + Number(second !== undefined) + Number(staged) > 1) {
    fail("bad-usage", "That names more than two things to compare.", {
      fix: "Give one range, or two revisions, or --staged with at most one revision.",
    });
  }
  if (range) return range;
  const to = toEnd(second ?? (staged ? INDEX : WORK_TREE));
  if (first !== undefined) return [toEnd(first), to];
  return [(await findCommit(repository, "HEAD")) ? toEnd("HEAD") : { label: "the empty repository" }, to];
}
