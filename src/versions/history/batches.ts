import type { Book, Prompt } from "../../core/model/book.js";
import { inputsOf } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { identifyPrompts } from "../../repo/hash.js";

/** Prompts that have to be committed together, and their edited files. */
export interface Batch {
  names: string[];
  files: string[];
}

function merge(batches: readonly Batch[]): Batch {
  return {
    names: unique(batches.flatMap(({ names }) => names)).sort(),
    files: unique(batches.flatMap(({ files }) => files)).sort(),
  };
}

/** A rename must be one commit, or history would lose the trail. */
function mayBeRenamed(old: Prompt, fresh: Prompt): boolean {
  const shared = old.files.filter((file) => fresh.files.includes(file)).length;
  return shared * 2 >= Math.max(old.files.length, fresh.files.length) - 1;
}

/** Sorts the changed prompts into batches: those that an edited file connects share one. */
export function sortIntoBatches(head: Book, work: Book, edited: ReadonlySet<string>): Batch[] {
  const [old, fresh] = [identifyPrompts(head), identifyPrompts(work)];
  const seeds = [...groupBy([...head.prompts, ...work.prompts], ({ name }) => name)].flatMap(
    ([name, sides]): Batch[] => {
      // An edit to a file that holds several prompts is not one to each of them.
      const isBystander = sides.every(({ key }) => key !== undefined) && old.get(name) === fresh.get(name);
      const files = sides
        .flatMap(inputsOf)
        .filter((file) => edited.has(file) && !(isBystander && file === sides[0].file));
      return files.length > 0 || old.get(name) !== fresh.get(name) ? [{ names: [name], files }] : [];
    },
  );
  const added = work.prompts.filter(({ name }) => !old.has(name));
  for (const removed of head.prompts.filter(({ name }) => !fresh.has(name))) {
    const heirs = added.filter(
      (prompt) => mayBeRenamed(removed, prompt) || fresh.get(prompt.name) === old.get(removed.name),
    );
    seeds.push({ names: [removed, ...heirs].map(({ name }) => name), files: [] });
  }

  let batches: Batch[] = [];
  for (const seed of seeds) {
    const touches = ({ names, files }: Batch): boolean =>
      seed.names.some((name) => names.includes(name)) || seed.files.some((file) => files.includes(file));
    batches = [...batches.filter((batch) => !touches(batch)), merge([seed, ...batches.filter(touches)])];
  }
  return batches.sort((a, b) => ((a.names[0] ?? "") < (b.names[0] ?? "") ? -1 : 1));
}

/** For a change to the settings or to a link, which reaches every prompt. */
export function joinBatches(head: Book, work: Book, batches: readonly Batch[], files: string[]): Batch {
  return merge([...batches, { names: [...head.prompts, ...work.prompts].map(({ name }) => name), files }]);
}
