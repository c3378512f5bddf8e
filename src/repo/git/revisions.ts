import { fail } from "../../core/model/diagnostic.js";
import { quoteForShell } from "../../core/model/wording.js";
import type { Repository } from "./repository.js";
import { askGit, git } from "./run.js";

export async function findCommit(repository: Repository, revision: string): Promise<string | undefined> {
  if (revision === "" || revision.startsWith("-")) {
    fail("bad-revision", `\`${revision}\` is not a revision.`, { fix: "Name a branch, a tag or a commit." });
  }
  const verify = (name: string): Promise<string | undefined> =>
    askGit(repository, ["rev-parse", "--verify", "--quiet", "--end-of-options", name]);
  // In `:/text`, a suffix would become part of the text to search for.
  const object = revision.startsWith(":/") ? await verify(revision) : revision;
  const commit = object && (await verify(`${object}^{commit}`));
  return commit && /^[0-9a-f]+$/.test(commit) ? commit : undefined;
}

export async function isShallow(repository: Repository): Promise<boolean> {
  return (await git(repository, ["rev-parse", "--is-shallow-repository"])) === "true";
}

/** A fetch that brings these revisions. `--unshallow` alone does not, in a clone of a single branch. */
export async function suggestFetch(
  repository: Repository,
  revisions: string[],
  shallow: boolean,
): Promise<string | undefined> {
  const remotes = (await git(repository, ["remote"])).split("\n").filter(Boolean);
  const names = revisions.map((revision) =>
    revision.replace(/(?:[~^]|@\{).*/, "").replace(/^(?:refs\/)?remotes\//, ""),
  );
  const remote =
    remotes.find((candidate) => names.some((name) => name.startsWith(`${candidate}/`))) ??
    (remotes.includes("origin") ? "origin" : remotes[0]);
  if (remote === undefined) return undefined;

  const wanted: string[] = [];
  for (const name of names) {
    if (name.startsWith(`${remote}/`)) wanted.push(`+refs/heads/${name.slice(remote.length + 1)}:refs/remotes/${name}`);
    else if (name === "" || name === "@" || (await findCommit(repository, name))) continue;
    else if (/^(?:[0-9a-f]{40}|[0-9a-f]{64})$/.test(name)) wanted.push(name);
    else if (/^[0-9a-f]{7,}$/.test(name)) wanted.push(`+refs/heads/*:refs/remotes/${remote}/*`);
    else wanted.push(`${name}:${name}`);
  }
  if (!shallow && wanted.length === 0) return undefined;
  return ["git", "fetch", ...(shallow ? ["--unshallow"] : []), remote, ...wanted].map(quoteForShell).join(" ");
}

export async function requireCommit(repository: Repository, revision: string): Promise<string> {
  const commit = await findCommit(repository, revision);
  if (commit) return commit;
  const shallow = await isShallow(repository);
  const fetch = await suggestFetch(repository, [revision], shallow);
  if (shallow) {
    fail("shallow-clone", `\`${revision}\` is not in this shallow clone.`, { fix: fetch && `Fetch it: ${fetch}` });
  }
  return fail("unknown-revision", `There is no revision \`${revision}\` in this repository.`, {
    fix: fetch ? `Check the spelling, or fetch it: ${fetch}` : "Check it against `git log --oneline --all`.",
  });
}

export async function requireMergeBase(repository: Repository, a: string, b: string): Promise<string> {
  const commits = [await requireCommit(repository, a), await requireCommit(repository, b)];
  const base = await askGit(repository, ["merge-base", ...commits]);
  if (base) return base;
  if (await isShallow(repository)) {
    const fetch = await suggestFetch(repository, [a, b], true);
    const message = `This shallow clone does not reach back to where \`${a}\` and \`${b}\` parted.`;
    fail("shallow-clone", message, { fix: fetch && `Fetch the history: ${fetch}` });
  }
  return fail("no-merge-base", `\`${a}\` and \`${b}\` have no history in common.`, {
    fix: "Compare them directly, with two dots.",
  });
}
