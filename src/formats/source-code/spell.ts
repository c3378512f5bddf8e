// Turns an expression that makes a text into its literal pieces, with placeholders between.
import { own } from "../../core/model/collections.js";
import { calleeOf, findAbove, holds, keyOf, operatorOf, receiverOf, testOf } from "./nodes.js";
import {
  dedent,
  dropBlankEnds,
  dropMargin,
  replaceInText,
  type Segment,
  toPlaceholder,
  trim,
  trimEnd,
  trimStart,
} from "./segments.js";
import type { Code } from "./tree.js";

type Shape = (segments: Segment[]) => Segment[];

const same: Shape = (segments) => segments;
const indoc: Shape = (segments) => dedent(segments).slice(Number(segments[0]?.text === "\n"));
const cleanDoc: Shape = (segments) => trim(dedent(segments, true));

/** The calls that take one text and give it back in another shape, by their names in lower case. */
const SHAPES: Record<string, Shape> = {
  ...Object.fromEntries(
    "tostring to_string to_s into to_owned as_str string str freeze raw".split(" ").map((name) => [name, same]),
  ),
  strip: trim,
  trim,
  trimspace: trim,
  lstrip: trimStart,
  trimstart: trimStart,
  rstrip: trimEnd,
  trimend: trimEnd,
  dedent,
  cleandoc: cleanDoc,
  outdent: cleanDoc,
  stripindent: cleanDoc,
  trimindent: (segments) => dropBlankEnds(dedent(segments)),
  trimmargin: (segments) => dropBlankEnds(dropMargin(segments)),
  indoc,
};

