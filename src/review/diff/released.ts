// `groups` and `logic`, the form in which earlier releases give the changes. Programs read them, and no report does.
import { groupBy } from "../../core/model/collections.js";
import { type Hunk, plainRow, type Row } from "../text/hunks.js";
import type { ChangeGroup, Edit, LogicGroup, Showing } from "./result.js";

const toShowing = ({ prompt, context, command, refusedBy }: Showing): Showing => ({
  prompt,
  context,
  command,
  refusedBy,
});

/** Whether some words go, and none come in their place. */
function removesText({ hunks, variants }: ChangeGroup): boolean {
  const has = ({ rows }: Hunk, kind: Row["kind"]): boolean => {
    const isMarked = rows.some(({ pieces }) => pieces.some(({ changed }) => changed));
    return rows.some(
      (row) => row.kind === kind && (!isMarked || row.pieces.some(({ changed, text }) => changed && text !== "")),
    );
  };
  return variants.some(({ reverse }) => reverse) || hunks.some((hunk) => has(hunk, "removed") && !has(hunk, "added"));
}

/** The changes that a render shows. Those with the same files and the same reach are one group. */
export function toGroups(edits: readonly Edit[]): ChangeGroup[] {
  const groups = edits.flatMap(({ file, line, files, rows, reach, example }): ChangeGroup | [] => {
    if (!example || example.refusedBy) return [];
    const shown = reach.filter(({ cases }) => cases.length > 0);
    return {
      files,
      prompts: shown.map(({ prompt }) => prompt),
      cases: shown.flatMap(({ cases }) => cases),
      variants: shown.flatMap(({ variants }) => variants ?? []),
      hunks: [{ file, line, rows: example.effect.length > 0 ? example.effect : rows }],
      example: toShowing(example),
    };
  });
  const identify = ({ files, cases, variants }: ChangeGroup): string =>
    [
      ...files,
      ...cases.map((each) => `${each.prompt}\0${each.case}`),
      ...variants.map(({ changed, condition }) => `${changed}${condition}`),
    ].join("\0");
  const widthOf = ({ cases, variants }: ChangeGroup): number =>
    variants.reduce((sum, { changed }) => sum + changed, cases.length);
  return [...groupBy(groups, groups.length > 1 ? identify : () => "").values()]
    .map((alike) => ({ ...alike[0], hunks: alike.flatMap(({ hunks }) => hunks) }))
    .sort((a, b) => Number(removesText(b)) - Number(removesText(a)) || widthOf(b) - widthOf(a));
}

/** The changes that rendered text does not show whole: edited logic, and text that no example was found for. */
export function toLogic(edits: readonly Edit[]): LogicGroup[] {
  const groups = edits.flatMap(({ kind, file, line, when, rows, reach, isPlain, example }): LogicGroup | [] => {
    const withoutExample = reach.filter(({ cases }) => cases.length === 0).map(({ prompt }) => prompt);
    const isRendered = isPlain && example !== undefined && !example.refusedBy;
    if (kind === "source" || (isRendered && withoutExample.length === 0)) return [];
    return {
      files: [file],
      prompts: isRendered ? withoutExample : reach.map(({ prompt }) => prompt),
      withoutExample,
      hunks: [{ file, line, rows: when ? [plainRow("context", `«${when}»`), ...rows] : rows }],
      example: example && !isRendered ? toShowing(example) : undefined,
      shownElsewhere: isRendered || undefined,
    };
  });
  return [...groupBy(groups, ({ hunks, ...rest }) => JSON.stringify(rest)).values()]
    .map((alike) => ({ ...alike[0], hunks: alike.flatMap(({ hunks }) => hunks) }))
    .sort((a, b) => Number(b.withoutExample.length > 0) - Number(a.withoutExample.length > 0));
}
