// Compares two books, prompt by prompt, and builds the result that every report presents.
import type { Book, Prompt } from "../../core/model/book.js";
import { own, sortBy, unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { distinct, findNew, isError } from "../../core/model/diagnostic.js";
import { spellFlag } from "../../core/render/command.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { listReached } from "../../repo/reach/prompts.js";
import { diffLines } from "../text/hunks.js";
import { comparePrompt, type PromptCompared } from "./compare-prompt.js";
import { Edits, markBorrowed } from "./edits.js";
import { Rewordings } from "./evidence/reworded.js";
import { listWhole } from "./outline/compare.js";
import { pairPrompts } from "./pairs.js";
import { findPartials } from "./partials.js";
import { toGroups, toLogic } from "./released.js";
import type { BookDiff, CaseChange, Edit, PromptChange, Sides } from "./result.js";
import { findWeakenedInPrompt, findWeakenedInSettings } from "./weakened.js";

export interface CompareOptions {
  /** The names of the prompts to compare. All, by default. */
  only?: readonly string[];
  /** Count tokens, which takes loading the tokenizer. */
  tokens?: boolean;
  /** The new side's revision, for the commands that show a change. The work tree by default. */
  revision?: string;
  /** The files that the application's code names. Such a template is taken to be sent by itself, even if others include it. */
  namedInCode?: ReadonlySet<string>;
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

type Pair = [name: string, prompts: Partial<Sides<Prompt>>];

/** A new or removed prompt, whole. A partial's text is in the prompts that include it. */
function showWhole(
  { status, isPartial }: PromptChange,
  { before, after }: Pair[1],
): Pick<PromptChange, "file" | "rows"> {
  const prompt = (after ?? before) as Prompt;
  if (isPartial || prompt.errors.length > 0 || (before && after) || status === "fixed") return {};
  const lines = listWhole(prompt);
  return { file: prompt.file, rows: after ? diffLines([], lines) : diffLines(lines, []) };
}

/** Each context that shows a change, and that is no written case. */
function listUnwritten(edits: readonly Edit[]): CaseChange[] {
  const cases = edits.flatMap(({ reach }) => reach.flatMap(({ cases }) => cases.filter(({ context }) => context)));
  return cases.map((item) => ({ ...item, status: "changed" }));
}

function* compareInSteps(
  before: Book,
  after: Book,
  { only, tokens = false, revision, exhaustive, namedInCode }: CompareOptions = {},
): Generator<[done: number, total: number], BookDiff> {
  const editedFiles = findEditedFiles(before, after);
  const edited = new Set(editedFiles);
  const gathered = new Edits({ before, after }, edited, revision === undefined ? [] : spellFlag("--rev", revision));
  const shared = { edited, tokens, edits: gathered, rewordings: exhaustive ? undefined : new Rewordings() };
  const reached = listReached(before, after, edited);
  const pairs = pairPrompts(before, after).filter(
    ([name, sides]) => (!only || only.includes(name) || only.includes(sides.before?.name ?? name)) && reached.has(name),
  );
  const results: PromptCompared[] = [];
  for (const [name, prompts] of pairs) yield [results.push(comparePrompt(shared, name, prompts)), pairs.length];

  const partials = findPartials(pairs, namedInCode);
  const edits = gathered.list(partials);
  const prompts = pairs.flatMap(([name, sides], at): PromptChange[] => {
    const { verdict } = results[at] as PromptCompared;
    const marked = verdict && { ...verdict, isPartial: partials.has(name) || undefined };
    return marked ? [{ ...marked, ...showWhole(marked, sides) }] : [];
  });
  markBorrowed(
    [...edits, ...prompts.filter((prompt): prompt is Required<PromptChange> => prompt.rows !== undefined)],
    edited,
  );
  const changes = [...listUnwritten(edits), ...results.flatMap((each) => each.changes)];
  const problems = only ? [] : findNew(before.diagnostics, after.diagnostics);
  const sum = (key: "cases" | "variants"): number => results.reduce((total, { counts }) => total + counts[key], 0);
  return {
    edits,
    changes: sortBy(
      new Map(changes.map((each) => [`${each.prompt}\0${each.case}`, each])).values(),
      ({ prompt, context }) => `${prompt}\0${Number(context !== undefined)}`,
    ),
    prompts,
    groups: toGroups(edits),
    logic: toLogic(edits),
    renamed: pairs.flatMap(([to, sides]) =>
      sides.before && sides.after && sides.before.name !== to ? { from: sides.before.name, to } : [],
    ),
    unwatched: [],
    weakened: [
      ...(only ? [] : findWeakenedInSettings(before.settings, after.settings)),
      ...pairs.flatMap(([, sides]) => findWeakenedInPrompt(sides)),
    ],
    editedFiles,
    compared: { prompts: pairs.length, cases: sum("cases"), variants: sum("variants") },
    partial: results.flatMap(({ partly }) => partly ?? []),
    errors: distinct([...results.flatMap(({ errors }) => errors), ...problems.filter(isError)]),
    warnings: distinct([...results.flatMap(({ warnings }) => warnings), ...problems.filter((each) => !isError(each))]),
    skipped: pairs.flatMap(([name], at) => (results[at]?.isSkipped ? name : [])),
  };
}

/** Compares the prompts whose files differ. */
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
