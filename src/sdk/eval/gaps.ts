import { haveEqualOutlines } from "../../analysis/outline/outline.js";
import type { Book, Prompt } from "../../core/model/book.js";
import { compareBooks } from "../../review/diff/compare.js";
import type { CaseRef } from "../../review/diff/result.js";

/** A prompt that changed in a way that no case which is run shows. */
export interface Gap {
  prompt: string;
  /** No fixture shows a change; those that do assert nothing; or they show only some of its changes. */
  reason: "no-fixture" | "no-assertions" | "partly";
}

/** The fixtures that render differently, as those that are run and those that assert nothing. */
export interface Changed {
  run: readonly CaseRef[];
  unasserted: readonly CaseRef[];
}

/** Without these, "no regression" would seem to hold for the whole edit. */
export function findGaps(before: Book, after: Book, prompts: readonly Prompt[], changed: Changed): Gap[] {
  const diff = compareBooks(before, after, { only: prompts.map(({ name }) => name) });
  return diff.prompts.flatMap(({ name, renamedFrom }): Gap | [] => {
    const prompt = prompts.find((each) => each.name === name);
    const old = before.prompts.find((each) => each.name === (renamedFrom ?? name));
    const isSound = prompt?.errors.length === 0 && old?.errors.length === 0;
    // To a diff, an edited fixture is a change too.
    if (!prompt || (isSound && haveEqualOutlines(old, prompt))) return [];

    const run = new Set(changed.run.flatMap((each) => (each.prompt === name ? each.case : [])));
    if (run.size === 0)
      return {
        prompt: name,
        reason: changed.unasserted.some((each) => each.prompt === name) ? "no-assertions" : "no-fixture",
      };

    const isMissed = diff.edits.some(
      ({ kind, reach }) =>
        kind !== "fixture" &&
        reach.some(({ prompt: reached, cases }) => reached === name && !cases.some((each) => run.has(each.case))),
    );
    return isMissed ? { prompt: name, reason: "partly" } : [];
  });
}
