// Reads one parsed file into plain data: each piece of prose with its place, the symbols that hold them, and the files that it loads.
import { groupBy } from "../../core/model/collections.js";
import { Judge, type Load } from "./evidence/judge.js";
import { aside, type Sent, sent, type Verdict } from "./evidence/verdict.js";
import { countWords, isProse } from "./evidence/wording.js";
import { findHolder, type Holder } from "./holders.js";
import { findLoad, listEmbedded, mayNameFile } from "./loads.js";
import { joinPieces, type Written } from "./pieces.js";
import { type Segment, wordsOf } from "./segments.js";
import { hasWordsIn, spell, spellLiteral, widen } from "./spell.js";
import type { Code, Module } from "./tree.js";

/** One piece of prose. */
export interface Prose {
  segments: Segment[];
  verdict: Verdict;
  /** The symbol that holds it. A comment has none. */
  symbol?: string;
}

/** The texts that have one name. */
export interface TextSymbol {
  name: string;
  line: number;
  /** Set if it is taken to be a prompt. */
  sent?: Sent;
  messages: Written[];
}

export interface Scan {
  prose: Prose[];
  symbols: TextSymbol[];
  loads: Load[];
}

interface Found {
  node: Code;
  segments: Segment[];
  verdict?: Verdict;
  holder: Holder;
}

