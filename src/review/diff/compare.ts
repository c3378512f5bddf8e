import { type Book, inputsOf, type Prompt } from "../../core/model/book.js";
import { own, sameItems, sortBy, unique } from "../../core/model/collections.js";
import { distinct, findNew, isError } from "../../core/model/diagnostic.js";
import { type Comparison, PromptComparison, pairByName, type Sides } from "./compare-prompt.js";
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

function mayDiffer({ before, after }: Partial<Sides<Prompt>>, edited: ReadonlySet<string>): boolean {
  if (!before || !after || before.errors.length !== after.errors.length) return true;
  const inputs = inputsOf(after);
  return !sameItems(inputsOf(before), inputs) || inputs.some((file) => edited.has(file));
}

function* compareInSteps(
  before: Book,
  after: Book,
  { only, tokens = false }: CompareOptions = {},
): Generator<[done: number, total: number], BookDiff> {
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
  const pairs = pairByName(before.prompts, after.prompts).filter(
    ([name, sides]) => (!only || only.includes(name)) && mayDiffer(sides, shared.edited),
  );
  for (const [at, [name, prompts]] of pairs.entries()) {
    new PromptComparison(shared, name, prompts).run();
    yield [at + 1, pairs.length];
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

/** Of the prompts whose files differ, renders every case and every variant on both sides, and compares. */
export function compareBooks(before: Book, after: Book, options?: CompareOptions): BookDiff {
  const steps = compareInSteps(before, after, options);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The same, awaiting `onProgress` after each prompt. */
export async function compareWithProgress(
  before: Book,
  after: Book,
  options: CompareOptions & { onProgress?(done: number, total: number): unknown },
): Promise<BookDiff> {
  const steps = compareInSteps(before, after, options);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await options.onProgress?.(...step.value);
  }
}
