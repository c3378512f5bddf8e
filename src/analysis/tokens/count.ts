import { createRequire } from "node:module";
import type { Part, Rendered } from "../../core/model/rendered.js";

export const ENCODING = "o200k_base";
export const ENCODING_NOTE = `Tokens are ${ENCODING}: exact for OpenAI's models that use it, and an estimate for other vendors'.`;

type Tokenizer = typeof import("gpt-tokenizer/encoding/o200k_base");

/** The encoding never joins across these places, so paragraphs that many variants share are encoded once. */
const BOUNDARY = /(?<=\n\n)(?=[^\s/])/;
const MAX_CACHED = 50_000;

const require = createRequire(import.meta.url);
const encoded = new Map<string, number[]>();
let tokenizer: Tokenizer | undefined;

/** A message, cut where the encoding never joins. */
export interface Cut {
  role: string;
  blocks: readonly string[];
}

export function cutText(text: string): string[] {
  return text.split(BOUNDARY);
}

export function cutMessages(messages: readonly Part[]): Cut[] {
  return messages.map(({ role, content }) => ({ role, blocks: cutText(content) }));
}

/** Whether the encoding starts afresh at this text, if a blank line comes before it. */
export function startsBlock(text: string): boolean {
  return BOUNDARY.test(`\n\n${text.slice(0, 1)}`);
}

function encode(block: string): number[] {
  const known = encoded.get(block);
  if (known) return known;
  // Loading takes half a second, so it waits until something is counted. The build keeps only this encoding.
  tokenizer ??= require("#tokenizer") as Tokenizer;
  if (encoded.size > MAX_CACHED) encoded.clear();
  // `<|endoftext|>` in a prompt is text.
  const tokens = tokenizer.encode(block, { disallowedSpecial: new Set() });
  encoded.set(block, tokens);
  return tokens;
}

export function countBlocks(blocks: readonly string[]): number {
  return blocks.reduce((sum, block) => sum + encode(block).length, 0);
}

export function countTokens(text: string): number {
  return countBlocks(cutText(text));
}

/** Providers put the tools first, in wordings of their own, so their JSON is an estimate. */
export function partsCounted({ tools, messages }: Pick<Rendered, "tools" | "messages">): Part[] {
  return tools ? [{ role: "tools", content: JSON.stringify(tools) }, ...messages] : messages;
}

/** Of the contents alone. A provider adds a few tokens around each message. */
export function countMessages(messages: readonly Part[]): number {
  return messages.reduce((sum, { content }) => sum + countTokens(content), 0);
}

function* listTokens(blocks: readonly string[], from: number): Generator<number> {
  for (const block of blocks.slice(from)) yield* encode(block);
}

/** How many leading tokens two prompts have in common, which is what a provider's cache can keep. */
export function countSharedPrefix(before: readonly Cut[], after: readonly Cut[]): number {
  let shared = 0;
  for (const [at, { role, blocks }] of after.entries()) {
    const old = before[at];
    if (old?.role !== role) break;
    let same = 0;
    while (same < blocks.length && blocks[same] === old.blocks[same]) shared += encode(blocks[same++] as string).length;
    if (same === blocks.length && same === old.blocks.length) continue;
    const [a, b] = [old.blocks[same], blocks[same]].map((block) => (block === undefined ? [] : encode(block))) as [
      number[],
      number[],
    ];
    let alike = 0;
    while (alike < b.length && a[alike] === b[alike]) alike++;
    if (alike < a.length && alike < b.length) return shared + alike;
    // One block starts the other, so the blocks after it are compared too.
    const earlier = listTokens(old.blocks, same);
    for (const token of listTokens(blocks, same)) {
      if (earlier.next().value !== token) break;
      shared++;
    }
    break;
  }
  return shared;
}

/** By how many tokens a prompt grows. Blocks that stay in their place are not counted. */
export function countGrowth(before: readonly Cut[], after: readonly Cut[]): number {
  let growth = 0;
  for (let at = 0; at < before.length || at < after.length; at++) {
    const [old, fresh] = [before[at]?.blocks ?? [], after[at]?.blocks ?? []];
    let [head, oldEnd, end] = [0, old.length, fresh.length];
    while (head < oldEnd && head < end && old[head] === fresh[head]) head++;
    while (head < oldEnd && head < end && old[oldEnd - 1] === fresh[end - 1]) [oldEnd, end] = [oldEnd - 1, end - 1];
    growth += countBlocks(fresh.slice(head, end)) - countBlocks(old.slice(head, oldEnd));
  }
  return growth;
}

export interface TokenCounts {
  encoding: string;
  total: number;
  fragments: { id: string; tokens: number }[];
}

/** Each fragment is counted alone, so the total also holds the blank lines between them. */
export function countByFragment(rendered: Rendered): TokenCounts {
  const { text, spans, trace } = rendered;
  const fragments = trace.finalOrder.map((id) => {
    const own = spans.filter(({ fragment }) => fragment === id);
    return { id, tokens: countTokens(own.map(({ start, end }) => text.slice(start, end)).join("")) };
  });
  return { encoding: ENCODING, total: countMessages(partsCounted(rendered)), fragments };
}
