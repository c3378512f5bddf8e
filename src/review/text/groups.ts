import { compareText, groupBy, unique } from "../../core/model/collections.js";
import { align } from "./align.js";
import { findEdits } from "./edits.js";
import { type Hunk, linesOf, toHunk } from "./hunks.js";
import type { Edit } from "./passages.js";
import { listWritten, maskEqualValues, type Output, sourceOf, textOf } from "./passages.js";
import { splitByFile } from "./split-lines.js";
import { alignWords } from "./words.js";

/** One distinct change, and everything that it reaches. */
export interface Group<T> {
  files: string[];
  /** As they read for the first subject. */
  hunks: Hunk[];
  subjects: T[];
}

export interface Change<T> {
  hunk: Hunk;
  files: Set<string>;
  /** By the order in which they were added. */
  subjects: Map<number, T>;
}

function describePlace({ added, removed }: Edit, before: Output, after: Output): string {
  const source = added[0] ? sourceOf(after, added[0]) : removed[0] && sourceOf(before, removed[0]);
  return source ? `${source.file}:${source.line}` : "";
}

/** Only what differs, so that the text around it, which may hold each case's own values, does not count. */
function fingerprint(runs: ReturnType<typeof alignWords>): string | undefined {
  const differences = runs.flatMap((run) => (run.same ? [] : [[run.removed, run.added]]));
  return differences.length > 0 ? JSON.stringify(differences) : undefined;
}

/** Two branches of one paragraph have the same place, and differ in the text that holds the changed words. */
function describeHolders(runs: ReturnType<typeof alignWords>, { added }: Edit, after: Output): string {
  let next = 0;
  const holders = runs.flatMap((run) => {
    const from = next;
    next += (run.same ? run.items : run.added).join("").length;
    return run.same ? [] : listWritten(after, added, from, next);
  });
  return JSON.stringify(unique(holders));
}

/** Where the same lines are a paragraph of their own, the blank line beside them goes without saying. */
function dropBlank(lines: string[]): string[] {
  if (lines.length < 2) return lines;
  return lines[0] === "" ? lines.slice(1) : lines.slice(0, lines.at(-1) === "" ? -1 : undefined);
}

/** Two edits are the same change if they have any of these keys in common. */
function listKeys(edit: Edit, place: string, before: Output, after: Output): string[] {
  const [old, fresh] = [textOf(edit.removed), textOf(edit.added)];
  const [oldMasked, freshMasked] = maskEqualValues(before, after, edit);
  if (edit.moved) return [`moved\0${fresh}`, `moved\0${freshMasked}`];
  const lines = (side: "removed" | "added", text: string): string[] => (edit[side].length > 0 ? linesOf(text) : []);
  const alignLines: typeof alignWords = (removed, added) =>
    align(lines("removed", removed), lines("added", added)).map((run) =>
      run.same || !edit.regrouped ? run : { ...run, removed: dropBlank(run.removed), added: dropBlank(run.added) },
    );
  // Settings, tools and outlines have no place, and the same word may change in unrelated lines of them.
  const alignInPlace = place === "" ? alignLines : alignWords;
  const runs = alignInPlace(old, fresh);
  const spot = place && `${place}\0${describeHolders(runs, edit, after)}`;
  return [
    [`lines of ${place.replace(/:\d+$/, "")}`, fingerprint(alignLines(old, fresh))],
    [spot, fingerprint(runs)],
    [spot, fingerprint(alignInPlace(oldMasked, freshMasked))],
  ].flatMap(([scope, print]) => (print === undefined ? [] : `${scope}\0${print}`));
}

/** Collects the differences of many pairs of outputs, so that each distinct one can be shown, or asked about, once. */
export class ChangeCollector<T> {
  readonly #byKey = new Map<string, Change<T>>();
  readonly #changes: Change<T>[] = [];
  #added = 0;
  #last: Change<T>[] = [];

  /** The changes of the subject that was added last. */
  get last(): readonly Change<T>[] {
    return this.#last;
  }

  /** Adds a subject that is known to have the same changes as an earlier one. */
  addAgain(subject: T, changes: readonly Change<T>[]): void {
    const number = this.#added++;
    for (const { subjects } of changes) subjects.set(number, subject);
  }

  /** `findCauses` names the files behind one edit. */
  add(subject: T, before: Output, after: Output, findCauses: (edit: Edit) => string[]): void {
    const number = this.#added++;
    this.#last = findEdits(before, after)
      .flatMap((edit) => splitByFile(edit, before, after))
      .map((edit) => {
        const change = this.#find(edit, before, after);
        change.subjects.set(number, subject);
        for (const file of findCauses(edit)) change.files.add(file);
        return change;
      });
  }

  #find(edit: Edit, before: Output, after: Output): Change<T> {
    const place = describePlace(edit, before, after);
    const exact = [place, edit.moved, edit.removed.length, textOf(edit.removed), textOf(edit.added)].join("\0");
    let change = this.#byKey.get(exact);
    if (change) return change;

    const keys = [exact, ...listKeys(edit, place, before, after)];
    change = keys.map((key) => this.#byKey.get(key)).find(Boolean);
    if (!change) {
      change = { hunk: toHunk(edit, before, after), files: new Set(), subjects: new Map() };
      this.#changes.push(change);
    }
    for (const key of keys) if (!this.#byKey.has(key)) this.#byKey.set(key, change);
    return change;
  }

  /** Changes with the same files and the same reach are one group. The widest reach comes first. */
  toGroups(): Group<T>[] {
    const filesOf = (change: Change<T>): string[] => unique(change.files).sort();
    const alike = groupBy(this.#changes, (change) => [...filesOf(change), [...change.subjects.keys()]].join("\0"));
    return [...alike.values()]
      .map((changes) => ({
        files: filesOf(changes[0]),
        hunks: changes.map((change) => change.hunk),
        subjects: [...changes[0].subjects.values()],
      }))
      .sort((a, b) => b.subjects.length - a.subjects.length || compareText(a.files.join(), b.files.join()));
  }
}
