// Text that went in one place and came in another, under the same conditions, is one change.
import { groupBy } from "../../../core/model/collections.js";
import { isChanged, keepEnds, type Row, textOfRow } from "../../text/hunks.js";
import type { Found } from "./texts.js";
import { isBlank } from "./units.js";

function identify({ nodes: { removed, added }, when }: Found): string {
  const units = [...removed, ...added].filter((unit) => !isBlank(unit));
  return JSON.stringify([when, units.map(({ key }) => key.replace(/\n$/, ""))]);
}

function showAsMoved(rows: readonly Row[]): Row[] {
  const [first, last] = [rows.findIndex(isChanged), rows.findLastIndex(isChanged)];
  const lines = rows
    .slice(first, last + 1)
    .filter(({ kind }) => kind === "added")
    .map(textOfRow)
    .filter((text) => text.trim() !== "");
  return [...rows.slice(0, first), ...keepEnds("moved", lines, 1, 1), ...rows.slice(last + 1)];
}

export function joinMoves(found: Found[]): Found[] {
  const hasOnly =
    (side: "removed" | "added") =>
    ({ nodes, kind }: Found): boolean =>
      kind === "text" && nodes[side === "added" ? "removed" : "added"].every(isBlank);
  const gone = groupBy(found.filter(hasOnly("removed")), identify);
  const origins = new Set<Found>();
  const joined = found.map((each): Found => {
    const origin = gone.size > 0 && hasOnly("added")(each) ? gone.get(identify(each))?.shift() : undefined;
    if (!origin) return each;
    origins.add(origin);
    return { ...each, kind: "moved", place: origin.place + each.place, getRows: () => showAsMoved(each.getRows()) };
  });
  return joined.filter((each) => !origins.has(each));
}
