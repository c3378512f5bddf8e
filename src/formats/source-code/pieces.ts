// Puts the texts that have one name together, in the order in which they are written. Markers say what stands between them.
import type { Role } from "../../core/model/rendered.js";
import { findWritten, type Holder } from "./holders.js";
import { calleeOf, findAbove, holds, operatorOf, receiverOf, targetOf, testOf } from "./nodes.js";
import { type Segment, toPlaceholder } from "./segments.js";
import { fillFormat, spell, spellLiteral } from "./spell.js";
import type { Code } from "./tree.js";
import { listUses } from "./uses.js";

export interface Piece extends Pick<Holder, "label" | "variable"> {
  node: Code;
  segments: Segment[];
  /** Set if it is a message of its own. */
  role?: Role;
}

export interface Written {
  role?: Role;
  segments: Segment[];
}

const isAdding = (write: Code): boolean =>
  write.kind !== "assign" || /^[+.]=$/.test(operatorOf(write)) || targetOf(write)?.kind === "index";

/** As `Fprintf(&text, "%s", name)`, whose further arguments are a part of its first. */
const isFormatting = (write: Code): boolean =>
  write.kind === "call" && (/^(?:fprintf|appendformat)$/i.test(calleeOf(write)) || write.type === "macro_invocation");

/** The values that are put into a variable at one of its uses. A builder's calls may be chained. */
function listWrites(use: Code): { node: Code; write: Code }[] {
  const found: { node: Code; write: Code }[] = [];
  for (
    let write = findAbove(use, "assign", "call", "operation");
    write;
    write = findAbove(write, "assign", "call", "operation")
  ) {
    const outer = write;
    const values =
      outer.kind === "call"
        ? outer.args
        : /=|<</.test(outer.module.text.slice(use.end, outer.children.at(-1)?.start))
          ? outer.children.slice(-1)
          : [];
    const written = values.filter((value) => holds(findWritten(value, outer), use) && !holds(value, use));
    if (written.length === 0 && (outer.kind !== "operation" || outer.children.length > 1)) break;
    for (const node of isFormatting(outer) ? written.slice(0, 1) : written) found.push({ node, write: outer });
  }
  return found;
}

/** With all else that is added to a variable which is built in steps, so that the order of its parts shows. */
function withOtherWrites(pieces: readonly Piece[]): Piece[] {
  const variable = pieces.find((piece) => piece.variable)?.variable;
  const writes = variable ? listUses(variable.name, variable.scope).flatMap(listWrites) : [];
  if (!variable || !writes.some(({ write }) => isAdding(write))) return [...pieces];
  const isEmpty = ({ source }: Code): boolean => /^(?:\[\]|""|''|``|(?:new )?[\w.:<>[\]]+(?:\(\)|\{\}))$/.test(source);
  const formatting = writes.filter(({ write }) => isFormatting(write));
  const kept = pieces.filter(({ node }) => !formatting.some(({ write }) => holds(write, node)));
  const others = writes.filter(
    ({ node, write }) => (isAdding(write) || !isEmpty(node)) && !kept.some((piece) => holds(node, piece.node)),
  );
  return [
    ...kept,
    ...others.map(({ node, write }) => ({
      node,
      variable: { ...variable, write },
      segments: isFormatting(write) ? fillFormat(node, write.args.slice(write.args.indexOf(node) + 1)) : spell(node),
    })),
  ];
}

/** What a list of parts is joined with, if the code says so in a literal. */
function findSeparator({ name, scope }: Required<Piece>["variable"]): string | undefined {
  for (const use of listUses(name, scope)) {
    for (
      let call = findAbove(use, "call");
      call && /^(?:join\w*|implode|filter)$/i.test(calleeOf(call));
      call = findAbove(call, "call")
    ) {
      const literal = [receiverOf(call), ...call.args].find((each) => each?.kind === "string");
      if (literal)
        return spellLiteral(literal)
          .map(({ text }) => text)
          .join("");
    }
  }
  return undefined;
}

