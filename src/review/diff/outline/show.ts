// What a reviewer sees of a change to a template: its place, its conditions and its lines.
import { spellHead, spellNodes } from "../../../analysis/outline/nodes.js";
import type { Node } from "../../../core/model/template.js";
import { diffLines, diffTexts, type Line, plainRow, type Row } from "../../text/hunks.js";
import type { Change } from "./change.js";
import { isElse, listConditions, type Step } from "./conditions.js";
import { dropEnd, findLoneIf, isInline, writeLines } from "./lines.js";
import type { NodeChange } from "./nodes.js";
import { bodiesOf, cutIntoUnits, isBlank, locateUnit, nodesOf, type Unit } from "./units.js";

const CONTEXT_LINES = 2;

const isOnLine = ({ tag }: Unit): boolean => !tag || isInline(tag);
const isLineOpen = (unit: Unit | undefined): boolean =>
  unit !== undefined && isOnLine(unit) && !unit.key.endsWith("\n");

/** A few whole lines of the same file. `units` go outward from the change. */
function listContext(units: readonly Unit[], file: string | undefined, isUpward: boolean): Row[] {
  const nearest = units.slice(0, 20);
  const end = nearest.findIndex((unit) => !isOnLine(unit) || (!isBlank(unit) && locateUnit(unit).file !== file));
  const kept = end < 0 ? nearest : nearest.slice(0, end);
  const all = dropEnd(writeLines(nodesOf(isUpward ? kept.toReversed() : kept)));
  const lines = (isUpward ? all.toReversed() : all).slice(0, CONTEXT_LINES);
  while (lines.at(-1)?.text.trim() === "") lines.pop();
  return (isUpward ? lines.reverse() : lines).map(({ text }) => plainRow("context", text));
}

/** For nodes that read alike and are not: they differ in the white space at a tag, or in the scope of a variable. */
function diffExactly(before: readonly Node[], after: readonly Node[]): Row[] {
  const [old = "", fresh = ""] = [before, after].map((nodes) => spellNodes(nodes));
  return diffTexts(old, fresh, true);
}

function diffNodes(before: readonly Node[], after: readonly Node[], elseOf?: Node): Row[] {
  const sides = [before, after].map((nodes) => writeLines(nodes, elseOf));
  // A line break that only one side ends with is a change, and stands as an empty line.
  const endsAlike = sides.every((lines) => lines.at(-1)?.text === "");
  const isWhole = endsAlike || before.length === 0 || after.length === 0;
  const [old = [], fresh = []]: Line[][] = isWhole ? sides.map(dropEnd) : sides;
  const rows = diffLines(old, fresh);
  return rows.length > 0 ? rows : diffExactly(before, after);
}

/** The change with the rest of its first and last lines, and some lines around. `inner` stands for the change's own nodes. */
function showInPlace(
  { removed, added, around }: NodeChange,
  file: string | undefined,
  inner?: [Node[], Node[]],
): Row[] {
  const [upward, downward] = [around[0].slice(-100).reverse(), around[1].slice(0, 100)];
  const [lead, trail] = [[] as Unit[], [] as Unit[]];
  const firsts = [removed[0], added[0]].map((unit) => unit ?? downward[0]);
  if (!inner && firsts.every((unit) => !unit || isOnLine(unit)))
    while (isLineOpen(upward[0])) lead.unshift(upward.shift() as Unit);
  const isOpen = (): boolean => [removed, added].some((side) => isLineOpen(trail.at(-1) ?? side.at(-1) ?? lead.at(-1)));
  while (!inner && isOpen() && downward[0] && isOnLine(downward[0])) trail.push(downward.shift() as Unit);
  const [before, after] = inner ?? [nodesOf([...lead, ...removed, ...trail]), nodesOf([...lead, ...added, ...trail])];
  return [...listContext(upward, file, true), ...diffNodes(before, after), ...listContext(downward, file, false)];
}

/** The old head and the new, and the first line under them that both have. */
function showHeads(before: Node, after: Node, prefix: string): Row[] {
  const [old = [], fresh = []] = [before, after].map((node) =>
    cutIntoUnits(bodiesOf(node).find(({ length }) => length > 0) ?? []),
  );
  const first = fresh.find((unit) => !isBlank(unit));
  const isKept = first && old.some(({ key }) => key === first.key);
  const line = isKept ? writeLines(first.nodes).find(({ text }) => text.trim() !== "") : undefined;
  const rows = diffTexts(prefix + spellHead(before), prefix + spellHead(after));
  return line ? [...rows, plainRow("context", line.text)] : rows;
}

/** The `if` without `else` that is all that came or went, apart from the line break after its last tag. */
function findWholeBranch({ removed, added }: NodeChange): Step | undefined {
  const units = [...removed, ...added];
  const node = findLoneIf(nodesOf(units.filter((unit) => !isBlank(unit))));
  const isAlone = units.length <= 2 && (removed.length === 0 || added.length === 0);
  return isAlone && node && !node.otherwise && node.body.nodes.length > 0
    ? { node, body: bodiesOf(node).length - 2 }
    : undefined;
}

/** A text without the line break that ends the line of the tag before it. */
function dropTagLine([first, ...rest]: readonly Node[]): Node[] {
  const units = cutIntoUnits(first ? [first, ...rest] : []);
  return nodesOf(units[0]?.key === "\n" && units.length > 1 ? units.slice(1) : units);
}

export function showChange(change: NodeChange, file: string | undefined): Pick<Change, "kind" | "when" | "getRows"> {
  const { removed, added, isHead, above, around } = change;
  const [before, after] = [nodesOf(removed), nodesOf(added)];
  const last = above.at(-1);
  const isWholeElse = last?.node.type === "if" && isElse(last) && around.flat().length === 0;
  if (isHead) {
    const [old, fresh] = [before[0] as Node, after[0] as Node];
    const isElseIf = isWholeElse && fresh.type === "if" && findLoneIf(bodiesOf(last.node).at(-1) ?? []) !== undefined;
    return {
      kind: fresh.type === "if" ? "condition" : fresh.type === "for" ? "loop" : "logic",
      when: listConditions(above),
      getRows: () => showHeads(old, fresh, isElseIf ? "else " : ""),
    };
  }
  const branch = findWholeBranch(change);
  if (branch) {
    const body = (): Node[] => dropTagLine(bodiesOf(branch.node)[branch.body] ?? []);
    const getRows = (): Row[] => showInPlace(change, file, added.length > 0 ? [[], body()] : [body(), []]);
    return { kind: "text", when: listConditions([...above, branch]), getRows };
  }
  if (isWholeElse && before.length > 0 && after.length > 0 && (findLoneIf(before) || findLoneIf(after)))
    return {
      kind: "text",
      when: listConditions(above.slice(0, -1)),
      getRows: () => diffNodes(before, after, last.node),
    };
  if (
    last &&
    around.flat().length === 0 &&
    (before.length === 0 || after.length === 0) &&
    ![...removed, ...added].every(isBlank)
  )
    return {
      kind: "text",
      when: listConditions(above),
      getRows: () => diffNodes(dropTagLine(before), dropTagLine(after)),
    };
  const isLogic = [...removed, ...added].every(
    (unit) => isBlank(unit) || (unit.tag && bodiesOf(unit.tag).length === 0),
  );
  const kind = isLogic ? "logic" : "text";
  return { kind, when: listConditions(above), getRows: () => showInPlace(change, file) };
}
