import type { Book, Case, Prompt } from "../model/book.js";
import { own, sameItems, unique } from "../model/collections.js";
import { toSortedJson } from "../model/context.js";
import { type Diagnostic, distinct, findNew, isError } from "../model/diagnostic.js";
import { type Message, sameMessages } from "../model/rendered.js";
import { casesOf, tryCase } from "../render/cases.js";
import { findCauses } from "./causes.js";
import { ChangeCollector } from "./groups.js";
import type { Hunk } from "./hunks.js";

export type Status = "changed" | "added" | "removed" | "broken" | "fixed";

export interface CaseRef {
  prompt: string;
  case: string;
}

export interface CaseChange extends CaseRef {
  status: Status;
}

export interface PromptChange {
  name: string;
  status: Status;
  /** For a prompt that has no earlier output to compare with: how its first case reads. */
  preview?: { case: string; messages: Message[] };
}

export interface ChangeGroup {
  files: string[];
  prompts: string[];
  cases: CaseRef[];
  hunks: Hunk[];
}

export interface BookDiff {
  changes: CaseChange[];
  prompts: PromptChange[];
  groups: ChangeGroup[];
  /** Every file of the book whose text differs, whether or not the output does. */
  editedFiles: string[];
  compared: { prompts: number; cases: number };
  /** What is wrong now and was not before. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  /** Prompts that are broken on both sides, so that nothing can be said about them. */
  skipped: string[];
}

interface Sides<T> {
  before: T;
  after: T;
}

function pairByName<T extends { name: string }>(
  before: readonly T[],
  after: readonly T[],
): [string, Partial<Sides<T>>][] {
  const index = (items: readonly T[]): Map<string, T> => new Map(items.map((item) => [item.name, item]));
  const [old, fresh] = [index(before), index(after)];
  return unique([...old.keys(), ...fresh.keys()])
    .sort()
    .map((name) => [name, { before: old.get(name), after: fresh.get(name) }]);
}

export function findEditedFiles(before: Book, after: Book): string[] {
  const files = unique([...Object.keys(before.sources), ...Object.keys(after.sources)]).sort();
  return files.filter((file) => own(before.sources, file) !== own(after.sources, file));
}

class Comparison {
  readonly #books: Sides<Book>;
  readonly #edited: Set<string>;
  readonly #collector = new ChangeCollector<CaseRef>();
  readonly #result: BookDiff;

  constructor(books: Sides<Book>) {
    const { before, after } = books;
    const editedFiles = findEditedFiles(before, after);
    this.#books = books;
    this.#edited = new Set(editedFiles);
    const compared = { prompts: 0, cases: 0 };
    this.#result = {
      changes: [],
      prompts: [],
      groups: [],
      editedFiles,
      compared,
      errors: [],
      warnings: [],
      skipped: [],
    };
  }

  #isUntouched({ before, after }: Partial<Sides<Prompt>>): boolean {
    if (!before || !after || before.errors.length + after.errors.length > 0) return false;
    return sameItems(before.files, after.files) && !after.files.some((file) => this.#edited.has(file));
  }

  #compareCase(subject: CaseRef, prompts: Partial<Sides<Prompt>>, cases: Partial<Sides<Case>>): Status | undefined {
    if (!prompts.after || !cases.after) return "removed";
    const old = prompts.before && cases.before && tryCase(prompts.before, cases.before);
    const fresh = tryCase(prompts.after, cases.after);
    if (!fresh.rendered) {
      if (old?.errors) this.#result.skipped.push(subject.prompt);
      else this.#result.errors.push(...fresh.errors);
      return old?.errors ? undefined : "broken";
    }
    const holes = fresh.rendered.trace.warnings.filter(({ hole }) => hole);
    this.#result.warnings.push(...findNew(old?.rendered?.trace.warnings ?? [], holes));
    if (!old || !prompts.before || !cases.before) return "added";
    if (!old.rendered) return "fixed";
    if (sameMessages(old.rendered.messages, fresh.rendered.messages)) return undefined;

    const [oldOutput, output] = [
      { ...old.rendered, ...cases.before },
      { ...fresh.rendered, ...cases.after },
    ];
    const before = { book: this.#books.before, prompt: prompts.before, item: cases.before, output: oldOutput };
    const after = { book: this.#books.after, prompt: prompts.after, item: cases.after, output };
    this.#collector.add(subject, oldOutput, output, (edit) => findCauses(edit, before, after));
    return "changed";
  }

  #describePrompt(name: string, { before, after }: Partial<Sides<Prompt>>, changes: CaseChange[]): PromptChange {
    if (!after) return { name, status: "removed" };
    if (changes.some(({ status }) => status === "broken")) return { name, status: "broken" };
    if (before && before.errors.length === 0) return { name, status: "changed" };
    const [first] = casesOf(after);
    const messages = first && tryCase(after, first).rendered?.messages;
    return { name, status: before ? "fixed" : "added", preview: messages && { case: first.name, messages } };
  }

  comparePrompt(name: string, prompts: Partial<Sides<Prompt>>): void {
    const untouched = this.#isUntouched(prompts);
    const { before, after } = prompts;
    let [oldCases, newCases] = [before ? casesOf(before) : [], after ? casesOf(after) : []];
    // A broken file may hide which cases a prompt has, so the side that works names them.
    if (before && after?.errors.length && oldCases.length > 0) newCases = oldCases;
    else if (after && before?.errors.length && newCases.length > 0) oldCases = newCases;

    const changes: CaseChange[] = [];
    for (const [caseName, cases] of pairByName(oldCases, newCases)) {
      this.#result.compared.cases++;
      const [old, fresh] = [cases.before, cases.after].map((item) => item && toSortedJson([item.context, item.errors]));
      if (untouched && old === fresh && cases.after?.errors.length === 0) continue;
      const subject = { prompt: name, case: caseName };
      const status = this.#compareCase(subject, prompts, cases);
      if (status) changes.push({ ...subject, status });
    }
    this.#result.compared.prompts++;
    this.#result.changes.push(...changes);
    if (changes.length > 0 || !before || !after)
      this.#result.prompts.push(this.#describePrompt(name, prompts, changes));
  }

  finish(wholeBook: boolean): BookDiff {
    const { errors, warnings, skipped } = this.#result;
    const problems = wholeBook ? findNew(this.#books.before.diagnostics, this.#books.after.diagnostics) : [];
    const groups = this.#collector.toGroups().map(({ files, hunks, subjects }) => {
      return { files, prompts: unique(subjects.map((subject) => subject.prompt)), cases: subjects, hunks };
    });
    return {
      ...this.#result,
      groups,
      errors: distinct([...errors, ...problems.filter(isError)]),
      warnings: distinct([...warnings, ...problems.filter((problem) => !isError(problem))]),
      skipped: unique(skipped),
    };
  }
}

/** Renders every case on both sides and compares. `only` limits it to the prompts of these names. */
export function compareBooks(before: Book, after: Book, only?: readonly string[]): BookDiff {
  const comparison = new Comparison({ before, after });
  for (const [name, prompts] of pairByName(before.prompts, after.prompts)) {
    if (!only || only.includes(name)) comparison.comparePrompt(name, prompts);
  }
  return comparison.finish(only === undefined);
}
