import type { Book } from "../model/book.js";
import { findNew, formatDiagnostic, isError } from "../model/diagnostic.js";
import { planSnapshots, type SnapshotPlan } from "../snapshot/plan.js";
import type { State } from "../store/project.js";
import type { Scope } from "./scope.js";

/**
 * Judges one change to a book: the snapshots of the prompts that it reaches (without `scope`, of all), and any file that
 * it breaks. What was wrong elsewhere before does not count against it.
 */
export async function checkChange(before: Book, { source, book }: State, scope?: Scope): Promise<SnapshotPlan> {
  const plan = await planSnapshots(source, book, scope);
  if (!scope) return plan;
  const known = new Set(plan.errors.map(formatDiagnostic));
  const fresh = findNew(before.diagnostics, book.diagnostics).filter((item) => !known.has(formatDiagnostic(item)));
  plan.errors.push(...fresh.filter(isError).map((diagnostic) => ({ prompt: null, case: null, ...diagnostic })));
  plan.warnings.push(...fresh.filter((diagnostic) => !isError(diagnostic)));
  return plan;
}