/** The arms and loops that a piece is in and that some other piece is not, the outermost first. */
function listConditions(node: Code, all: readonly Piece[]): { place: Code; words: string }[] {
  const [first, last] = [all[0]?.node ?? node, all.at(-1)?.node ?? node];
  const found: { place: Code; words: string }[] = [];
  for (
    let inner = node, outer = node.parent;
    outer && !(holds(inner, first) && holds(inner, last));
    inner = outer, outer = outer.parent
  ) {
    const test = outer.kind === "if" || outer.kind === "arm" ? testOf(outer) : undefined;
    const head = outer.module.text.slice(outer.start, inner.start).replace(/[\s:{]+$/, "");
    const isLater = inner.kind === "arm" || outer.field("alternative") === inner;
    if (outer.kind === "loop") found.unshift({ place: outer, words: head });
    else if (test && outer.kind === "if" && !isLater)
      found.unshift({ place: inner, words: `${outer.type.startsWith("unless") ? "unless" : "if"} ${test.source}` });
    else if (outer.kind === "arm" && inner.kind !== "if") {
      const body =
        outer.children.find((child) => child !== test && child !== outer.field("value", "pattern", "parameter")) ??
        inner;
      found.unshift({
        place: outer,
        words: outer.module.text.slice(outer.start, body.start).replace(/[\s:{=>-]+$/, ""),
      });
    } else if (test && inner.kind !== "arm" && inner.kind !== "if") found.unshift({ place: inner, words: "else" });
  }
  return found;
}

/** Each piece that has a role starts a message. `showsConditions` is off for texts that are alternatives, such as a tool's results. */
export function joinPieces(own: readonly Piece[], showsConditions: boolean): Written[] {
  const pieces = withOtherWrites(own).sort((a, b) => a.node.start - b.node.start);
  const variable = pieces.find((piece) => piece.variable)?.variable;
  const separator = (variable && findSeparator(variable)) ?? "\n";
  const messages: Written[] = [];
  let open: ReturnType<typeof listConditions> = [];
  let segments: Segment[] = [];
  const add = (text: string): void => void segments.push({ line: segments.at(-1)?.line ?? 1, text });
  const startLine = (): void => void (segments.length > 0 && !segments.at(-1)?.text?.endsWith("\n") && add("\n"));
  const close = (kept: number): void => {
    for (; open.length > kept; open.pop()) segments.push(toPlaceholder("end", segments.at(-1)?.line ?? 1));
  };
  for (const [at, piece] of pieces.entries()) {
    const conditions = showsConditions ? listConditions(piece.node, pieces) : [];
    const shared = open.findIndex(({ place }, depth) => conditions[depth]?.place !== place);
    const opens = at === 0 || (piece.role !== undefined && pieces[at - 1]?.role !== undefined);
    // The next arm of one `if` ends the arm before it.
    if (!opens && shared === open.length - 1 && /^(?:else|elif|elsif)\b/.test(conditions[shared]?.words ?? ""))
      open.pop();
    close(opens ? 0 : shared < 0 ? open.length : shared);
    if (opens) {
      segments = [];
      messages.push({ role: piece.role, segments });
    }
    const { line } = piece.node;
    // Inside Kotlin's `buildString`, a bare `append` adds to the text.
    const call = piece.node.parent;
    const write =
      piece.variable?.write ??
      (call?.kind === "call" &&
      /^append/.test(calleeOf(call)) &&
      !receiverOf(call) &&
      call.module.language.joinsOnAppend
        ? call
        : undefined);
    const isAdded = write !== undefined && isAdding(write);
    const isInList = piece.node.parent?.kind === "list" && piece.node.parent === pieces[at - 1]?.node.parent;
    if (!opens && isAdded) {
      const callee = write.kind === "call" ? calleeOf(write) : "";
      if (/^(?:append|push|extend|add|unshift|insert)$/.test(callee) && write.module.language.joinsOnAppend !== true)
        add(separator);
    } else if (!opens) {
      startLine();
      const isPlain =
        isInList || piece.label !== undefined || piece.node.kind === "doc" || conditions.length > open.length;
      if (!isPlain) segments.push(toPlaceholder("or", line), { line, text: "\n" });
    }
    for (const condition of conditions.slice(open.length))
      segments.push(toPlaceholder(condition.words, condition.place.line));
    open = conditions;
    if (piece.label !== undefined && piece.label !== pieces[at - 1]?.label)
      segments.push(toPlaceholder(`${piece.label}:`, line), { line, text: " " });
    for (const segment of piece.segments) segments.push(segment);
    if (write?.kind === "call" && /(?:ln|line)$/i.test(calleeOf(write))) add("\n");
  }
  close(0);
  return messages;
}