const FORMATS = /^(?:format|formatted|formatdoc|sprintf)$/i;
const BRACES = /\{\{|\}\}|\{([\w.[\]]*)((?:[!:][^{}\n]*)?)\}/g;
const PERCENTS = /%%|%(?:\((\w+)\)|<(\w+)>|(\d+)\$)?([-+#0]*\d*(?:\.\d+)?[a-zA-Z])/g;
const DEFAULTS = ["||", "??", "?:", "or", "&&", "and"];

function isJoining(node: Code): boolean {
  const operator = operatorOf(node);
  const isSideBySide = operator === "" && node.children.length > 1;
  return node.kind === "operation" && (isSideBySide || (node.module.language.joiners ?? ["+"]).includes(operator));
}

/** Whether a literal, as it is written, has more than a name in it. A heredoc's words are elsewhere. */
export function hasWordsIn(source: string): boolean {
  const start = source.slice(0, 2000).replace(/^[a-z@$]{0,3}(?=["'`])/i, "");
  return (/\s|\\n/.test(start) && /\p{L}/u.test(start.replaceAll("\\n", ""))) || /[\u0e00-\uffff]{2}|^<</.test(start);
}

/** Whether there are words in a string at or below this node. */
function hasWords(node: Code): boolean {
  if (node.kind === "string") return hasWordsIn(node.source);
  return /["'`]|<</.test(node.source) && node.children.some(hasWords);
}

/** The text that a call such as `dedent(text)` or `text.trim()` works on, and its other arguments. */
function splitSubject(call: Code): [subject: Code | undefined, rest: Code[]] {
  const receiver = receiverOf(call);
  const isModule = receiver === undefined || receiver.kind === "name" || receiver.kind === "member";
  return isModule ? [call.args[0], call.args.slice(1)] : [receiver, call.args];
}

function findShape(call: Code): Shape | undefined {
  const name = calleeOf(call).toLowerCase();
  if (splitSubject(call)[1].length > 0) return undefined;
  if (name === "dedent" && call.module.language.dedentTrims) return cleanDoc;
  return name === "from" && receiverOf(call)?.source === "String" ? same : own(SHAPES, name);
}

/** The items and the separator of a join, in any of its spellings, if both are written out. */
function splitJoin(call: Code): { items: Code[]; separator: Code } | undefined {
  if (!/^(?:join|joinToString|implode)$/i.test(calleeOf(call))) return undefined;
  const operands = [receiverOf(call) ?? [], call.args].flat().map(skipFilter);
  const [list, separator] = [operands.find(isList), operands.find(({ kind }) => kind === "string")];
  return list && separator && { items: itemsOf(list), separator };
}

function skipFilter(node: Code): Code {
  return node.kind === "call" && /^(?:filter|compact)$/.test(calleeOf(node)) ? (receiverOf(node) ?? node) : node;
}

function itemsOf(list: Code): Code[] {
  const [body] = list.kind === "call" ? list.args : [];
  return list.kind !== "call" ? list.children : body?.kind === "record" ? body.children : list.args;
}

function isList(node: Code): boolean {
  if (node.kind === "call") return /^(?:listOf|vec)$/.test(calleeOf(node)) || node.source.startsWith("[]string{");
  const isPlain =
    node.kind === "list" || (node.kind === "record" && node.children.every(({ kind }) => kind !== "pair"));
  return isPlain && !/comprehension|generator|spread|splat|token_tree|expression_list/.test(node.type);
}

/** A list of lines, as opposed to one of messages or a role with its text. */
function isListOfLines(node: Code): boolean {
  const items = isList(node) && !node.type.startsWith("tuple") ? itemsOf(node) : [];
  const isOther = ({ kind, source }: Code): boolean =>
    kind === "record" || kind === "list" || /^.(?:system|user|human|assistant|ai).$/.test(source);
  return items.filter(({ kind }) => kind === "string").length * 2 > Math.max(items.length, 2) && !items.some(isOther);
}

/** The node around `inner` that is still the same text, if there is one. */
function findWider(inner: Code): Code | undefined {
  const outer = inner.parent;
  if (!outer) return undefined;
  if (outer.kind === "operation") {
    const operator = operatorOf(outer);
    return isJoining(outer) || operator === "%" || DEFAULTS.includes(operator) ? outer : undefined;
  }
  if (outer.kind === "choice") return testOf(outer) === inner ? undefined : outer;
  const call = outer.kind === "member" || outer.kind === "record" ? outer.parent : outer;
  if (call?.kind === "call") {
    const isShaping = findShape(call) ?? splitJoin(call) ?? FORMATS.test(calleeOf(call));
    const isEdited =
      holds(receiverOf(call), inner) && /^(?:replace|replaceAll|gsub|filter|compact)$/i.test(calleeOf(call));
    if (isShaping || isEdited || isListOfLines(call)) return call;
  }
  const above = outer.parent?.kind === "member" ? outer.parent.parent : outer.parent;
  const isJoined =
    isList(outer) && above?.kind === "call" && /^(?:join|joinToString|implode|filter)$/i.test(calleeOf(above));
  return isJoined || isListOfLines(outer) ? outer : undefined;
}

/** The whole text that a literal is a piece of. */
export function widen(literal: Code): Code {
  if (literal.kind === "doc") return literal;
  for (let node = literal; ; ) {
    const wider = findWider(node) ?? findAbove(node, "string");
    if (!wider) return node;
    node = wider;
  }
}

export function spellLiteral(node: Code): Segment[] {
  const { module } = node;
  return module.language.readString(node).flatMap((part) => {
    const line = module.lineAt(part.at);
    if ("text" in part) return { line, text: part.text };
    return part.code && (part.code.kind === "string" || hasWords(part.code))
      ? spell(part.code)
      : toPlaceholder(part.source, line);
  });
}

/** A long chain of `+` nests to the left, so it is not walked by recursion. */
function listOperands(chain: Code): Code[] {
  const operands: Code[][] = [];
  let node = chain;
  for (; isJoining(node); node = node.children[0] as Code) operands.push(node.children.slice(1));
  return [node, ...operands.reverse().flat()];
}

interface Value {
  key?: string;
  source: string;
  code?: Code;
}

/** The arguments of a macro are bare tokens, so they are told apart by the commas between them. */
function listValues(args: readonly Code[]): Value[] {
  const [first] = args;
  if (first?.parent?.type === "macro_invocation") {
    const { text } = first.module;
    const starts = args.filter((each, at) => at === 0 || text.slice(args[at - 1]?.end, each.start).includes(","));
    return starts.map((each, at) => {
      const written = text
        .slice(each.start, starts[at + 1]?.start ?? (first.parent as Code).end - 1)
        .replace(/,[\s&]*$/, "");
      const [, key, source = ""] = /^(?:(\w+)\s*=(?!=))?\s*(.*)$/s.exec(written) ?? [];
      return { key, source, code: source.trim() === each.source ? each : undefined };
    });
  }
  return args
    .flatMap((each) => (each.kind === "record" || each.type === "tuple" ? each.children : each))
    .map((each) => {
      const code = each.kind === "pair" ? (each.children.at(-1) as Code) : each;
      return { key: each.kind === "pair" ? keyOf(each) : undefined, source: code.source, code };
    });
}

/** Puts the arguments of a format call in their places. The format is the language's usual one, unless `pattern` is given. */
export function fillFormat(template: Code, args: readonly Code[], given?: RegExp): Segment[] {
  const pattern = given ?? (template.module.language.formatsWithBraces ? BRACES : PERCENTS);
  const values = listValues(args);
  const placed = values.filter(({ key }) => key === undefined);
  let next = 0;
  return replaceInText(spell(template), pattern, (match, line) => {
    const [written] = match;
    if (/^(?:\{\{|\}\}|%%|%n)$/.test(written)) return [{ line, text: written === "%n" ? "\n" : written.slice(1) }];
    const key = pattern === BRACES ? match[1] : (match[1] ?? match[2] ?? (match[3] && String(Number(match[3]) - 1)));
    const value = !key
      ? placed[next++]
      : /^\d+$/.test(key)
        ? placed[Number(key)]
        : values.find((each) => each.key === key);
    const format = pattern === BRACES ? match[2] : /^[sdv]$/.test(match[4] ?? "") ? "" : `:${match[4]}`;
    if (value?.code && format === "")
      return spell(value.code).map((each) => (each.text === undefined ? { ...each, line } : each));
    return [toPlaceholder(`${value?.source.trim() ?? (key || written)}${format}`, line)];
  });
}

function spellCall(call: Code): Segment[] | undefined {
  const [subject, rest] = splitSubject(call);
  const name = calleeOf(call);
  if (subject && FORMATS.test(name) && (subject.kind === "string" || hasWords(subject))) {
    const filled = fillFormat(subject, rest);
    return name === "formatdoc" ? indoc(filled) : filled;
  }
  const joined = splitJoin(call);
  if (joined) return joinTexts(joined.items.map(spell), spellLiteral(joined.separator));
  return subject && (subject.kind === "string" || hasWords(subject)) ? findShape(call)?.(spell(subject)) : undefined;
}

function joinTexts(texts: readonly Segment[][], separator: readonly Segment[]): Segment[] {
  let line = separator[0]?.line ?? 1;
  return texts.flatMap((text, at) => {
    const gap = at > 0 ? separator.map((each) => ({ ...each, line })) : [];
    line = text.at(-1)?.line ?? line;
    return [...gap, ...text];
  });
}

function spellChoice(choice: Code): Segment[] {
  const test = testOf(choice);
  const [first = [], second = []] = choice.children.filter((child) => child !== test).map(spell);
  const mark = (words: string, beside: Segment | undefined): Segment =>
    toPlaceholder(words, beside?.line ?? choice.line);
  const otherwise = second.length > 0 ? [mark("else", second[0]), ...second] : [];
  return [mark(`if ${test?.source}`, first[0]), ...first, ...otherwise, mark("end if", second.at(-1) ?? first.at(-1))];
}

/** Any other expression: the words in it are text, and the code around them is placeholders. */
function spellAround(node: Code): Segment[] {
  const { text } = node.module;
  const listTexts = (each: Code): Code[] => {
    if (!hasWords(each)) return [];
    const isText = each.kind === "string" || each.kind === "choice" || isJoining(each);
    return each !== node && isText ? [each] : each.children.flatMap(listTexts);
  };
  let next = node.start;
  const upTo = (end: number): Segment[] => {
    const code = toPlaceholder(text.slice(next, end), node.module.lineAt(next));
    return code.source === "" ? [] : [code];
  };
  const segments = listTexts(node).flatMap((each) => {
    const before = upTo(each.start);
    next = each.end;
    return [...before, ...spell(each)];
  });
  return [...segments, ...upTo(node.end)];
}

export function spell(node: Code): Segment[] {
  if (node.kind === "doc") return cleanDoc(spellLiteral(node));
  if (node.kind === "string") return spellLiteral(node);
  if (node.kind === "choice" && hasWords(node)) return spellChoice(node);
  if (isJoining(node) && /["'`]|<</.test(node.source)) return listOperands(node).flatMap(spell);
  if (isListOfLines(node)) return joinTexts(itemsOf(node).map(spell), [{ line: node.line, text: "\n" }]);
  const [left, right] = node.children;
  if (left && right && node.kind === "operation" && operatorOf(node) === "%" && hasWords(left))
    return fillFormat(left, [right], PERCENTS);
  return (node.kind === "call" ? spellCall(node) : undefined) ?? spellAround(node);
}
