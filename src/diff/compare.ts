import type { Book } from "../model/book.js";
import { own, sortBy, unique } from "../model/collections.js";
import { distinct, findNew, isError } from "../model/diagnostic.js";
import { type Comparison, PromptComparison, pairByName } from "./compare-prompt.js";
import { ChangeCollector } from "./groups.js";
import { toChangeGroup } from "./reach.js";
import type { BookDiff, CaseChange } from "./result.js";

export interface CompareOptions {
  /** The names of the prompts to compare. All, by default. */
  only?: readonly string[];
  /** Count tokens, which takes loading the tokenizer. */
  tokens?: boolean;
}

export function findEditedFiles(before: Book, after: Book): string[] {
  const files = unique([...Object.keys(before.sources), ...Object.keys(after.sources)]).sort();
  return files.filter((file) => own(before.sources, file) !== own(after.sources, file));
}

/** Renders every case and every variant on both sides, and compares. */
export function compareBooks(before: Book, after: Book, { only, tokens = false }: CompareOptions = {}): BookDiff {
  const editedFiles = findEditedFiles(before, after);
  const compared = { prompts: 0, cases: 0, variants: 0 };
  const shared: Comparison = {
    books: { before, after },
    edited: new Set(editedFiles),
    tokens,
    collector: new ChangeCollector(),
    result: {
      changes: [],
      prompts: [],
      groups: [],
      editedFiles,
      compared,
      partial: [],
      errors: [],
      warnings: [],
      skipped: [],
    },
  };
  for (const [name, prompts] of pairByName(before.prompts, after.prompts)) {
    if (!only || only.includes(name)) new PromptComparison(shared, name, prompts).run();
  }

  const { changes, errors, warnings, skipped } = shared.result;
  const groups = shared.collector.toGroups().map(toChangeGroup);
  const unwritten = groups.flatMap(({ cases }) => cases.filter(({ context }) => context));
  const examples = new Map(
    unwritten.map((item): [string, CaseChange] => [`${item.prompt}\0${item.case}`, { ...item, status: "changed" }]),
  );
  const problems = only ? [] : findNew(before.diagnostics, after.diagnostics);
  return {
    ...shared.result,
    changes: sortBy([...changes, ...examples.values()], ({ prompt }) => prompt),
    groups,
    errors: distinct([...errors, ...problems.filter(isError)]),
    warnings: distinct([...warnings, ...problems.filter((problem) => !isError(problem))]),
    skipped: unique(skipped),
  };
}
