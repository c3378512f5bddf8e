import { encodeForGit } from "../../repo/files/content/on-disk.js";
import { planInclusion } from "../../repo/files/content/sparse.js";
import { withoutFlags } from "../../repo/files/flagged.js";
import type { Edits } from "../../repo/files/overlay.js";
import { applyEdits } from "../../repo/files/transaction.js";
import { exists, removeFile, writeDerived } from "../../repo/files/write.js";
import { requireNotIgnored } from "../../repo/git/ignored.js";
import { listIndex } from "../../repo/git/objects.js";
import { stage } from "../../repo/git/staging.js";
import type { Project } from "../../repo/project.js";
import type { Pending, SnapshotFile, SnapshotPlan } from "./plan.js";

export interface Decision {
  write: Pending[];
  remove: SnapshotFile[];
}

export type Mode = "check" | "add" | "update";

/** A broken file can make a snapshot look obsolete, so nothing is pruned until everything loads. */
export function findPrunable({ obsolete, errors }: SnapshotPlan): SnapshotFile[] {
  return errors.length > 0 ? [] : obsolete;
}

export function decide(plan: SnapshotPlan, mode: Mode): Decision {
  if (mode === "update") return { write: [...plan.missing, ...plan.changed], remove: findPrunable(plan) };
  return { write: mode === "add" ? plan.missing : [], remove: [] };
}

/** A decision as edits to files. */
export function toEdits({ write, remove }: Decision): Edits {
  return new Map([
    ...remove.map(({ file }) => [file, null] as const),
    ...write.map(({ file, text }) => [file, text] as const),
  ]);
}

/** Returns what was done. */
export function applyDecision(root: string, { write, remove }: Decision): Decision {
  const edits = toEdits({ write, remove });
  const [encoded, inclusion] = [encodeForGit(root, edits), planInclusion(root, edits.keys())];
  // Removals go first, and a new file never replaces one: where names ignore case, `eu.txt` may be the obsolete `EU.txt`.
  for (const { file } of remove) removeFile(root, file);
  const written = write.filter((pending) => "previous" in pending || !exists(root, pending.file));
  for (const { file, text } of written) writeDerived(root, file, encoded.get(file) ?? text);
  inclusion.include();
  return { write: written, remove };
}

/** For a decision about the index. The work tree gets the same files, or git would show them as edited. */
export async function stageDecision({ root, repository }: Project, decision: Decision): Promise<Decision> {
  const edits = toEdits(decision);
  if (edits.size === 0) return decision;
  const [paths, index] = [[...edits.keys()], await listIndex(repository)];
  await requireNotIgnored(
    repository,
    paths.filter((path) => !index.tree.has(path)),
  );
  await withoutFlags(root, index, paths, async () => {
    applyEdits(root, edits);
    await stage(repository, paths);
  });
  return decision;
}

/** Whether the golden files are not as they should be after `done`. An obsolete file fails only a check. */
export function isFailing(plan: SnapshotPlan, done: Decision, mode: Mode | "review"): boolean {
  const unwritten = plan.changed.length + plan.missing.length - done.write.length;
  return unwritten > 0 || (mode === "check" && plan.obsolete.length > 0);
}
