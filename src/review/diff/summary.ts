import { groupBy } from "../../core/model/collections.js";
import { count } from "../../core/model/wording.js";
import { describeDelta, describePrefix } from "./cost.js";
import { type Hunk, linesOf, plainRow, type Row } from "./hunks.js";
import { describeCount } from "./reach.js";
import type { BookDiff, CaseRef, PromptChange, Status } from "./result.js";

const ORDER = ["changed", "added", "removed", "broken", "fixed"] as const;

export function hasDifferences({ prompts, errors }: BookDiff): boolean {
  return prompts.length > 0 || errors.length > 0;
}

/** The outcome of a diff in one sentence. */
export function summarize({ prompts, groups, editedFiles, compared, partial, errors, skipped }: BookDiff): string {
  const tally = ORDER.flatMap((status) => {
    const amount = prompts.filter((prompt) => prompt.status === status).length;
    return amount > 0 ? `${count(amount, "prompt")} ${status}` : [];
  });
  if (tally.length > 0)
    return `${tally.join(", ")}${groups.length > 0 ? `; ${count(groups.length, "distinct change")}` : ""}.`;
  if (errors.length + skipped.length > 0) return "No change in the prompts that could be compared.";
  if (editedFiles.length === 0) return "No changes.";
  const variants = compared.variants > 0 ? ` and ${count(compared.variants, "variant")}` : "";
  const scope = `${count(compared.cases, "case")}${variants} of ${count(compared.prompts, "prompt")}`;
  return `${count(editedFiles.length, "file")} changed, but the rendered output is the same${partial.length > 0 ? " as far as it was compared" : ""} (${scope}).`;
}

export const STAT_HEADINGS = ["Prompt", "Status", "Reach", "Tokens", "Prefix kept"];

/** A row for each prompt. Only the first cell holds text of the user's. */
export function tabulatePrompts({ prompts, changes }: BookDiff): [string, Status, ...string[]][] {
  const cases = groupBy(changes, (change) => change.prompt);
  return prompts.map(({ name, status, variants, tokens }) => {
    const reach = variants?.changed ? describeCount(variants) : count(cases.get(name)?.length ?? 0, "case");
    return [name, status, reach, describeDelta(tokens), describePrefix(tokens)];
  });
}

/** A new prompt's first case, as added lines. */
export function previewRows({ preview }: PromptChange): Row[] {
  const lines = preview?.messages.flatMap(({ role, content }) => [`=== ${role} ===`, ...linesOf(content)]) ?? [];
  return lines.map((line) => plainRow("added", line));
}

export function countReach(cases: readonly CaseRef[]): string {
  return `${count(cases.length, "case")} of ${count(new Set(cases.map(({ prompt }) => prompt)).size, "prompt")}`;
}

/** The line above a hunk. `files` are those that its group is shown under. */
export function describeHunk({ file, line, rows }: Hunk, files: readonly string[]): string {
  if (file === undefined) return "@@";
  const moved = rows.some((row) => row.kind === "moved") ? ", moved here" : "";
  return `@@ ${files.length === 1 && files[0] === file ? `line ${line}` : `${file}:${line}`}${moved}`;
}
