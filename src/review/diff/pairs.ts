import { outlineOf } from "../../analysis/outline/outline.js";
import type { Book, Prompt } from "../../core/model/book.js";
import { hasSameKey } from "../../core/model/book.js";
import { groupBy, sortBy, unique } from "../../core/model/collections.js";
import { type Item, listEditedLists, matchItems } from "./list-items.js";
import type { Sides } from "./result.js";

export function pairByName<T extends { name: string }>(
  before: readonly T[],
  after: readonly T[],
): [string, Partial<Sides<T>>][] {
  const index = (items: readonly T[]): Map<string, T> => new Map(items.map((item) => [item.name, item]));
  const [old, fresh] = [index(before), index(after)];
  return unique([...old.keys(), ...fresh.keys()])
    .sort()
    .map((name) => [name, { before: old.get(name), after: fresh.get(name) }]);
}

/** Likeness is measured for every pair, so only up to this many. */
const MAX_PAIRS = 2500;
const ALIKE = 0.6;

/** The share of their pairs of neighbouring words that two texts have in common. */
function measureLikeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return (2 * [...a].filter((pair) => b.has(pair)).length) / (a.size + b.size || 1);
}

function listWordPairs(outline: string): Set<string> {
  const words = outline.replace(/^=== .* ===$/gm, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  return new Set(words.map((word, at) => `${words[at - 1]} ${word}`));
}

/** For each prompt that came, the one that went and that it is most like. */
function findRenames(gone: readonly Prompt[], come: readonly Prompt[]): Map<Prompt, Prompt> {
  const renames = new Map<Prompt, Prompt>();
  if (gone.length === 0 || come.length === 0) return renames;
  const outlines = new Map([...gone, ...come].map((prompt) => [prompt, outlineOf(prompt)]));
  const waiting = groupBy(gone, (prompt) => outlines.get(prompt));
  for (const prompt of come) {
    const twin = waiting.get(outlines.get(prompt))?.shift();
    if (twin) renames.set(prompt, twin);
  }
  const [old, fresh] = [[...waiting.values()].flat(), come.filter((prompt) => !renames.has(prompt))];
  if (old.length * fresh.length > MAX_PAIRS) return renames;
  const words = new Map([...old, ...fresh].map((prompt) => [prompt, listWordPairs(outlines.get(prompt) ?? "")]));
  const scored = fresh.flatMap((after) =>
    old.map((before) => ({
      before,
      after,
      likeness: measureLikeness(words.get(before) ?? new Set(), words.get(after) ?? new Set()),
    })),
  );
  const taken = new Set<Prompt>();
  for (const { before, after, likeness } of scored.sort((a, b) => b.likeness - a.likeness))
    if (likeness >= ALIKE && !renames.has(after) && !taken.has(before) && taken.add(before)) renames.set(after, before);
  return renames;
}

/** A file that does not parse is one broken prompt, which stands for each that the file has on the other side. */
function standInFor(prompt: Prompt, others: readonly Prompt[]): Prompt | undefined {
  const broken = others.find(
    (other) => other.file === prompt.file && hasSameKey(other, prompt) && other.errors.length > 0,
  );
  return broken && prompt.key !== undefined ? { ...broken, name: prompt.name } : undefined;
}

type Pair = [name: string, Partial<Sides<Prompt>>];

const isSound = ({ errors }: Prompt): boolean => errors.length === 0;

/**
 * The items of one list that can be told apart from their places. One that has only been moved gets its new name on both sides, so
 * that nothing is reported of it. A move counts only where nothing but the order tells the items apart, and that has changed.
 */
function pairItems(list: Sides<Item[]>): { pairs: Pair[]; used: Prompt[] } {
  const matches = matchItems(list);
  const olds = new Map(list.before.map((item, at) => [item.prompt, { item, at }]));
  const taken = new Set(matches.values());
  const listLeft = (items: readonly Item[]): Prompt[] =>
    items.flatMap((item) => (taken.has(item) || matches.has(item) || !isSound(item.prompt) ? [] : item.prompt));
  const alike = findRenames(listLeft(list.before), listLeft(list.after));
  const found = list.after.flatMap((fresh) => {
    const old = olds.get((matches.get(fresh)?.prompt ?? alike.get(fresh.prompt)) as Prompt);
    return old ? [{ ...old, fresh }] : [];
  });
  const isInOrder = found.every(({ at }, index) => at > (found[index - 1]?.at ?? -1));
  const fixturesAt = new Map(list.before.map(({ prompt }) => [prompt.name, prompt.fixtures]));
  const pairs = found.map(({ item: old, fresh }): Pair => {
    const { name, fixtures } = fresh.prompt;
    if (old.prompt.name === name) return [name, { before: old.prompt, after: fresh.prompt }];
    const isKnown = old.name === fresh.name && (isInOrder || (old.name ?? old.id) !== undefined);
    // Fixtures belong to a name, and do not move with the item.
    const before = { ...old.prompt, fixtures: fixturesAt.get(name) ?? fixtures };
    return [name, { before: isKnown && old.text === fresh.text ? { ...before, name } : before, after: fresh.prompt }];
  });
  return { pairs, used: found.flatMap(({ item, fresh }) => [item.prompt, fresh.prompt]) };
}

/** By name, or else by what they say. */
function pairRest(before: readonly Prompt[], after: readonly Prompt[]): Pair[] {
  const pairs = pairByName(before, after);
  const gone = pairs.flatMap(([, sides]) => (sides.after ? [] : (sides.before ?? [])));
  const come = pairs.flatMap(([, sides]) => (sides.before ? [] : (sides.after ?? [])));
  const renames = findRenames(gone.filter(isSound), come.filter(isSound));
  const taken = new Set(renames.values());
  const [brokenBefore, brokenAfter] = [gone.filter((each) => !isSound(each)), come.filter((each) => !isSound(each))];
  const standsIn = (prompt: Prompt, others: Prompt[]): boolean =>
    !isSound(prompt) && others.some((other) => standInFor(other, [prompt]));
  return pairs.flatMap(([name, { before: old, after: fresh }]): typeof pairs => {
    if (old && !fresh)
      return taken.has(old) || standsIn(old, come)
        ? []
        : [[name, { before: old, after: standInFor(old, brokenAfter) }]];
    if (fresh && !old)
      return standsIn(fresh, gone)
        ? []
        : [[name, { before: renames.get(fresh) ?? standInFor(fresh, brokenBefore), after: fresh }]];
    return [[name, { before: old, after: fresh }]];
  });
}

/** The prompts of two books. Each pair has the newer name. An item that is gone from a list may have the name of one that stays. */
export function pairPrompts(before: Book, after: Book): Pair[] {
  const lists = listEditedLists(before, after).map(pairItems);
  const used = new Set(lists.flatMap((list) => list.used));
  const listRest = ({ prompts }: Book): Prompt[] => prompts.filter((prompt) => !used.has(prompt));
  return sortBy(
    [...lists.flatMap(({ pairs }) => pairs), ...pairRest(listRest(before), listRest(after))],
    ([name]) => name,
  );
}
