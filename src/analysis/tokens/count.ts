import { createRequire } from "node:module";
import { remember } from "../../core/model/collections.js";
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

function encode(text: string): number[][] {
  // Loading takes half a second, so it waits until something is counted. The build keeps only this encoding.
  tokenizer ??= require("#tokenizer") as Tokenizer;
  const { encode: run } = tokenizer;
  if (encoded.size > MAX_CACHED) encoded.clear();
  // `<|endoftext|>` in a prompt is text.
  return text.split(BOUNDARY).map((part) => remember(encoded, part, () => run(part, { disallowedSpecial: new Set() })));
}

export function countTokens(text: string): number {
  return encode(text).reduce((sum, { length }) => sum + length, 0);
}

/** Providers put the tools first, in wordings of their own, so their JSON is an estimate. */
export function partsCounted({ tools, messages }: Pick<Rendered, "tools" | "messages">): Part[] {
  return tools ? [{ role: "tools", content: JSON.stringify(tools) }, ...messages] : messages;
}

/** Of the contents alone. A provider adds a few tokens around each message. */
export function countMessages(messages: readonly Part[]): number {
  return messages.reduce((sum, { content }) => sum + countTokens(content), 0);
}

/** How many leading tokens two prompts have in common, which is what a provider's cache can keep. */
export function countSharedPrefix(before: readonly Part[], after: readonly Part[]): number {
  let shared = 0;
  for (const [at, { role, content }] of after.entries()) {
    const old = before[at];
    if (old?.role !== role) break;
    if (old.content === content) shared += countTokens(content);
    else {
      const [a, b] = [old.content, content].map((text) => ([] as number[]).concat(...encode(text))) as [
        number[],
        number[],
      ];
      const parting = b.findIndex((token, index) => token !== a[index]);
      return shared + (parting < 0 ? b.length : parting);
    }
  }
  return shared;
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
