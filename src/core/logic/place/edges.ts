// A book trims the white space around each fragment and section, but never cuts a variable's value. So at either end of a text, a value and
// the same characters as plain text are two different things.
import { branchesIn, type Expression, firstPath, has, isLink, type Node, type NodeOf } from "../../model/template.js";

type Side = "start" | "end";
type Print = NodeOf<"print">;

/** The prints that may come first or last, each with those sides. */
export type Edges = Map<Print, Side[]>;

const reopens = (node: Node): boolean => node.type === "section" || node.type === "jump" || isLink(node);

/** `isOpen` says that nothing but white space may have been printed on this side. Returns whether that still holds after the nodes. */
function scan(nodes: readonly Node[], side: Side, wasOpen: boolean, edges: Edges): boolean {
  let isOpen = wasOpen;
  for (const node of side === "start" ? nodes : nodes.toReversed()) {
    if (node.type === "text") isOpen &&= node.text.trim() === "";
    else if (node.type === "print" && isOpen) edges.set(node, [...(edges.get(node) ?? []), side]);
    else if (node.type === "with") isOpen = scan(node.body.nodes, side, isOpen, edges);
    else if (node.type === "if")
      isOpen = [node.body, node.otherwise]
        .map((branch) => scan(branch?.nodes ?? [], side, isOpen, edges))
        .includes(true);
    else if (node.type !== "macro") {
      isOpen ||= has([node], reopens);
      for (const branch of branchesIn(node)) scan(branch.nodes, side, isOpen, edges);
    }
  }
  return isOpen;
}

export function findEdges(nodes: readonly Node[], sides: readonly Side[] = ["start", "end"]): Edges {
  const edges: Edges = new Map();
  for (const side of sides) scan(nodes, side, true, edges);
  return edges;
}

const isVariable = (value: Expression): boolean =>
  (value.op === "name" || value.op === "filter") && firstPath(value) !== undefined;

const isUntrimmed = ({ untrimmed, value }: Print): boolean => untrimmed === true || isVariable(value);

function endsInWord(nodes: readonly Node[], side: Side): boolean {
  const node = nodes.at(side === "start" ? 0 : -1);
  return !node || (node.type === "text" && /\S/.test(node.text.at(side === "start" ? 0 : -1) ?? ""));
}

/** What prints `value` in the place of `original`, and is trimmed as that was. `spread` is the value as text and conditions. */
export function printAtEdge(
  original: Print,
  value: Expression,
  spread: Node[] | undefined,
  sides: readonly Side[],
): Node[] | Print {
  const { line, file, range } = value;
  const print = { ...original, value, untrimmed: undefined };
  if (isUntrimmed(original)) {
    if (spread && sides.every((side) => endsInWord(spread, side))) return spread;
    const [first, second] = spread ?? [];
    const text: Expression = { op: "capture", name: "", args: [], nodes: spread, line, file, range };
    return {
      ...print,
      value: first?.type === "text" && !second ? text : value,
      untrimmed: !isVariable(value) || undefined,
    };
  }
  if (spread && ![...findEdges(spread, sides).keys()].some(isUntrimmed)) return spread;
  return isVariable(value)
    ? { ...print, value: { op: "capture", name: "", args: [], nodes: [print], line, file, range } }
    : print;
}
