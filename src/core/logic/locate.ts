// Flattening joins texts that were written in many places. This keeps track of where each character came from.
import { remember } from "../model/collections.js";
import { countNewlines } from "../model/rendered.js";
import type { Expression, Node, NodeOf, Position, Template } from "../model/template.js";
import { deriveFrom, originOf } from "./rebuild.js";

export interface Location {
  file?: string;
  line: number;
  /** In the source of the template that it was parsed from. */
  offset?: number;
}

/** A part of a text that was written in one piece. */
interface Stretch extends Location {
  /** Where it starts in the text. */
  at: number;
  flat?: boolean;
}

export type StringLiteral = Expression & { value: string };

/** By the origin of a text node or of a string. */
const stretches = new WeakMap<object, Stretch[]>();

export function isString(expression: Expression): expression is StringLiteral {
  return expression.op === "literal" && expression.name === "" && typeof expression.value === "string";
}

function stretchesOf(text: Position, isQuoted = false): Stretch[] {
  const { file, line, range, flat } = text;
  return stretches.get(originOf(text)) ?? [{ at: 0, file, line, offset: range?.[0], flat: flat || isQuoted }];
}

/** How many of some ascending numbers are below a bound. */
function countBelow<T>(items: readonly T[], bound: number, numberOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numberOf(items[middle] as T) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

const lineBreaks = new WeakMap<Node, number[]>();

/** A long text is located line by line, so its line breaks are found only once. */
function countLines(node: NodeOf<"text">, from: number, to: number): number {
  if (to - from < 200) return countNewlines(node.text, from, to);
  const breaks = remember(lineBreaks, node, () => Array.from(node.text.matchAll(/\n/g), ({ index }) => index));
  return countBelow(breaks, to, Number) - countBelow(breaks, from, Number);
}

/** Where one character of a text was written. For any other node, where it starts. */
export function locate(node: Node, offset = 0): Location {
  if (node.type !== "text") return { file: node.file, line: node.line, offset: node.range?.[0] };
  const all = stretchesOf(node);
  const { at, file, line, flat, offset: start } = all[countBelow(all, offset + 1, (each) => each.at) - 1] as Stretch;
  return {
    file,
    line: line + (flat ? 0 : countLines(node, at, offset)),
    offset: start === undefined ? undefined : start + offset - at,
  };
}

/** The offsets between two others at which a text goes on with a part that was written somewhere else. */
export function listSeams(node: NodeOf<"text">, from: number, to: number): number[] {
  const all = stretchesOf(node);
  const [first, end] = [from + 1, to].map((bound) => countBelow(all, bound, (each) => each.at));
  return all.slice(first, end).map(({ at }) => at);
}

/** An escape, or a quote that ends one of several adjacent strings together with the quote that opens the next. */
const BREAKS = {
  '"': /\\(?:x..|u.{4}|U.{8}|[0-7]{1,3}|.)|"\s*["']/gsy,
  "'": /\\(?:x..|u.{4}|U.{8}|[0-7]{1,3}|.)|'\s*["']/gsy,
};

/** A string's value and its source run in step, except at escapes and between adjacent strings. */
function cutString(
  { value, range, line: first }: StringLiteral,
  { source, file, flat }: Template,
): Stretch[] | undefined {
  const [start = 0, end = 0] = range ?? [];
  let quote = source[start];
  if (quote !== '"' && quote !== "'") return undefined;
  const found: Stretch[] = [];
  let [at, offset, line, isFresh] = [0, start + 1, first, true];
  while (offset < end - 1) {
    if (isFresh) found.push({ at, file, line, offset, flat: true });
    const pattern: RegExp = BREAKS[quote as keyof typeof BREAKS];
    pattern.lastIndex = offset;
    const written: string = pattern.exec(source)?.[0] ?? (source[offset] as string);
    if (written.length === 1) at++;
    // An unknown escape stays in the value as it is, and an escaped line break adds nothing.
    else if (written[0] === "\\")
      at += written[1] !== "\\" && value.startsWith(written, at) ? written.length : Number(written[1] !== "\n");
    else quote = written.at(-1);
    offset += written.length;
    isFresh = written.length > 1 || written === "\n";
    if (isFresh && !flat) line += countNewlines(written);
  }
  return found.length > 0 ? found : undefined;
}

/** Notes on a fresh copy which template it was parsed from, unless an earlier pass has. */
export function markSource<T extends Node | Expression>(copy: T, template: Template): T {
  if (copy.file !== undefined) return copy;
  const cut = "op" in copy && isString(copy) ? cutString(copy, template) : undefined;
  if (cut) stretches.set(originOf(copy), cut);
  return Object.assign(copy, { file: template.file, flat: template.flat });
}

/** A string as the text that it prints. */
export function toText(string: StringLiteral): NodeOf<"text"> {
  const { value: text, file, line, range } = string;
  const node = { type: "text", text, file, line, range, flat: true } as const;
  stretches.set(node, stretchesOf(string, true));
  return node;
}

const shift = (all: readonly Stretch[], by: number): Stretch[] => all.map((each) => ({ ...each, at: each.at + by }));

export function joinStrings(first: StringLiteral, second: StringLiteral): StringLiteral {
  if (first.value === "" || second.value === "") return first.value === "" ? second : first;
  const joined = deriveFrom(first, { value: first.value + second.value });
  stretches.set(joined, [...stretchesOf(first, true), ...shift(stretchesOf(second, true), first.value.length)]);
  return joined;
}

/** Makes each run of texts one node, and drops the empty ones. */
export function joinTexts(nodes: readonly Node[]): Node[] {
  const joined: Node[] = [];
  let parts: Stretch[] = [];
  for (const node of nodes) {
    if (node.type !== "text") joined.push(node);
    if (node.type !== "text" || node.text === "") continue;
    let last = joined.at(-1);
    if (last?.type !== "text") {
      [last, parts] = [deriveFrom(node, { text: "" }), []];
      stretches.set(last, parts);
      joined.push(last);
    }
    for (const part of shift(stretchesOf(node), last.text.length)) parts.push(part);
    last.text += node.text;
  }
  return joined;
}
