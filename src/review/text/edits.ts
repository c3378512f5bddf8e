import { groupBy, remember } from "../../core/model/collections.js";
import { traceOffset } from "../../core/model/rendered.js";
import { align } from "./align.js";
import type { Edit } from "./passages.js";
import { type Output, type Passage, sourceOf, splitIntoPassages } from "./passages.js";
import { measureOverlap, RELATED } from "./words.js";

/** Matching by likeness compares every pair, so it is given up on past this many. */
const MAX_PAIRS = 2500;

function ownerOf(output: Output, passage: Passage): string | undefined {
  if (passage.heading) return "heading";
  const span = sourceOf(output, passage);
  return span && `${span.file}\0${span.fragment}`;
}

/** A snapshot's passage has no source, so it takes that of the new passage that it most resembles. */
function guessOwner(passage: Passage, added: Passage[], after: Output): string | undefined {
  let best: Passage | undefined;
  let highest = RELATED;
  for (const candidate of added.filter(({ heading }) => !heading)) {
    const overlap = measureOverlap(passage.text, candidate.text);
    if (overlap > highest) [best, highest] = [candidate, overlap];
  }
  return best && ownerOf(after, best);
}

/** Whether a line has passed to a paragraph that another file starts, as when an include gains or loses a blank line. */
function isRegrouped(removed: Passage[], added: Passage[], before: Output, after: Output): boolean {
  const isUneven = removed.length !== added.length && removed.length > 0 && added.length > 0;
  if (!isUneven || before.spans.length === 0 || [...removed, ...added].some(({ heading }) => heading)) return false;
  const listLines = (passages: Passage[]): [string, { passage: Passage; offset: number }][] =>
    passages.flatMap((passage) =>
      [...passage.text.matchAll(/\S.*/g)].map((match): ReturnType<typeof listLines>[number] => [
        match[0],
        { passage, offset: passage.offset + match.index },
      ]),
    );
  const earlier = new Map(listLines(removed));
  return listLines(added)
    .slice(0, MAX_PAIRS)
    .some(([text, { passage, offset }]) => {
      const old = earlier.get(text);
      return (
        old !== undefined &&
        ownerOf(before, old.passage) !== ownerOf(after, passage) &&
        traceOffset(before, old.offset)?.file === traceOffset(after, offset)?.file
      );
    });
}

/** Neighbouring fragments can change for different reasons, so a run of changed passages is taken apart by source. */
function splitBySource(removed: Passage[], added: Passage[], before: Output, after: Output): Edit[] {
  if (removed.length + added.length === 0) return [];
  if (removed.length <= 1 && added.length <= 1) return [{ removed, added, moved: false }];
  if (isRegrouped(removed, added, before, after)) return [{ removed, added, moved: false, regrouped: true }];
  const mayGuess = removed.length * added.length <= MAX_PAIRS;
  // A message that comes or goes is one edit with its first paragraph.
  const ledBy = (passages: Passage[], item: Passage): Passage => {
    const next = item.heading ? passages[passages.indexOf(item) + 1] : undefined;
    return next && !next.heading && next.offset === item.offset ? next : item;
  };
  const old = groupBy(removed, (item) => {
    const first = ledBy(removed, item);
    return ownerOf(before, first) ?? (mayGuess ? guessOwner(first, added, after) : undefined);
  });
  const fresh = groupBy(added, (item) => ownerOf(after, ledBy(added, item)));

  const edits: Edit[] = [];
  for (const [owner, passages] of fresh) {
    const earlier = old.get(owner);
    if (!earlier) continue;
    edits.push({ removed: earlier, added: passages, moved: false });
    old.delete(owner);
    fresh.delete(owner);
  }
  // What is left came and went whole. As many in as out is taken for replacement.
  const [gone, come] = [[...old.values()], [...fresh.values()]];
  if (gone.length === come.length) {
    return [...edits, ...gone.map((passages, at) => ({ removed: passages, added: come[at] ?? [], moved: false }))];
  }
  return [
    ...edits,
    ...gone.map((passages) => ({ removed: passages, added: [], moved: false })),
    ...come.map((passages) => ({ removed: [], added: passages, moved: false })),
  ];
}

/** Pairs each added passage with a removed one of the same text. */
function findMoves(runs: { removed: Passage[]; added: Passage[] }[]): Map<Passage, Passage> {
  const waiting = new Map<string, Passage[]>();
  for (const passage of runs.flatMap((run) => run.removed)) {
    if (!passage.heading && passage.text.trim() !== "")
      remember(waiting, passage.text, (): Passage[] => []).push(passage);
  }
  const moves = new Map<Passage, Passage>();
  for (const passage of runs.flatMap((run) => run.added)) {
    const origin = passage.heading ? undefined : waiting.get(passage.text)?.shift();
    if (origin) moves.set(passage, origin);
  }
  return moves;
}

/** The differences between two outputs. Empty exactly when their messages are the same. */
export function findEdits(before: Output, after: Output): Edit[] {
  const [old, fresh] = [splitIntoPassages(before), splitIntoPassages(after)];
  const aligned = align(old, fresh, ({ text, heading }) => `${heading} ${text}`);
  const runs = aligned.filter((run) => !run.same);
  const moves = findMoves(runs);
  const origins = new Set(moves.values());

  const edits = runs.flatMap(({ removed, added }) => {
    const stayed = [removed.filter((item) => !origins.has(item)), added.filter((item) => !moves.has(item))] as const;
    const moved = groupBy(
      added.filter((item) => moves.has(item)),
      (item) => ownerOf(after, item),
    );
    return [
      ...splitBySource(...stayed, before, after),
      ...[...moved.values()].map((items) => ({
        removed: items.flatMap((item) => moves.get(item) ?? []),
        added: items,
        moved: true,
      })),
    ];
  });
  return edits.map((edit) => {
    const [all, mine] = edit.added.length > 0 ? [fresh, edit.added] : [old, edit.removed];
    return {
      ...edit,
      above: all[all.indexOf(mine[0] as Passage) - 1],
      below: all[all.indexOf(mine.at(-1) as Passage) + 1],
    };
  });
}
