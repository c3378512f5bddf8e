import { hash } from "node:crypto";
import type { Book, Fragment, Prompt } from "../core/model/book.js";
import { own, sortBy } from "../core/model/collections.js";
import { listComputed } from "../core/model/computed.js";
import { describeContent } from "../core/model/content.js";
import { isRecord } from "../core/model/context.js";
import type { Example } from "../core/model/sections.js";
import { traitsOf } from "../core/model/traits.js";
import { hashContent } from "../core/render/engines.js";

/** The SHA-256 of all that a prompt's output depends on. A broken prompt has no output, so the text of its files stands in. */
export function hashPrompt({ sources }: Book, prompt: Prompt): string {
  if (prompt.errors.length === 0) return hashContent(prompt);
  return hash("sha256", JSON.stringify(prompt.files.map((file) => own(sources, file))));
}

/** The keys of each mapping that has several, in their order. */
function listOrders(value: unknown): string[][] {
  if (Array.isArray(value)) return value.flatMap(listOrders);
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return [];
  const keys = Object.keys(value);
  return [...(keys.length > 1 ? [keys] : []), ...Object.values(value).flatMap(listOrders)];
}

/** How the mappings that a fragment sends are ordered. */
export function describeOrder({ tools = [], examples = [] }: Partial<Fragment> = {}): string {
  const calls = [...examples, ...tools.flatMap((tool) => tool.examples)].flatMap((each) => [
    each,
    ...(each.steps ?? []),
  ]);
  const data = [
    ...tools.map(({ parameters }) => parameters),
    ...calls.map((call) => [call.input, call.output, (call as Example).outcome]),
  ];
  return listOrders(data)
    .map((keys) => JSON.stringify(keys))
    .join("");
}

/** What the prompt's own file sends, and its hash leaves out. */
export function describeOwnRest(prompt: Prompt): string {
  const defaults = sortBy(prompt.params ?? [], ({ name }) => name).map((param) => param.default);
  const data = [defaults, traitsOf(prompt).outputSchema, traitsOf(prompt).bag?.base];
  const sent = traitsOf(prompt).samples?.flatMap((sample) => sample.sent ?? []) ?? [];
  return [...listOrders(data), ...sent].map((each) => JSON.stringify(each)).join("");
}

/** What counts and is not in the hash, which users have in their commits: the order of properties, the text of scripts, and what computed names lead to. */
function describeRest(prompt: Prompt): string {
  const fragments = sortBy(Object.entries(traitsOf(prompt).choices), ([id]) => id);
  return [
    describeOwnRest(prompt),
    listComputed(prompt).length > 0 ? describeContent(prompt) : "",
    ...fragments.map(([, fragment]) => describeOrder(fragment)),
    ...(prompt.scriptFiles ?? []).map((each) => JSON.stringify([each.id, each.hash])),
    ...(prompt.stepPrompts ?? []).map(describeRest),
  ].join("");
}

/** Equal only for prompts that send the same. For most it is their hash. */
export function identifyPrompt(book: Book, prompt: Prompt): string {
  const [short, rest] = [hashPrompt(book, prompt), prompt.errors.length === 0 ? describeRest(prompt) : ""];
  return rest === "" ? short : hash("sha256", short + rest);
}

export function identifyPrompts(book: Book): Map<string, string> {
  return new Map(book.prompts.map((prompt) => [prompt.name, identifyPrompt(book, prompt)]));
}
