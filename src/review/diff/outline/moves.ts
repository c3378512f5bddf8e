// Text that went in one place and came in another, under the same conditions, is one change.
import { groupBy } from "../../../core/model/collections.js";
import { isChanged, keepEnds, type Row, textOfRow } from "../../text/hunks.js";
import { showChange } from "./show.js";
import type { Found } from "./texts.js";
import { isBlank, locateUnit } from "./units.js";

/** Shorter texts are too often the same by chance. */
const MIN_LENGTH = 8;

const identify = ({ words, when }: Found): string => JSON.stringify([when, words.added + words.removed]);

function showAsMoved(rows: readonly Row[]): Row[] {
  const [first, last] = [rows.findIndex(isChanged), rows.findLastIndex(isChanged)];
  const lines = rows
    .slice(first, last + 1)
    .filter(({ kind }) => kind === "added")
    .map(textOfRow)
    .filter((text) => text.trim() !== "");
  return [...rows.slice(0, first), ...keepEnds("moved", lines, 1, 1), ...rows.slice(last + 1)];
}

/** An include that is moved whole stands in the file that includes it, below the line before it. */
function locateMove({ nodes, file, line }: Found): Pick<Found, "file" | "line"> {
  const [above, below] = [
    nodes.around[0].findLast((unit) => !isBlank(unit)),
    nodes.around[1].find((unit) => !isBlank(unit)),
  ];
  const neighbours = [above, below].flatMap((unit) => (unit ? locateUnit(unit) : []));
  const [first] = neighbours;
  const isOwn = !first?.file || neighbours.some((each) => each.file === file);
  return isOwn ? { file, line } : { file: first.file as string, line: first.line + Number(above !== undefined) };
}

export function joinMoves(found: Found[]): Found[] {
  const hasOnly =
    (side: "removed" | "added") =>
    ({ words, kind, nodes }: Found): boolean =>
      // Words that move within their lines are shown in those lines.
      nodes[side].some(({ key }) => key.trim() !== "" && words[side].includes(key.trim())) &&
      kind === "text" &&
      words[side].length >= MIN_LENGTH &&
      words[side === "added" ? "removed" : "added"] === "";
  const gone = groupBy(found.filter(hasOnly("removed")), identify);
  const origins = new Set<Found>();
  const joined = found.map((each): Found => {
    const origin = gone.size > 0 && hasOnly("added")(each) ? gone.get(identify(each))?.shift() : undefined;
    if (!origin) return each;
    origins.add(origin);
    const { file, line } = locateMove(each);
    const { getRows } = showChange(each.nodes, file);
    const place = [origin.place, each.place, file, line].join();
    return { ...each, kind: "moved", place, file, line, getRows: () => showAsMoved(getRows()) };
  });
  return joined.filter((each) => !origins.has(each));
}
