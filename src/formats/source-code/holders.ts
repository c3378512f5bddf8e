import type { Flow } from "./evidence/flow.js";
import { passesOn } from "./evidence/names.js";
import { definesTool, findToolName, marksTool } from "./evidence/tools.js";
import {
  calleeOf,
  classNameOf,
  decoratorsOf,
  findAbove,
  findBuilt,
  foldKey,
  holds,
  keyOf,
  nameOf,
  operatorOf,
  pathOf,
  subjectOf,
  targetOf,
} from "./nodes.js";
import type { Code } from "./tree.js";
import { listUses } from "./uses.js";

export interface Holder {
  name: string;
  /** Which part of a tool or a schema it describes. */
  label?: string;
  /** The variable that it is put or added into directly, and the statement that does so. */
  variable?: { name: string; scope: Code; write: Code };
}

/** Keys that say nothing about which text this is. */
const PLAIN_KEY =
  /^(?:contents?|text|parts|messages?|msg|error|output|results?|llmcontent|extractedcontent|status|note|reason|data|value)$/;
const SCHEMA_PART = /^(?:desc(?:ription)?|properties|parameters|(?:input|args)?schema|inputs|function|items|anyof)$/;
const SELF = /^(?:self|this|cls)$/;

/** The variable that a statement writes to, if `inner` is what it writes. */
export function findWritten(inner: Code, outer: Code): Code | undefined {
  if (outer.kind === "call") return outer.args.includes(inner) ? findBuilt(outer) : undefined;
  const isAppending = outer.kind === "operation" && operatorOf(outer) === "<<";
  const target = outer.kind === "assign" ? targetOf(outer) : isAppending ? outer.children[0] : undefined;
  return holds(target, inner) ? undefined : target;
}

/** A call whose result is still the same text. */
const SHAPING = /^(?:(?:join|trim|redact|saniti[sz]e|truncate)\w*|filter|l?r?strip|(?:to_?)?string|dedent|ok)$/i;

/** Whether a function gives back this variable, perhaps joined or trimmed, or through up to `hops` others. */
function isReturned(name: string, scope: Code, hops = 2): boolean {
  return listUses(name, scope).some((use) => {
    let node = use;
    const isShaping = (outer: Code): boolean =>
      outer.kind === "member" || (outer.kind === "call" && SHAPING.test(calleeOf(outer)));
    while (node.parent && isShaping(node.parent)) node = node.parent;
    const written = node.parent?.kind === "assign" && findWritten(node, node.parent);
    const [next, member] = written ? pathOf(written) : [];
    if (next !== undefined)
      return member === undefined && next !== name && hops > 0 && isReturned(next, scope, hops - 1);
    const isLast =
      node.module.language.returnsLast && node.parent?.parent === scope && node.parent.children.at(-1) === node;
    return (node.parent?.kind === "return" && findAbove(node, "function") === scope) || isLast;
  });
}

/** `isDescription` says that the text describes a tool or a field. It is then a part of its tool or its schema. */
export function findHolder(text: Code, flow: Flow, isDescription: boolean): Holder {
  // From the inside out.
  let names: string[] = [];
  let label: string[] | undefined;
  let variable: Holder["variable"];
  let callee: string | undefined;
  let [isPlaced, isInside] = [false, true];
  const takeLabel = (): void => {
    if (isDescription && !label) [label, names] = [names.filter((name) => !SCHEMA_PART.test(foldKey(name))), []];
  };
  const first = text.kind === "doc" ? subjectOf(text) : text.parent;
  for (let inner = text, outer = first; outer; ) {
    const written = text.kind === "doc" && outer.kind === "assign" ? targetOf(outer) : findWritten(inner, outer);
    const scope = findAbove(outer, "function", "class");
    if (outer.kind === "pair") {
      const key = keyOf(outer);
      if (key !== "" && (isDescription || !isInside || !PLAIN_KEY.test(foldKey(key)))) names.push(key);
    } else if (written) {
      const path = pathOf(written);
      const [name = ""] = path.slice(-1);
      const isLocal = scope?.kind === "function" && path.length === 1;
      if (inner === text && !isDescription) variable = { name, scope: scope ?? text.module.root, write: outer };
      if (scope?.kind !== "class" && outer.parent?.kind !== "parameters") takeLabel();
      if (!(isInside && isLocal && isReturned(name, scope)))
        names.push(
          ...path
            .filter((each) => !SELF.test(each))
            .slice(-2)
            .reverse(),
        );
      isPlaced = true;
      // A field belongs to its class, whichever method sets it.
      if (SELF.test(path[0] ?? "") && scope?.kind === "function") outer = scope;
    } else if (outer.kind === "function" || outer.kind === "class") {
      const name = nameOf(outer);
      if (name !== undefined) takeLabel();
      if (isInside && names.length === 0 && !isDescription) {
        if (!isPlaced && callee) names.push(callee);
        else if (decoratorsOf(outer).some(marksTool) || (name && hasDoc(outer) && flow.isHandler(outer)))
          names.push("result");
      }
      if (name !== undefined) names.push(name, ...(outer.field("receiver") ? [classNameOf(outer) ?? ""] : []));
      isInside &&= name === undefined && !flow.isHandler(outer);
      if (name === undefined && !isInside && outer.parent?.kind === "call") names.push("result");
      isPlaced ||= !isInside;
    } else if ((outer.kind === "record" || outer.kind === "call") && definesTool(outer)) {
      takeLabel();
      const name = findToolName(outer);
      const holder = outer.parent?.kind === "call" && outer.kind === "record" ? outer.parent.parent : outer.parent;
      if (name && holder?.kind !== "assign" && !names.includes(name)) names.push(name);
    } else if (outer.kind === "return") isPlaced = true;
    else if (outer.kind === "call" && isInside && outer.args.includes(inner) && !passesOn(calleeOf(outer)))
      callee = calleeOf(outer);
    inner = outer;
    outer = outer.kind === "decorator" ? subjectOf(outer) : outer.parent;
  }
  const path = names.filter((name, at) => name !== "" && name !== names[at + 1] && name !== "function").reverse();
  // These mean something in a pattern, a path or a prompt's name.
  const name = (path.join(".") || callee || "default").replace(/[^\p{L}\p{N}_.$@-]+/gu, "_");
  return { name: name.normalize("NFC"), label: label?.toReversed().join(".") || undefined, variable };
}

function hasDoc(definition: Code): boolean {
  return definition.children.at(-1)?.children[0]?.kind === "doc";
}
