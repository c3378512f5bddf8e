// Tells which old block and which new one are the same block, edited.
import { spellHead, spellNodes } from "../../../analysis/outline/nodes.js";
import type { Expression, Node, NodeOf } from "../../../core/model/template.js";
import { measureOverlap } from "../../text/words.js";
import type { Sides } from "../result.js";
import { findLoneIf } from "./lines.js";
import { bodiesOf, type Unit } from "./units.js";

export type Pair = Sides<Node>;

/** How many blocks ahead the old form of a new one is looked for. */
const LOOK_AHEAD = 30;
/** The share of their words that two blocks with different heads must have in common. */
const ALIKE = 0.6;

/**
 * An outline writes nested conditions as `a and b`, and turns `if not a … else` round. An edit beside such a condition can end that, so this
 * writes `node` as `other` is written, where that is the same logic.
 */
function rewriteLike(node: Node, other: Node): Node | undefined {
  if (node.type !== "if" || other.type !== "if" || node.otherwise || node.test.op !== "operator") return undefined;
  const [left, right] = node.test.args as [Expression, Expression?];
  if (node.test.name === "not" && other.otherwise && spellHead({ ...node, test: left }) === spellHead(other))
    return { ...node, test: left, body: { ...node.body, nodes: [] }, otherwise: node.body };
  if (node.test.name !== "and" || !right) return undefined;
  const inner = { ...node, test: right };
  const outer = { ...node, test: left, body: { ...node.body, nodes: [inner] } };
  if (spellHead(outer) !== spellHead(other)) return rewriteLike(outer, other);
  return other.body.nodes.some((each) => spellHead(each) === spellHead(inner)) ? outer : undefined;
}

/** Whether the head of one `if` is that of an `else if` of the other. Then a branch came, went or moved, and no condition was edited. */
function isLaterBranch(node: Node, other: Node): boolean {
  const next = other.type === "if" ? findLoneIf((other as NodeOf<"if">).otherwise?.nodes ?? []) : undefined;
  return next !== undefined && (spellHead(next) === spellHead(node) || isLaterBranch(node, next));
}

function matchHeads(before: Node, after: Node): Pair | undefined {
  if (spellHead(before) === spellHead(after)) return { before, after };
  const [old, fresh] = [rewriteLike(before, after), rewriteLike(after, before)];
  return old || fresh ? { before: old ?? before, after: old ? after : (fresh as Node) } : undefined;
}

function measureLikeness(before: Node, after: Node): number {
  const [old = "", fresh = ""] = [before, after].map((node) => spellNodes(bodiesOf(node).flat()));
  return old === fresh
    ? 1
    : measureOverlap(old, fresh) *
        Math.min(1, (2 * Math.min(old.length, fresh.length)) / Math.max(old.length, fresh.length));
}

/** The edited blocks, with their places in `removed` and in `added`. */
export function pairBlocks(removed: readonly Unit[], added: readonly Unit[]): [number, number, Pair][] {
  const listBlocks = (units: readonly Unit[]): { at: number; node: Node }[] =>
    units.flatMap(({ tag }, at) => (tag && bodiesOf(tag).length > 0 ? { at, node: tag } : []));
  const [olds, news] = [listBlocks(removed), listBlocks(added)];
  const pairs: [number, number, Pair][] = [];
  let next = 0;
  for (const [place, { at, node }] of news.entries()) {
    const ahead = news.slice(place + 1, place + LOOK_AHEAD);
    const candidates = olds
      .slice(next, next + LOOK_AHEAD)
      .filter((old) => old.node.type === node.type && bodiesOf(old.node).length === bodiesOf(node).length);
    const isEdited = (old: Node): boolean =>
      !isLaterBranch(old, node) &&
      !isLaterBranch(node, old) &&
      !ahead.some((later) => spellHead(later.node) === spellHead(old)) &&
      measureLikeness(old, node) >= ALIKE;
    const found = candidates.find((old) => matchHeads(old.node, node)) ?? candidates.find((old) => isEdited(old.node));
    if (!found) continue;
    pairs.push([found.at, at, matchHeads(found.node, node) ?? { before: found.node, after: node }]);
    next = olds.indexOf(found, next) + 1;
  }
  return pairs;
}
