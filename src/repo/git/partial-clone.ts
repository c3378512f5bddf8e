// A partial clone fetches what it lacks when it is first read, with one connection for each object. These ask for all at once.

import { unique } from "../../core/model/collections.js";
import { locateShared, readOptional, readSettings } from "./config.js";
import type { Repository } from "./repository.js";
import { git, tryGit } from "./run.js";

export interface Unfetched {
  oids: ReadonlySet<string>;
  /** What git said. */
  reason: string;
}

const readOwnConfig = (repository: Repository): string => readOptional(locateShared(repository, "config"));
const toInput = (oids: readonly string[]): { input: string } => ({ input: `${oids.join("\n")}\n` });

export function isPartialClone(repository: Repository): boolean {
  return /^\s*(?:promisor|partialclone)/im.test(readOwnConfig(repository));
}

/** With `--missing`, git looks without fetching. */
async function findAbsent(repository: Repository, oids: readonly string[]): Promise<string[]> {
  const args = ["rev-list", "--objects", "--missing=allow-any", "--ignore-missing", "--no-object-names", "--stdin"];
  const present = new Set((await git(repository, args, toInput(oids))).split("\n"));
  return oids.filter((oid) => !present.has(oid));
}

/** As git does it for one object. Returns why it failed, if it did. */
async function fetchObjects(repository: Repository, oids: readonly string[]): Promise<string | undefined> {
  if (/^(?:1|true|yes|on)$/i.test(process.env.GIT_NO_LAZY_FETCH ?? "")) return "GIT_NO_LAZY_FETCH is set.";
  const settings = [...readSettings(repository, "^(remote\\..*\\.promisor|extensions\\.partialclone)$")];
  const remotes = settings.flatMap(([key, value]) =>
    key.startsWith("extensions.") ? value : value === "false" ? [] : key.slice("remote.".length, -".promisor".length),
  );
  const flags = ["--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--no-auto-gc", "--filter=blob:none"];
  let reason: string | undefined = "No remote promises them.";
  for (const remote of unique(remotes)) {
    const args = ["-c", "fetch.negotiationAlgorithm=noop", "fetch", "--quiet", ...flags, "--stdin", "--", remote];
    const { exitCode, stderr } = await tryGit(repository, args, toInput(oids));
    if (exitCode === 0) return undefined;
    reason = stderr.split("\n")[0];
  }
  return reason;
}

/** Fetches those of the blobs that a partial clone lacks. Returns any that it still lacks. */
export async function fetchBlobs(repository: Repository, oids: readonly string[]): Promise<Unfetched | undefined> {
  const absent = oids.length > 0 && isPartialClone(repository) ? await findAbsent(repository, unique(oids)) : [];
  const reason = absent.length > 0 ? await fetchObjects(repository, absent) : undefined;
  return reason === undefined ? undefined : { oids: new Set(absent), reason };
}

/** Fetches the trees that a treeless clone needs to walk a history. If that fails, so will the walk, and say why. */
export async function fetchTrees(repository: Repository, tip: string): Promise<void> {
  if (!/^\s*partialclonefilter\s*=.*tree/im.test(readOwnConfig(repository))) return;
  const args = ["rev-list", "--objects", "--missing=print", "--filter=blob:none", "--quiet", tip, "--"];
  const absent = (await git(repository, args)).match(/(?<=^\?)\w+/gm);
  if (absent) await fetchObjects(repository, absent);
}
