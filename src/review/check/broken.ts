import { mayBeBroken } from "../../analysis/faults/faults.js";
import type { Finding } from "../../analysis/lint/finding.js";
import type { Book, Prompt } from "../../core/model/book.js";
import { distinct, formatDiagnostic } from "../../core/model/diagnostic.js";
import type { Project } from "../../repo/project.js";
import { hasChanged } from "../../repo/reach/prompts.js";
import { findNewlyBroken } from "../broken.js";
import { pairPrompts } from "../diff/pairs.js";
import { findUncommitted } from "./uncommitted.js";

/** What a change to the files `changed` newly breaks among some prompts. */
export function findBrokenBy(
  before: Book,
  after: Book,
  changed: ReadonlySet<string>,
  prompts: readonly Prompt[] = after.prompts,
): Finding[] {
  const suspects = new Set(prompts.filter(mayBeBroken));
  if (suspects.size === 0) return [];
  return distinct(
    pairPrompts(before, after).flatMap(([prompt, { before: old, after: fresh }]) => {
      // A prompt that only the settings have made new brings no new fault.
      if (!fresh || !suspects.has(fresh) || !(old || hasChanged(fresh.files, changed))) return [];
      return findNewlyBroken(old, fresh).map((fault) => ({ ...fault, prompt }));
    }),
  );
}

/** Adds what is newly broken since HEAD to lint's findings, as errors in place of its warnings. */
export async function addNewlyBroken(
  project: Project,
  revision: string | undefined,
  prompts: readonly Prompt[],
  findings: Finding[],
): Promise<Finding[]> {
  const change = prompts.some(mayBeBroken) ? await findUncommitted(project, revision) : undefined;
  if (!change || change.files.size === 0) return findings;
  const [head, { book }] = await project.readFromHead(change.before, change.after, { mayBeEmpty: true });
  const names = new Set(prompts.map(({ name }) => name));
  const broken = findBrokenBy(
    head.book,
    book,
    change.files,
    book.prompts.filter(({ name }) => names.has(name)),
  );
  const repeated = new Set(broken.map(formatDiagnostic));
  return [...broken, ...findings.filter((finding) => !repeated.has(formatDiagnostic(finding)))];
}
