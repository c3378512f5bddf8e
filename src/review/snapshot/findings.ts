import { type Diagnostic, distinct, error } from "../../core/model/diagnostic.js";
import { countReach } from "../diff/summary.js";
import { groupSnapshotChanges } from "./changes.js";
import type { SnapshotPlan } from "./plan.js";

/** Why a check fails, as diagnostics: one for each distinct change, at the line that was edited. */
export function toFindings({ changed, missing, obsolete, errors }: SnapshotPlan): Diagnostic[] {
  const fix = "Run `promptbook snapshot --update`, and commit the result.";
  return [
    ...distinct(errors).map(({ prompt, case: name, ...diagnostic }) => diagnostic),
    ...groupSnapshotChanges(changed).map(({ hunks, subjects }) => {
      const { file = subjects[0]?.item ? subjects[0].file : subjects[0]?.source, line = 1 } =
        hunks.find((hunk) => hunk.file !== undefined) ?? {};
      return error("stale-snapshot", `The snapshots of ${countReach(subjects)} lack this change.`, { file, line, fix });
    }),
    ...missing.map(({ prompt, case: name, item, rendered, source }) => {
      const details = { file: item?.file ?? rendered?.spans[0]?.file ?? source, line: 1, fix };
      return error(
        "missing-snapshot",
        `The ${item ? `case \`${name}\`` : "outline"} of \`${prompt}\` has no snapshot.`,
        details,
      );
    }),
    ...obsolete.map(({ file }) => error("obsolete-snapshot", "This snapshot has no case.", { file, line: 1, fix })),
  ];
}
