import { groupBy } from "../../core/model/collections.js";
import { count, listSome, spellNumber } from "../../core/model/wording.js";
import { diffTexts, type Row } from "../text/hunks.js";
import { describeDelta, describePrefix } from "./cost.js";
import type { BookDiff, CaseRef, OtherProse, Possible, PromptChange, Status } from "./result.js";
import { describeCount } from "./wording.js";

const ORDER = ["changed", "logic-changed", "added", "removed", "broken", "fixed"] as const;

/** Whether some prompt is not proven to be the same. */
export function hasDifferences({ prompts, errors, skipped }: BookDiff): boolean {
  return prompts.length + errors.length + skipped.length > 0;
}

/** Without the partials, unless nothing else has changed. */
function listCounted({ prompts }: BookDiff): PromptChange[] {
  const counted = prompts.filter(({ isPartial }) => !isPartial);
  return counted.length > 0 ? counted : prompts;
}

/** Whether a reviewer should hear of it, even if every prompt is the same. */
export function isWorthTelling(diff: BookDiff): boolean {
  return hasDifferences(diff) || diff.weakened.length + diff.unwatched.length + (diff.possible?.length ?? 0) > 0;
}

function summarizePrompts(diff: BookDiff): string {
  const prompts = listCounted(diff);
  const { edits, editedFiles, compared, errors, skipped, unwatched, looked } = diff;
  const tally = ORDER.flatMap((status) => {
    const amount = prompts.filter((prompt) => prompt.status === status).length;
    return amount > 0
      ? `${count(amount, "prompt")} ${status === "logic-changed" ? "changed in logic, with no example found" : status}`
      : [];
  });
  if (tally.length > 0)
    return `${tally.join(", ")}${edits.length > 0 ? `; ${count(edits.length, "distinct change")}` : ""}.`;
  if (errors.length + skipped.length > 0) return "No change in the prompts that could be compared.";
  if (unwatched.length > 0) return "No change in the prompts that are watched.";
  // In code, only the strings are compared. That is no proof that it sends the same.
  if (looked?.code || (editedFiles.length === 0 && looked?.others)) return "No change to a prompt was found.";
  if (editedFiles.length === 0) return "No changes.";
  return `${count(editedFiles.length, "file")} changed, but the rendered output is the same in every context (${count(compared.prompts, "prompt")}).`;
}

/** The outcome of a diff in a sentence or two. Holds no text of the user's. */
export function summarize(diff: BookDiff): string {
  const { length } = diff.weakened;
  const possible = diff.possible?.length ? ` ${count(diff.possible.length, "other text")} may be sent.` : "";
  return summarizePrompts(diff) + (length > 0 ? ` ${count(length, "check is", "checks are")} weaker.` : "") + possible;
}

/** What was looked at besides the watched prompts. Empty if nothing else changed. Holds no text of the user's. */
export function describeLooked({ looked, setAside = [] }: BookDiff): string {
  if (!looked?.others) return "";
  const code =
    looked.code > 0
      ? `, and in ${looked.code === looked.files ? "code" : `the ${spellNumber(looked.code)} of code`} at the strings`
      : "";
  const reasons = [...groupBy(setAside, ({ reason }) => reason)].sort(([, a], [, b]) => b.length - a.length);
  const why = listSome(
    reasons.map(([reason]) => reason),
    3,
  );
  const aside = setAside.length > 0 ? ` Set aside ${count(setAside.length, "piece")} of prose: ${why}.` : "";
  return `Looked at ${count(looked.files, "changed file")}${code}.${aside}`;
}

export const UNWATCHED = {
  title: "Changed, and not watched",
  advice:
    "The settings leave these prompts out, so no check covers them. `promptbook init` proposes `sources` for them.",
};

export const POSSIBLE_TITLE = "May be sent";

/** A text that may be sent, as removed and added lines. */
export function possibleRows({ before, after }: Possible): Row[] {
  return diffTexts(before, after, true).filter(({ kind }) => kind === "removed" || kind === "added");
}

export function describeUnparsed({ reason, isPart }: OtherProse["unparsed"][number]): string {
  return `The file ${reason}, so ${isPart ? "this part of it was passed over" : "it was not parsed"}.`;
}

export const STAT_HEADINGS = ["Prompt", "Status", "Reach", "Tokens", "Prefix kept"];

/** A row for each prompt. Only the first cell holds text of the user's. */
export function tabulatePrompts(diff: BookDiff): [string, Status, ...string[]][] {
  const cases = groupBy(diff.changes, (change) => change.prompt);
  return listCounted(diff).map(({ name, status, variants, tokens }) => {
    const found = status === "logic-changed" ? "no example" : count(cases.get(name)?.length ?? 0, "case");
    const reach = variants?.changed && !variants.sampled ? describeCount(variants) : found;
    return [name, status, reach, describeDelta(tokens), describePrefix(tokens)];
  });
}

export function countReach(cases: readonly CaseRef[]): string {
  const outlines = cases.filter((item) => item.case === "@outline").length;
  const what = [
    outlines < cases.length && count(cases.length - outlines, "case"),
    outlines > 0 && count(outlines, "outline"),
  ];
  return `${what.filter(Boolean).join(" and ") || "0 cases"} of ${count(new Set(cases.map(({ prompt }) => prompt)).size, "prompt")}`;
}
