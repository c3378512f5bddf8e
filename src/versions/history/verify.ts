// A formatter in a hook, or a clean filter, can change files on their way into a commit, after we have checked them.

import { unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import { listSome } from "../../core/model/wording.js";
import { type Layer, openOverlay, takeLayer } from "../../repo/files/overlay.js";
import { listChanges } from "../../repo/git/commit.js";
import { identifyBlob } from "../../repo/git/objects.js";
import { identifyPrompts } from "../../repo/hash.js";
import type { Project } from "../../repo/project.js";
import { listReached } from "../../repo/reach/prompts.js";
import { listSnapshotFolders, toScope } from "../../review/check/scope.js";
import { planSnapshots } from "../../review/snapshot/plan.js";

export const CHANGED_IN_COMMIT = "changed-in-commit";

export interface Attempt {
  commit: string;
  parent?: string;
  /** What we meant it to hold. */
  intended: Layer;
}

export interface Verified {
  /** The files that it does not hold as we meant it to. */
  rewritten: string[];
  /** Set if that makes a hash or a snapshot wrong. */
  problem?: Diagnostic;
}

/** Going by blobs, which spares reading the commit in nearly every case. Line endings and filters give false alarms. */
async function findSuspects({ repository }: Project, { commit, intended }: Attempt): Promise<string[]> {
  const changes = await listChanges(repository, commit);
  const isAsMeant = (file: string): boolean => {
    const [text, oid] = [intended.get(file), changes.get(file)];
    return typeof text === "string" && oid ? identifyBlob(text, oid) === oid : text === null && oid === null;
  };
  return unique([...intended.keys(), ...changes.keys()]).filter((file) => !isAsMeant(file));
}

export async function verifyCommit(project: Project, made: Attempt): Promise<Verified> {
  const suspects = await findSuspects(project, made);
  if (suspects.length === 0) return { rewritten: [] };
  const source = await project.openCommit(made.commit);
  const parent = made.parent === undefined ? project.openTree(new Map()) : await project.openCommit(made.parent);
  const added = suspects.filter((file) => !made.intended.has(file));
  const meant: Layer = new Map([...(await takeLayer(parent, added)), ...made.intended]);
  const found = await takeLayer(source, suspects);
  const rewritten = suspects.filter((file) => toSortedJson(found.get(file)) !== toSortedJson(meant.get(file)));
  if (rewritten.length === 0) return { rewritten };

  const [expected, actual] = [await project.read(openOverlay(source, meant)), await project.read(source)];
  const [wanted, got] = [identifyPrompts(expected), identifyPrompts(actual)];
  const reached = listReached(expected, actual, new Set(rewritten));
  const folders = listSnapshotFolders(actual.settings.snapshotsDir, rewritten);
  const plan = await planSnapshots(source, actual, toScope(actual, reached, folders));
  const spoilt = unique([
    ...[...wanted.keys(), ...got.keys()].filter((name) => wanted.get(name) !== got.get(name)),
    ...[...plan.changed, ...plan.errors].flatMap(({ prompt }) => prompt ?? []),
  ]);
  if (spoilt.length === 0) return { rewritten };
  const message = `A hook or a clean filter changed ${listSome(rewritten)} on the way into the commit, and so ${listSome(spoilt.map((name) => `\`${name}\``))}. The commit was taken back.`;
  const fix =
    "Keep these files from the hook, or pass --no-verify. To commit what a filter makes " +
    "of them, run `git add`, `promptbook snapshot --update --staged` and `git commit`.";
  return { rewritten, problem: error(CHANGED_IN_COMMIT, message, { file: rewritten[0], fix }) };
}