/** A string of one word, or of none, is looked at only after such a name. */
const TELLING =
  /(?:prompt|instruction|content|system|description|message|input)\w*["']?\s*(?:[:=(,]|\+=|=>|:=)\s*[(f]?$|\breturn\s+f?$/i;
const MARKER = /\bpromptbook: *(prompt|ignore)\b/;

type Range = { start: number; end: number };

/** The definition that a comment stands above or beside. */
function findMarked(module: Module, { start, end }: Range): Range {
  const { text } = module;
  const lineStart = text.lastIndexOf("\n", start) + 1;
  const isBeside = text.slice(lineStart, start).trim() !== "";
  const skipped = /(?:\s|(?:#|\/\/|@).*)*/y;
  skipped.lastIndex = isBeside ? lineStart : end;
  skipped.test(text);
  const at = skipped.lastIndex;
  let node = module.locate(at, at + 1);
  // A keyword may belong to no node of ours.
  if (!node.parent || node.kind === "block") node = node.children.find((each) => each.end > at) ?? node;
  while (node.parent?.parent && node.parent.kind !== "block" && node.parent.start >= Math.min(at, node.start))
    node = node.parent;
  return { start: Math.min(node.start, isBeside ? lineStart : end), end: node.end };
}

function toSymbol(name: string, texts: readonly Found[]): TextSymbol {
  const sent = texts.map(({ verdict }) => verdict).find((verdict) => verdict?.place === "prompt");
  const kept = sent ? texts.filter(({ verdict }) => verdict?.place !== "aside") : texts;
  for (const text of sent ? kept : []) if (text.verdict?.place !== "prompt") text.verdict = sent;
  const pieces = kept.map(({ node, segments, holder, verdict }) => ({
    node,
    segments,
    ...holder,
    role:
      verdict?.place === "prompt" && verdict.use === "a message" && !holder.variable
        ? (verdict.role ?? "user")
        : undefined,
  }));
  return { name, line: (kept[0] as Found).node.line, sent, messages: joinPieces(pieces, sent?.use === "instructions") };
}

/** Such a text is no part of a prompt, even in a definition that holds one. */
const isNeverSent = (verdict: Verdict | undefined): boolean =>
  verdict?.place === "aside" && /^(?:docs|a log|an exception)$/.test(verdict.reason);

/** `marker` is what a comment says of its definition. */
function judgeText(judge: Judge, node: Code, segments: readonly Segment[], marker?: string): Verdict | undefined {
  if (marker === "ignore") return aside("marked to be ignored");
  const words = wordsOf(segments);
  const judged = judge.judge(node, words);
  if (marker === "prompt" && judged?.place !== "prompt" && !isNeverSent(judged))
    return sent("instructions", "a comment says so");
  // One word, or none, is a prompt only as a message, or with placeholders beside it.
  const hasLetter = /\p{L}/u.test(words);
  const isMessage =
    judged?.place === "prompt" &&
    (judged.use === "a message"
      ? hasLetter
      : segments.length > 1 && (judged.isByName || (hasLetter && judged.use === "instructions")));
  return countWords(words) >= 2 || isMessage || marker ? judged : aside("a name or a pattern");
}

/** How much of a file is wanted: its prompts, also all its other prose, or a symbol for every string however short. */
export type Extent = "prompts" | "prose" | "strings";

export function scanModule(module: Module, extent: Extent): Scan {
  const { text } = module;
  const ranges = module.listRanges("string", "comment", "import");
  const sourceOf = ({ start, end }: Range): string => text.slice(start, Math.min(end, start + 2000));
  const judge = new Judge(
    module,
    ranges.flatMap((range) => (range.kind === "import" ? sourceOf(range) : [])).join("\n"),
  );
  const markers = (text.includes("promptbook:") ? ranges : []).flatMap((range) => {
    const says = range.kind === "comment" ? MARKER.exec(sourceOf(range))?.[1] : undefined;
    return says ? { says, ...findMarked(module, range) } : [];
  });
  const [found, loads, prose] = [[] as Found[], [] as Load[], [] as Prose[]];
  let covered = 0;
  for (const range of ranges) {
    const { kind, start, end } = range;
    const source = sourceOf(range);
    const isComment = kind === "comment" && !(source.startsWith("///") && module.locate(start, end).kind === "doc");
    if (isComment) {
      loads.push(...listEmbedded(module, range, judge));
      if (extent === "prose" && isProse(source))
        prose.push({
          segments: [{ line: module.lineAt(start), text: text.slice(start, end) }],
          verdict: aside("a comment"),
        });
    }
    if (isComment || kind === "import") continue;
    const marker = markers.findLast((each) => each.start <= start && start < each.end)?.says;
    const isFile = mayNameFile(source);
    const isWanted =
      extent === "strings" || marker || hasWordsIn(source) || TELLING.test(text.slice(Math.max(start - 40, 0), start));
    const literal = isFile || (isWanted && start >= covered) ? module.locate(start, end) : undefined;
    if (literal?.kind !== "string" && literal?.kind !== "doc") continue;
    const load =
      isFile &&
      findLoad(
        literal,
        spellLiteral(literal)
          .map((each) => each.text ?? "*")
          .join(""),
        judge,
      );
    if (load) loads.push(load);
    if (load || !isWanted || start < covered) continue;
    const node = widen(literal);
    covered = node.end;
    while ((found.at(-1)?.node.start ?? -1) >= node.start) found.pop();
    const segments = spell(node);
    const verdict = segments.length > 0 ? judgeText(judge, node, segments, marker) : undefined;
    if (segments.length === 0 || (extent === "prompts" && verdict?.place === "aside")) continue;
    const isDescription =
      node.kind === "doc" || (verdict?.place === "prompt" && /definition|descriptions/.test(verdict.use));
    found.push({ node, segments, verdict, holder: findHolder(node, judge.flow, isDescription) });
  }

  const named = extent === "strings" ? found : found.filter(({ verdict }) => !isNeverSent(verdict));
  const symbols = [...groupBy(named, ({ holder }) => holder.name)]
    .filter(([, texts]) => extent !== "prompts" || texts.some(({ verdict }) => verdict?.place === "prompt"))
    .map(([name, texts]) => toSymbol(name, texts));
  const hasPrompts = symbols.some((symbol) => symbol.sent);
  for (const { segments, verdict, holder } of extent === "prose" ? found : [])
    if (verdict?.place === "prompt" || isProse(wordsOf(segments)))
      prose.push({
        segments,
        symbol: holder.name,
        verdict: verdict ?? judge.judgeRest(wordsOf(segments), hasPrompts),
      });
  return { prose, symbols, loads };
}
