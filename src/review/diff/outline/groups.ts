import { groupBy, remember, unique } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { align } from "../../text/align.js";
import type { Hunk } from "../../text/hunks.js";
import { diffTexts, linesOf, plainRow } from "../../text/hunks.js";
import { alignWords } from "../../text/words.js";
import type { LogicGroup, Showing } from "../result.js";
import type { LogicChange } from "./change.js";

interface Entry {
  change: LogicChange;
  prompts: string[];
  withoutExample: string[];
  example?: Showing;
  /** Contexts that showed it in some prompt, and so may in the next. */
  contexts: Context[];
}

function identify({ file, line, before, after }: LogicChange): string {
  const words = align(linesOf(before), linesOf(after)).flatMap((run) =>
    run.same ? [] : alignWords(run.removed.join("\n"), run.added.join("\n")).filter(({ same }) => !same),
  );
  return JSON.stringify([file, line, words]);
}

function toHunk({ file, line, before, after, under = [] }: LogicChange): Hunk {
  const rows = diffTexts(before.replace(/\n$/, ""), after.replace(/\n$/, ""), true);
  return { file, line, rows: [...under.map((text) => plainRow("context", text)), ...rows] };
}

/** Collects the changes to outlines, so that each is shown once, however many prompts have it. */
export class LogicCollector {
  readonly #entries = new Map<string, Entry>();
  readonly #known = new WeakMap<LogicChange, Entry>();

  #find(change: LogicChange): Entry {
    const start = (): Entry => ({ change, prompts: [], withoutExample: [], contexts: [] });
    return remember(this.#known, change, () => remember(this.#entries, identify(change), start));
  }

  /** Examples from other prompts. A file that is included in several branches has one for each. */
  recall(change: LogicChange): readonly Context[] {
    return this.#find(change).contexts.slice(-8);
  }

  add(prompt: string, change: LogicChange, example: Showing | undefined): void {
    const entry = this.#find(change);
    if (!example) entry.withoutExample.push(prompt);
    else if (!entry.contexts.includes(example.context)) entry.contexts.push(example.context);
    if (example && (!entry.example || (entry.example.refusedBy && !example.refusedBy))) entry.example = example;
    // Rendered text says all there is to say of plain text.
    if (!example || example.refusedBy || !change.isPlain) entry.prompts.push(prompt);
  }

  toGroups(): LogicGroup[] {
    const groups = [...this.#entries.values()]
      .filter(({ prompts }) => prompts.length > 0)
      .map(({ change, prompts, withoutExample, example }): LogicGroup => {
        const shownElsewhere = (change.isPlain && example && !example.refusedBy) || undefined;
        const lists = { prompts: unique(prompts), withoutExample: unique(withoutExample) };
        return {
          files: [change.file],
          ...lists,
          hunks: [toHunk(change)],
          example: shownElsewhere ? undefined : example,
          shownElsewhere,
        };
      });
    const alike = groupBy(groups, ({ hunks, ...rest }) => JSON.stringify(rest));
    return [...alike.values()]
      .map((same) => ({ ...same[0], hunks: same.flatMap(({ hunks }) => hunks) }))
      .sort((a, b) => Number(b.withoutExample.length > 0) - Number(a.withoutExample.length > 0));
  }
}
