// A prompt in a list of a YAML, JSON or TOML file is named by its place, and an insertion above it changes that.

import type { Book, Prompt } from "../../core/model/book.js";
import { isInCode, isVerbatim } from "../../core/model/book.js";
import { groupBy, own, remember } from "../../core/model/collections.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { type KeyedFile, type Keys, parseKeyed, valueAt } from "../../formats/sources/keyed.js";
import type { Sides } from "./result.js";

export interface Item {
  prompt: Prompt;
  text: string;
  /** The `name` and the `id` that stand beside it, with those of the lists further out. */
  name?: string;
  id?: string;
}

const keysOf = (prompt: Prompt): Keys => (isVerbatim(prompt) && !isInCode(prompt) && prompt.origin.keys) || [];
const isIndex = (key: Keys[number]): boolean => typeof key === "number";
const textOf = (prompt: Prompt): string => JSON.stringify(fragmentsOf(prompt).map(({ role, body }) => [role, body]));

function readLabel(file: KeyedFile, keys: Keys, field: string): string | undefined {
  const labels = keys.flatMap((key, at) => (isIndex(key) ? [valueAt(file, [...keys.slice(0, at + 1), field])] : []));
  return labels.at(-1) === undefined ? undefined : JSON.stringify(labels);
}

/** By the file and the keys, with the places left out. Each list is in the order of its file. */
function groupLists({ prompts }: Book): Map<string, Prompt[]> {
  const items = prompts.filter((prompt) => keysOf(prompt).some(isIndex));
  const placeOf = (prompt: Prompt): string =>
    keysOf(prompt)
      .map((key) => String(key).padStart(9))
      .join();
  return groupBy(
    items.sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1)),
    (prompt) => JSON.stringify([prompt.file, keysOf(prompt).map((key) => (isIndex(key) ? null : key))]),
  );
}

/** The lists that both books have, in the files that differ. */
export function listEditedLists(before: Book, after: Book): Sides<Item[]>[] {
  const parsed = new Map<string, KeyedFile>();
  const toItems = ({ sources }: Book, prompts: readonly Prompt[]): Item[] =>
    prompts.map((prompt) => {
      const source = own(sources, prompt.file) ?? "";
      const file = remember(parsed, source, () => parseKeyed(source, prompt.file));
      const [name, id] = ["name", "id"].map((field) => readLabel(file, keysOf(prompt), field));
      return { prompt, text: textOf(prompt), name, id };
    });
  const oldLists = groupLists(before);
  return [...groupLists(after)].flatMap(([key, fresh]) => {
    const [old, file] = [oldLists.get(key), fresh[0]?.file ?? ""];
    if (!old || own(before.sources, file) === own(after.sources, file)) return [];
    return [{ before: toItems(before, old), after: toItems(after, fresh) }];
  });
}

/** Pairs the items of a list by their names, then by their ids, and then by their text. Each new item leads to its old one. */
export function matchItems({ before, after }: Sides<Item[]>): Map<Item, Item> {
  const [matches, taken] = [new Map<Item, Item>(), new Set<Item>()];
  const match = (keyOf: (item: Item) => string | undefined): void => {
    const waiting = groupBy(before.filter((item) => !taken.has(item)).reverse(), keyOf);
    for (const item of after) {
      const twin = matches.has(item) || keyOf(item) === undefined ? undefined : waiting.get(keyOf(item))?.pop();
      if (twin) taken.add(matches.set(item, twin).get(item) as Item);
    }
  };
  // Several items may have one name.
  match(({ name, text }) => name && name + text);
  match(({ name }) => name);
  match(({ id, text }) => id && id + text);
  // Ids that count the items are renumbered with them.
  const [old, fresh] = [before, after].map((items) => items.map(({ id }) => id).join()) as [string, string];
  const isCounted =
    old !== fresh && (old.startsWith(fresh) || fresh.startsWith(old)) && /^[\d[\],]+$/.test(old + fresh);
  if (isCounted) match(({ text }) => text);
  match(({ id }) => id);
  match(({ text }) => text);
  return matches;
}
