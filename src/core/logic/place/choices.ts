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
const WORD = /^(?!(?:True|False|None|inf|nan)$)[A-Za-z_][\w./-]*$/;

function listParts(whole: Expression): Expression[] {
  return whole.op === "operator" && (whole.name === "+" || isJoin(whole)) ? whole.args.flatMap(listParts) : [whole];
}

/** The text that a name starts and ends with, whatever the context. */
function findEnds(choice: Expression): [start: string, end: string] {
  const parts = listParts(choice);
  const textOf = (part: Expression | undefined): string => (part && isString(part) ? part.value : "");
  return parts.length > 1 ? [textOf(parts[0]), textOf(parts.at(-1))] : ["", ""];
}

/** Whether a link whose name is worked out could lead to the template of this name. */
export function mayName({ choice, isRest }: LinkNode, name: string): boolean {
  const [start, end] = choice ? findEnds(choice) : ["", ""];
  return !isRest && !/^#\d+$/.test(name) && name.startsWith(start) && name.slice(start.length).endsWith(end);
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

function branchOut(
  node: NodeOf<"include">,
  choice: Expression,
  links: Readonly<Record<string, number>>,
): Node[] | undefined {
  const [test, yes, no] = choice.args;
  const include = (side: Expression): Node[] => {
    const link = { ...node, choice: side, target: spellExpression(side) };
    return followChoice(link, links) ?? [link];
  };
  if (choice.op === "choose" && test && yes && no) return toCondition(node, test, include(yes), include(no));
  if (!findEnds(choice).some(Boolean)) return undefined;
  const prefix = linkKey(node, "");
  const names = Object.keys(links)
    .flatMap((key) => (key.startsWith(prefix) ? key.slice(prefix.length) : []))
    .filter((name) => mayName(node, name));
  if (names.length === 0 || names.length > MAX_BRANCHES) return undefined;
  return names
    .sort()
    .reduceRight<Node[]>(
      (otherwise, target) =>
        toCondition(node, toTest(choice, target), [{ ...node, target, choice: undefined }], otherwise),
      [{ ...node, isRest: true }],
    );
}

/** Links whose names are written out, in the place of one whose name is worked out. Undefined if there are none. */
export function followChoice(node: LinkNode, links: Readonly<Record<string, number>>): Node[] | undefined {
  const { choice } = node;
  if (!choice || node.isRest) return undefined;
  if (isString(choice)) return [{ ...node, target: choice.value, choice: undefined }];
  return node.type === "include" ? branchOut(node, choice, links) : undefined;
}
