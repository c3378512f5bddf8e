// An include whose name is worked out becomes a condition with a branch for each template that it could name.
import { type Expression, type LinkNode, linkKey, type Node, type NodeOf } from "../../model/template.js";
import { spellExpression } from "../../template/spell.js";
import { isString } from "../locate.js";
import { copyExpression } from "../rebuild.js";
import { isJoin, toConstant } from "./fold.js";
import { positionOf } from "./prints.js";

/** More templates than this stay apart, since each branch nests one level deeper. */
const MAX_BRANCHES = 100;
/** Nothing but a string is printed like this. */
const WORD = /^(?!(?:True|False|None|inf|nan|true|false|null|undefined|NaN|Infinity)$)[A-Za-z_][\w./-]*$/;

function listParts(whole: Expression): Expression[] {
  return whole.op === "operator" && (whole.name === "+" || isJoin(whole)) ? whole.args.flatMap(listParts) : [whole];
}

/** The text that a name starts and ends with, whatever the context. */
function findEnds(choice: Expression): [start: string, end: string] {
  const parts = listParts(choice);
  const textOf = (part: Expression | undefined): string => (part && isString(part) ? part.value : "");
  return parts.length > 1 ? [textOf(parts[0]), textOf(parts.at(-1))] : ["", ""];
}

/** Whether a link whose name is worked out could lead to the template that has this key in `links`. */
export function mayName(link: LinkNode, key: string): boolean {
  const [start, end] = link.choice ? findEnds(link.choice) : ["", ""];
  const prefix = linkKey(link, "");
  const name = key.slice(prefix.length);
  return !link.isRest && key.startsWith(prefix + start) && name[0] !== "#" && name.slice(start.length).endsWith(end);
}

/** A name such as `"tone/" ~ tone` is taken to mean no template but the files that fit it. A name that can be anything may. */
export function leadsNowhere({ isRest, choice }: LinkNode): boolean {
  return isRest === true && choice !== undefined && findEnds(choice).some(Boolean);
}

/** `tone == "warm"` where that says the same as `"tone/" ~ tone ~ ".j2" == "tone/warm.j2"`. */
function toTest(choice: Expression, name: string): Expression {
  const [start, end] = findEnds(choice);
  const inner = listParts(choice).slice(start ? 1 : 0, end ? -1 : undefined);
  const middle = name.slice(start.length, name.length - end.length);
  const isShort = inner.length === 1 && WORD.test(middle);
  const args = [
    copyExpression(isShort ? (inner[0] as Expression) : choice),
    toConstant(choice, isShort ? middle : name),
  ];
  return { ...positionOf(choice), op: "operator", name: "==", args };
}

function toCondition(node: Node, test: Expression, body: Node[], otherwise: Node[]): Node[] {
  const { line } = node;
  return [
    { ...positionOf(node), type: "if", test, body: { line, nodes: body }, otherwise: { line, nodes: otherwise } },
  ];
}

type Links = Readonly<Record<string, number>>;

const mayBeList = ({ op, args }: Expression): boolean =>
  op === "list" || (op !== "filter" && op !== "member" && args.some(mayBeList));

function branchOut(node: NodeOf<"include">, choice: Expression, links: Links): Node[] | undefined {
  const [test, yes, no] = choice.args;
  const include = (side: Expression): Node[] => {
    const link = { ...node, choice: side, target: spellExpression(side) };
    return followChoice(link, links) ?? [link];
  };
  if (choice.op === "choose" && test && yes && no) return toCondition(node, test, include(yes), include(no));
  // Of a list, the first that exists is taken.
  const keys = mayBeList(choice) ? [] : Object.keys(links).filter((key) => mayName(node, key));
  if (keys.length === 0 || keys.length > MAX_BRANCHES) return undefined;
  const names = keys.map((key) => key.slice(linkKey(node, "").length)).sort();
  return names.reduceRight<Node[]>(
    (otherwise, target) =>
      toCondition(node, toTest(choice, target), [{ ...node, target, choice: undefined }], otherwise),
    [{ ...node, isRest: true }],
  );
}

/** Links whose names are written out, in the place of one whose name is worked out. Without `links`, only a constant is followed. */
export function followChoice(node: LinkNode, links: Links | undefined): Node[] | undefined {
  const { choice } = node;
  if (!choice || node.isRest) return undefined;
  if (isString(choice)) return [{ ...node, target: choice.value, choice: undefined }];
  return node.type === "include" && links ? branchOut(node, choice, links) : undefined;
}
