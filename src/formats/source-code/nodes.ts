// The parts of a node, found in the same way in every language.
import type { Code, Kind } from "./tree.js";

export function findAbove(node: Code, ...kinds: Kind[]): Code | undefined {
  let outer = node.parent;
  while (outer && !kinds.includes(outer.kind)) outer = outer.parent;
  return outer;
}

export function holds(outer: Code | undefined, inner: Code): boolean {
  return outer !== undefined && outer.start <= inner.start && inner.end <= outer.end;
}

/** A name or a key without its quotes and sigils. */
export function bareName({ source }: Code): string {
  return source.replace(/^[a-z]?["'`]|["'`]$|^[$@:#&*]+|[:!?]$/g, "");
}

/** A longer chain of calls says nothing more about its last. */
const MAX_STEPS = 12;

function findPath(node: Code | undefined, steps: number): string[] {
  if (!node || steps === 0) return [];
  const inner = (child: Code): string[] => findPath(child, steps - 1);
  if (node.kind === "name") return [bareName(node)];
  if (node.kind === "member") return node.children.flatMap(inner);
  if (node.kind === "call" || node.kind === "decorator") return node.head.flatMap(inner);
  if (node.kind === "string" || node.kind === "record" || node.kind === "function") return [];
  const [first, key] = node.children;
  return node.kind === "index" && key?.kind === "string"
    ? [...findPath(first, steps - 1), bareName(key)]
    : findPath(first, steps - 1);
}

/** The names that lead to a value: `client.chat(x).send` gives `client`, `chat` and `send`. */
export function pathOf(node: Code): readonly string[] {
  node.path ??= findPath(node, MAX_STEPS);
  return node.path;
}

export const calleeOf = (call: Code): string => pathOf(call).at(-1) ?? "";

/** The `x` of `x.method()`. */
export function receiverOf(call: Code): Code | undefined {
  const [first, second] = call.head;
  if (second) return first;
  return first?.kind === "member" && first.children.length > 1 ? first.children[0] : undefined;
}

export function keyOf(pair: Code): string {
  const [key] = pair.children;
  if (!key) return "";
  return key.kind === "string" || key.children.length === 0 ? bareName(key) : (pathOf(key).at(-1) ?? "");
}

/** Keys as `system_prompt`, `systemPrompt` and `SystemPrompt` are all `systemprompt`. */
export const foldKey = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

const entries = new WeakMap<Code, Map<string, Code>>();

/** The values of a record, or a call's keyword arguments, by their folded keys. `{ a }` stands for `{ a: a }`. */
export function entriesOf(holder: Code): Map<string, Code> {
  let found = entries.get(holder);
  if (found) return found;
  found = new Map();
  for (const child of holder.children) {
    if (child.kind === "pair") found.set(foldKey(keyOf(child)), child.children.at(-1) as Code);
    else if (holder.kind === "record" && (child.kind === "name" || child.kind === "function"))
      found.set(foldKey(child.kind === "name" ? bareName(child) : (nameOf(child) ?? "")), child);
  }
  entries.set(holder, found);
  return found;
}

export function targetOf(assign: Code): Code | undefined {
  return (
    assign.field("name", "left", "pattern", "property") ?? assign.children.find(({ kind }) => kind !== "decorator")
  );
}

/** What stands between a node's first two children, such as `+` or `+=`. */
export function operatorOf({ children: [left, right], module }: Code): string {
  if (!left || !right) return "";
  return module.text.slice(left.end, right.start).replace(/(?:#|\/\/ ).*|\/\*.*?\*\/|[\s()\\]/g, "");
}

export const testOf = (node: Code): Code | undefined =>
  node.field("condition") ?? (node.kind === "choice" ? node.children[1] : undefined);

/** The name that a function or a class has itself. */
export function nameOf(definition: Code): string | undefined {
  const name = definition.field("name", "type");
  return name && (name.kind === "string" ? bareName(name) : pathOf(name).at(-1));
}

/** The source of a function or a class, up to its body. */
export function headerOf(definition: Code): string {
  const body = definition.field("body") ?? definition.children.at(-1);
  return definition.module.text.slice(definition.start, Math.min(body?.start ?? 0, definition.start + 2000));
}

/** The name of the class that a method belongs to. In Go, that is its receiver. */
export function classNameOf(method: Code): string | undefined {
  const receiver = method.field("receiver");
  if (receiver) return /(\w+)(?:\[.*\])?\s*\)$/.exec(receiver.source)?.[1];
  const outer = findAbove(method, "class", "function");
  return outer?.kind === "class" ? nameOf(outer) : undefined;
}

const isPreamble = ({ kind }: Code): boolean => kind === "decorator" || kind === "doc";

/** Some languages put them inside the definition, and others before it. */
export function decoratorsOf(definition: Code): Code[] {
  const siblings = definition.parent?.children ?? [];
  const at = siblings.indexOf(definition);
  const before = siblings.slice(siblings.findLastIndex((each, place) => place < at && !isPreamble(each)) + 1, at);
  return [...before, ...definition.children].filter(({ kind }) => kind === "decorator");
}

/** The definition that a decorator or a doc is about. */
export function subjectOf(node: Code): Code | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  if (parent.kind === "function" || parent.kind === "class" || parent.kind === "assign") return parent;
  if (node.kind === "doc" && node.type === "string") return parent.parent;
  return parent.children.find((each) => each.start > node.start && !isPreamble(each));
}

const ADDS =
  /^(?:append(?:line|text|format)?|push(?:_str)?|unshift|extend|insert|add(?:all|range)?|write(?:string|ln)?|fprint(?:f|ln)?)$/i;

/** The text or the list that a call adds its arguments to: `parts` in `parts.push(x)` and in `Fprintf(&parts, …)`. */
export function findBuilt(call: Code): Code | undefined {
  const callee = calleeOf(call);
  if (!ADDS.test(callee) || call.args.length === 0) return undefined;
  const receiver = receiverOf(call);
  const isFirstArgument = receiver === undefined ? /^write/.test(callee) : /^fprint/i.test(callee);
  let built = isFirstArgument ? call.args[0] : receiver;
  // A builder's calls may be chained.
  while (built?.kind === "call" || built?.kind === "operation")
    built = receiverOf(built) ?? (built.kind === "operation" ? built.children[0] : undefined);
  return built && !/^(?:std(?:out|err)|Stdout|Stderr|Console|out|err)$/.test(pathOf(built).at(-1) ?? "")
    ? built
    : undefined;
}
