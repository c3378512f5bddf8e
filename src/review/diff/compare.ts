import type { Book } from "../../core/model/book.js";
import { own, sameItems, sortBy, unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { distinct, findNew, isError } from "../../core/model/diagnostic.js";
import { spellFlag } from "../../core/render/command.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { listReached } from "../../repo/reach/prompts.js";
import { ChangeCollector } from "../text/groups.js";
import { comparePrompt } from "./compare-prompt.js";
import { Filler } from "./evidence/filler.js";
import type { Comparison } from "./evidence/judge.js";
import { removesText } from "./order.js";
import { LogicCollector } from "./outline/groups.js";
import { pairPrompts } from "./pairs.js";
import type { Subject } from "./reach.js";
import { toChangeGroup } from "./reach.js";
import type { BookDiff, CaseChange } from "./result.js";
import { findWeakenedInSettings } from "./weakened.js";

export interface CompareOptions {
  /** The names of the prompts to compare. All, by default. */
  only?: readonly string[];
  /** Count tokens, which takes loading the tokenizer. */
  tokens?: boolean;
  /** The new side's revision, for the commands that show a change. The work tree by default. */
  revision?: string;
  /** Render every case and variant, and take no shortcut. The result is the same. */
  exhaustive?: boolean;
}

export function findEditedFiles(before: Book, after: Book): string[] {
  const files = unique([...Object.keys(before.sources), ...Object.keys(after.sources)]).sort();
  const edited = files.filter((file) => own(before.sources, file) !== own(after.sources, file));
  const [old, fresh] = [before, after].map(({ settings }) =>
    toSortedJson(settings.sources?.map(({ line, ...entry }) => entry) ?? []),
  );
  return old === fresh ? edited : unique([...edited, CONFIG_FILE]).sort();
}

function haveSamePrompts(a: readonly Subject[], b: readonly Subject[]): boolean {
  return sameItems(unique(a.map(({ prompt }) => prompt)), unique(b.map(({ prompt }) => prompt)));
}

function* compareInSteps(
  before: Book,
  after: Book,
  { only, tokens = false, revision, exhaustive }: CompareOptions = {},
): Generator<[done: number, total: number], BookDiff> {
  const editedFiles = findEditedFiles(before, after);
  const compared = { prompts: 0, cases: 0, variants: 0 };
  const shared: Comparison = {
    books: { before, after },
    edited: new Set(editedFiles),
    tokens,
    flags: revision === undefined ? [] : spellFlag("--rev", revision),
    collector: new ChangeCollector(({ variant }) => variant?.count ?? 1),
    rewordings: exhaustive ? undefined : { filler: new Filler(), changes: new Map() },
    logic: new LogicCollector(),
    result: {
      changes: [],
      prompts: [],
      groups: [],
      logic: [],
      renamed: [],
      unwatched: [],
      weakened: only ? [] : findWeakenedInSettings(before.settings, after.settings),
      editedFiles,
      compared,
      partial: [],
      errors: [],
      warnings: [],
      skipped: [],
    },
  };
  const reached = listReached(before, after, shared.edited);
  const pairs = pairPrompts(before, after).filter(
    ([name, sides]) => (!only || only.includes(name) || only.includes(sides.before?.name ?? name)) && reached.has(name),
  );
  for (const [at, [name, prompts]] of pairs.entries()) {
    comparePrompt(shared, name, prompts);
    yield [at + 1, pairs.length];
  }

  const { changes, errors, warnings, skipped } = shared.result;
  const groups = shared.collector
    .toGroups(haveSamePrompts)
    .map((group) => toChangeGroup(group, shared.flags))
    .sort((a, b) => Number(removesText(b)) - Number(removesText(a)));
  const unwritten = groups.flatMap(({ cases }) => cases.filter(({ context }) => context));
  const examples = new Map(
    unwritten.map((item): [string, CaseChange] => [`${item.prompt}\0${item.case}`, { ...item, status: "changed" }]),
  );
  const problems = only ? [] : findNew(before.diagnostics, after.diagnostics);
  return {
    ...shared.result,
    changes: sortBy([...changes, ...examples.values()], ({ prompt }) => prompt),
    groups,
    logic: shared.logic.toGroups(),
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
