import type { Book, Case, Prompt } from "../../core/model/book.js";
import { lookUpText, toSortedJson } from "../../core/model/context.js";
import { SPECIAL, withChoices } from "../../core/model/params.js";
import type { Rendered, SectionTrace } from "../../core/model/rendered.js";
import { partsSent } from "../../core/model/rendered.js";
import { renderCase, tryCase } from "../../core/render/cases.js";
import { applyRoute } from "../../core/render/registry/assemble.js";
import { checkModelSettings } from "../../formats/common/model-settings.js";
import { pairPrompts } from "../../review/diff/pairs.js";
import type { CaseRef } from "../../review/diff/result.js";
import { requireSettings } from "../run/settings.js";
import type { Gap } from "./gaps.js";
import { findGaps } from "./gaps.js";
import type { Trial } from "./trial.js";
import { readTrial } from "./trial.js";

export interface Selection {
  prompts: readonly Prompt[];
  /** The book at another revision. Only the cases that it runs differently are wanted. */
  against?: Book;
  /** Fixtures that assert nothing are wanted too. */
  all?: boolean;
}

export interface Selected {
  prompt: Prompt;
  item: Case;
  trial: Trial;
  /** At the other revision, if it renders the case. */
  old?: Prompt;
}

export interface Skipped {
  /** Fixtures that assert nothing, and those that render as they did at the other revision. */
  unasserted: number;
  unchanged: number;
  /** Of `unasserted`, those that render differently, and whose change is thus not evaluated. */
  unassertedChanged: number;
}

/** All that decides a run: what is sent, what the model may open, and what is done with its reply. */
function describeRun(prompt: Prompt, item: Case, first: Rendered): string {
  const [renders, open] = [[first], [] as string[]];
  for (let last: Rendered | undefined = first; last; ) {
    const closed: SectionTrace[] = (last.trace.sections ?? []).filter(
      ({ path, summarised }) => summarised && !open.includes(path),
    );
    open.push(...closed.map(({ path }) => path));
    last =
      closed.length > 0
        ? tryCase(prompt, { ...item, context: withChoices(item.context, { open }) }).rendered
        : undefined;
    if (last) renders.push(last);
  }
  const policies = [prompt, ...(prompt.stepPrompts ?? [])].map((each) =>
    each.kind === "registry" ? applyRoute(each, lookUpText(item.context, SPECIAL.route)).policy : each.policy,
  );
  return toSortedJson([renders.map(partsSent), policies]);
}

/** Throws on a fixture or a setting that is wrong, so that it costs no call. */
export function selectCases(
  book: Book,
  { prompts, against, all }: Selection,
): { cases: Selected[]; skipped: Skipped; notEvaluated?: Gap[] } {
  const earlier = new Map(against && pairPrompts(against, book).map(([name, { before }]) => [name, before]));
  const unasserted: CaseRef[] = [];
  const skipped = { unasserted: 0, unchanged: 0 };
  const cases = prompts.flatMap((prompt) =>
    prompt.fixtures.flatMap((item) => {
      const [now, trial, old] = [renderCase(prompt, item), readTrial(book, item), earlier.get(prompt.name)];
      const then = old && tryCase(old, item).rendered;
      const isUnchanged = old && then && describeRun(old, item, then) === describeRun(prompt, item, now);
      if (trial.assert.length === 0 && !all) {
        skipped.unasserted++;
        if (against && !isUnchanged) unasserted.push({ prompt: prompt.name, case: item.name });
      } else if (isUnchanged) skipped.unchanged++;
      else {
        requireSettings(prompt, item.context, book.sources);
        // A pull request that mends a setting has nothing to be compared with.
        return { prompt, item, trial, old: then && checkModelSettings(old).length === 0 ? old : undefined };
      }
      return [];
    }),
  );
  const run = cases.map(({ prompt, item }) => ({ prompt: prompt.name, case: item.name }));
  return {
    cases,
    skipped: { ...skipped, unassertedChanged: unasserted.length },
    notEvaluated: against && findGaps(against, book, prompts, { run, unasserted }),
  };
}
