import type { Hunk, Row } from "../text/hunks.js";
import type { BookDiff, ChangeGroup, LogicGroup } from "./result.js";

/** Whether some words go, and none come in their place. A lost instruction is the easiest change to overlook. */
export function removesText({ hunks, variants }: ChangeGroup): boolean {
  const has = ({ rows }: Hunk, kind: Row["kind"]): boolean =>
    rows.some(
      (row) =>
        row.kind === kind &&
        (row.pieces.some(({ changed, text }) => changed && text !== "") ||
          !rows.some(({ pieces }) => pieces.some(({ changed }) => changed))),
    );
  return variants.some(({ reverse }) => reverse) || hunks.some((hunk) => has(hunk, "removed") && !has(hunk, "added"));
}

/** Lost text, then changes in logic, which explain some of the rest, and then the rest. */
export function orderChanges({ groups, logic }: BookDiff): (ChangeGroup | LogicGroup)[] {
  return [
    ...groups.filter(removesText),
    ...logic.filter(({ shownElsewhere }) => !shownElsewhere),
    ...groups.filter((group) => !removesText(group)),
    ...logic.filter(({ shownElsewhere }) => shownElsewhere),
  ];
}

export function isLogic(group: ChangeGroup | LogicGroup): group is LogicGroup {
  return "withoutExample" in group;
}
