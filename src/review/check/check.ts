import type { Finding } from "../../analysis/lint/finding.js";
import { runChecks } from "../../analysis/lint/lint.js";
import type { Book } from "../../core/model/book.js";
import { distinct, findNew, formatDiagnostic, isError } from "../../core/model/diagnostic.js";
import type { State } from "../../repo/project.js";
import { findEditedFiles } from "../diff/compare.js";
import { planSnapshots, type SnapshotPlan } from "../snapshot/plan.js";
import { findBrokenBy } from "./broken.js";
import type { Scope } from "./scope.js";

export interface Checked extends SnapshotPlan {
  /** Lint's errors, and what is newly broken. */
  findings: Finding[];
}

/**
 * Judges one change to a book: the snapshots and lint of the prompts that it reaches (without `scope`, of all), and any file that
 * it breaks. What was wrong elsewhere before does not count against it.
 */
export async function checkChange(
  before: Book,
  { source, book }: State,
  changed: ReadonlySet<string>,
  scope?: Scope,
): Promise<Checked> {
  const findings = distinct([
    ...findBrokenBy(before, book, changed, scope?.prompts),
    ...runChecks(book, { prompts: scope?.prompts, files: findEditedFiles(before, book), errorsOnly: true }),
  ]);
  const plan = { ...(await planSnapshots(source, book, { ...scope, findEdited: async () => changed })), findings };
  if (!scope) return plan;
  const known = new Set(plan.errors.map(formatDiagnostic));
  const fresh = findNew(before.diagnostics, book.diagnostics).filter((item) => !known.has(formatDiagnostic(item)));
  plan.errors.push(...fresh.filter(isError).map((diagnostic) => ({ prompt: null, case: null, ...diagnostic })));
  plan.warnings.push(...fresh.filter((diagnostic) => !isError(diagnostic)));
  return plan;
}
