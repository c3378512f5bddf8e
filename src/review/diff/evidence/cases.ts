// Renders the written cases of one prompt on both sides.
import type { Case, Prompt } from "../../../core/model/book.js";
import { toSortedJson } from "../../../core/model/context.js";
import { packJson } from "../../../core/model/spelled.js";
import { casesOf, type Outcome, tryCase } from "../../../core/render/cases.js";
import { pairByName } from "../pairs.js";
import type { Sides } from "../result.js";
import type { Example, Judge } from "./judge.js";
import type { Reworded } from "./reworded.js";

/** Two renders that differ. */
export interface Difference extends Example {
  outcomes: Sides<Outcome>;
}

export interface CasesCompared {
  count: number;
  /** The cases in which the two versions of the prompt differ. */
  examples: (Example | Difference)[];
  /** The cases that differ because their fixture was edited. */
  fixtures: Difference[];
}

const identify = (item: Case | undefined): string | undefined =>
  item && toSortedJson(JSON.parse(packJson([item.context, item.errors])));

function isSameCase(a: Case | undefined, b: Case | undefined): boolean {
  // A fixture that is in both revisions is parsed once.
  const isOne = a && a.context === b?.context && a.errors.length + b.errors.length === 0;
  return isOne || identify(a) === identify(b);
}

type Rendering = { prompt: Prompt; item: Case; outcome: Outcome };

const renderOn = (prompt: Prompt | undefined, item: Case | undefined): Rendering | undefined =>
  prompt && item && { prompt, item, outcome: tryCase(prompt, item, { brief: true }) };

/**
 * Each side's context is rendered on both sides, so that an edit to a fixture neither hides an edit to the prompt nor is taken for one.
 * `isUntouched` says that the prompt itself is as it was.
 */
export function compareCases(
  judge: Judge,
  { before, after }: Partial<Sides<Prompt>>,
  isUntouched: boolean,
  reworded?: Reworded,
): CasesCompared {
  let [oldCases, newCases] = [before ? casesOf(before) : [], after ? casesOf(after) : []];
  // A broken file may hide which cases a prompt has, so the side that works names them.
  if (before && after?.errors.length && oldCases.length > 0) newCases = oldCases;
  else if (after && before?.errors.length && newCases.length > 0) oldCases = newCases;
  const pairs = pairByName(oldCases, newCases);
  const compared: CasesCompared = { count: pairs.length, examples: [], fixtures: [] };
  for (const [name, cases] of pairs) {
    const isSame = isSameCase(cases.before, cases.after);
    if (isUntouched && isSame && cases.after?.errors.length === 0) continue;
    const known = isSame && cases.after && reworded?.compareCase(cases.after);
    if (known) {
      compared.examples.push(...known);
      if (known.length > 0) judge.changes.push({ prompt: judge.name, case: name, status: "changed" });
      continue;
    }
    const [old, fresh] = [renderOn(before, cases.before), renderOn(after, cases.after)];
    let status = fresh ? judge.judgeErrors(old?.outcome, fresh.outcome) : "removed";
    judge.hasSkipped ||= Boolean(old?.outcome.errors && fresh?.outcome.errors);
    const compare = (a: Rendering | undefined, b: Rendering | undefined, into: Example[]): void => {
      if (!a || !b || !judge.differs(a.outcome, b.outcome)) return;
      status ??= "changed";
      into.push({
        prompts: { before: a.prompt, after: b.prompt },
        item: b.item,
        written: { isCurrent: b.item === cases.after },
        fragments: b.outcome.rendered?.trace.finalOrder,
        outcomes: { before: a.outcome, after: b.outcome },
      } as Difference);
    };
    const isPaired = isSame || [cases.before, cases.after].some((item) => item?.origin === "sample");
    const oldOnNew = isPaired ? fresh : isUntouched ? old : renderOn(after, cases.before);
    const newOnOld = isPaired || isUntouched ? undefined : renderOn(before, cases.after);
    compare(newOnOld, fresh, compared.examples);
    compare(old, oldOnNew, compared.examples);
    if (!isPaired && cases.after?.file !== undefined) {
      if (oldOnNew?.outcome.rendered) compare(oldOnNew, fresh, compared.fixtures);
      else compare(old, newOnOld?.outcome.rendered ? newOnOld : fresh, compared.fixtures);
    }
    if (status) judge.changes.push({ prompt: judge.name, case: name, status });
  }
  return compared;
}
