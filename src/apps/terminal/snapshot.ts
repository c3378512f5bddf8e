import { groupBy } from "../../core/model/collections.js";
import { formatDiagnostic } from "../../core/model/diagnostic.js";
import { count, reveal } from "../../core/model/wording.js";
import { countReach } from "../../review/diff/summary.js";
import type { Decision } from "../../review/snapshot/apply.js";
import { groupSnapshotChanges } from "../../review/snapshot/changes.js";
import type { CaseError, Pending, SnapshotFile, SnapshotPlan } from "../../review/snapshot/plan.js";
import type { Group } from "../../review/text/groups.js";
import { showGroup, showReach } from "./changes.js";
import { showDiagnostic, showDiagnostics } from "./diagnostics.js";
import { indent, joinBlocks, type Style } from "./style.js";

export function showSnapshotGroup(group: Group<Pending>, style: Style): string[] {
  return showGroup(
    group,
    [`Reaches ${countReach(group.subjects)}:`, ...indent(showReach(group.subjects, style))],
    style,
  );
}

export function showSnapshotFiles(title: string, files: readonly SnapshotFile[], style: Style): string[] {
  return files.length === 0 ? [] : [style.bold(title), ...indent(showReach(files, style))];
}

function showError(errors: [CaseError, ...CaseError[]], style: Style): string[] {
  const stopped = errors.flatMap(({ prompt, case: name }) =>
    prompt === null || name === null ? [] : { prompt, case: name },
  );
  const reach = stopped.length > 0 ? [`It stops ${countReach(stopped)}:`, ...indent(showReach(stopped, style))] : [];
  return [...showDiagnostic(errors[0], style), ...indent(reach)];
}

/** Each error once, with the cases that it stops, and then the warnings. */
export function showSnapshotProblems(
  { errors, warnings }: Pick<SnapshotPlan, "errors" | "warnings">,
  style: Style,
): string[] {
  const groups = [...groupBy(errors, formatDiagnostic).values()];
  return [...showDiagnostics(warnings, style), ...groups.flatMap((group) => showError(group, style))];
}

export interface SnapshotView {
  plan: SnapshotPlan;
  done: Decision;
  /** The command that accepts what is left. */
  accept: string;
  /** Whether the changes have been shown already. */
  reviewed?: boolean;
}

export function showSnapshots({ plan, done, accept, reviewed }: SnapshotView, style: Style): string {
  const handled = new Set<SnapshotFile>([...done.write, ...done.remove]);
  const left = <T extends SnapshotFile>(files: T[]): T[] => files.filter((file) => !handled.has(file));
  const [changed, missing, obsolete] = [left(plan.changed), left(plan.missing), left(plan.obsolete)];
  const stopped = new Set(plan.errors.map((item) => `${item.prompt}/${item.case ?? item.file}`)).size;

  const tally: [number, string, (text: string) => string][] = [
    [plan.matched, "matched", style.green],
    [plan.missing.length - missing.length, "written", style.green],
    [plan.changed.length - changed.length, "updated", style.green],
    [done.remove.length, "removed", style.green],
    [changed.length, "changed", style.red],
    [missing.length, "missing", style.red],
    [obsolete.length, "obsolete", style.yellow],
    [stopped, "broken", style.red],
  ];
  const parts = tally.filter(([amount]) => amount > 0).map(([amount, word, paint]) => paint(count(amount, word, word)));
  const summary = [`Snapshots: ${parts.join(", ") || "none"}.`];
  if (obsolete.length > 0 && plan.errors.length > 0) summary.push("Nothing is pruned until the errors are fixed.");
  else if (changed.length + missing.length + obsolete.length > 0)
    summary.push(`If this is what you meant, run: ${reveal(accept)}`);

  if (reviewed) return joinBlocks([summary]);
  return joinBlocks([
    ...groupSnapshotChanges(changed).map((group) => showSnapshotGroup(group, style)),
    showSnapshotFiles("Missing: cases that have no snapshot", missing, style),
    showSnapshotFiles("Obsolete: snapshots that have no case", obsolete, style),
    showSnapshotFiles("Removed", done.remove, style),
    summary,
  ]);
}
