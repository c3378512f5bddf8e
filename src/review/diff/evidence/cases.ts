import type { Case, Prompt } from "../../../core/model/book.js";
import { toSortedJson } from "../../../core/model/context.js";
import { packJson } from "../../../core/model/spelled.js";
import { casesOf, tryCase } from "../../../core/render/cases.js";
import { pairByName } from "../pairs.js";
import type { Subject } from "../reach.js";
import type { CaseChange, Sides } from "../result.js";
import type { Judge, Rendering } from "./judge.js";
import type { Rewording } from "./reworded.js";

const identifyCase = (item: Case | undefined): string | undefined =>
  item && toSortedJson(JSON.parse(packJson([item.context, item.errors])));

function isSameCase(a: Case | undefined, b: Case | undefined): boolean {
  // A fixture that is in both revisions is parsed once.
  const isOne = a && a.context === b?.context && a.errors.length + b.errors.length === 0;
  return isOne || identifyCase(a) === identifyCase(b);
}

const renderOn = (prompt: Prompt | undefined, item: Case | undefined): Rendering | undefined =>
  prompt && item && { prompt, item, outcome: tryCase(prompt, item, { brief: true }) };

export interface CasesCompared {
  changes: CaseChange[];
  /** Those in which the two versions of the prompt differ. */
  showing: Subject[];
}

/**
 * Compares the written cases of one prompt. Each side's context is rendered on both sides, so that an edit to a fixture neither hides an
 * edit to the prompt nor is taken for one. `untouched` says that the prompt itself is as it was.
 */
export function compareCases(
  judge: Judge,
  name: string,
  { before, after }: Partial<Sides<Prompt>>,
  untouched: boolean,
  rewording?: Rewording,
): CasesCompared {
  let [oldCases, newCases] = [before ? casesOf(before) : [], after ? casesOf(after) : []];
  // A broken file may hide which cases a prompt has, so the side that works names them.
  if (before && after?.errors.length && oldCases.length > 0) newCases = oldCases;
  else if (after && before?.errors.length && newCases.length > 0) oldCases = newCases;
  const compared: CasesCompared = { changes: [], showing: [] };
  for (const [label, cases] of pairByName(oldCases, newCases)) {
    judge.shared.result.compared.cases++;
    const isSame = isSameCase(cases.before, cases.after);
    if (untouched && isSame && cases.after?.errors.length === 0) continue;
    const subject = { prompt: name, case: label };
    const reworded = isSame && cases.after && rewording?.compareCase(cases.after);
    if (reworded) {
      compared.showing.push(...reworded);
      if (reworded.length > 0) compared.changes.push({ ...subject, status: "changed" });
      continue;
    }
    const [old, fresh] = [renderOn(before, cases.before), renderOn(after, cases.after)];
    const status = fresh ? judge.judgeErrors(subject, old?.outcome, fresh.outcome) : "removed";
    const collect = (a: Rendering | undefined, b: Rendering | undefined, cause?: string): boolean => {
      if (!a || !b) return false;
      const shown = {
        ...subject,
        shown: { prompts: { before: a.prompt, after: b.prompt }, item: b.item, isCurrent: b.item === cases.after },
      };
      const differs = judge.collect(shown, a, b, cause);
      if (differs && cause === undefined) compared.showing.push(shown);
      return differs;
    };
    const isPaired = isSame || [cases.before, cases.after].some((item) => item?.origin === "sample");
    const oldOnNew = isPaired ? fresh : untouched ? old : renderOn(after, cases.before);
    const newOnOld = isPaired || untouched ? undefined : renderOn(before, cases.after);
    const fixture = isPaired ? undefined : cases.after?.file;
    const [from, to] = oldOnNew?.outcome.rendered
      ? [oldOnNew, fresh]
      : [old, newOnOld?.outcome.rendered ? newOnOld : fresh];
    const differences = [
      collect(newOnOld, fresh),
      collect(old, oldOnNew),
      fixture !== undefined && collect(from, to, fixture),
    ];
    if (status ?? differences.includes(true)) compared.changes.push({ ...subject, status: status ?? "changed" });
  }
  return compared;
}
