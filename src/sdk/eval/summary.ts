import { count, listSome } from "../../core/model/wording.js";
import type { Score } from "./compare.js";
import { countPassed } from "./compare.js";
import type { CaseScore, Evaluation } from "./evaluate.js";
import type { Gap } from "./gaps.js";
import type { Sample } from "./sample.js";
import type { Skipped } from "./select.js";

// An evaluation in words, for every report. None of them is a user's or a model's, unless it says so.

export const spellScore = (score: Score): string => `${countPassed(score)}/${score.samples.length}`;

export function describeTrend({ trend, mayBeChance }: CaseScore): string {
  if (trend === "unknown") return "not comparable";
  return mayBeChance ? `${trend}, may be chance` : (trend ?? "");
}

/** What a reader should know of how the result came about. */
export function listRemarks({ samples, against, modelJudged }: CaseScore): string[] {
  const all = [...samples, ...(against?.samples ?? [])];
  const [errors, cached] = [all.filter(({ error }) => error).length, all.filter((sample) => sample.cached).length];
  return [
    modelJudged ? "model-judged" : [],
    errors > 0 ? count(errors, "error") : [],
    cached > 0 ? `${cached} cached` : [],
  ].flat();
}

function describeCases(cases: readonly CaseScore[]): string {
  const having = (trend: CaseScore["trend"]): number => cases.filter((each) => each.trend === trend).length;
  const failed = cases.filter(({ passed }) => !passed).length;
  if (cases.length === 0) return "no case was run";
  if (!cases[0]?.trend) return `${cases.length - failed} of ${count(cases.length, "case")} passed`;
  const others = [
    having("better") > 0 && `${having("better")} better`,
    having("unknown") > 0 && `${having("unknown")} not comparable`,
    failed > 0 && `${failed} failing`,
  ].filter(Boolean);
  const worse = having("worse") > 0 ? count(having("worse"), "regression") : "no regression";
  return [`${worse} in ${count(cases.length, "changed case")}`, ...others].join(", ");
}

export function describeOutcome({ cases, notEvaluated = [] }: Evaluation): string {
  const { length } = notEvaluated;
  const what = notEvaluated.some(({ reason }) => reason === "partly") ? "not fully evaluated" : "not evaluated";
  return describeCases(cases) + (length > 0 ? `; ${count(length, "changed prompt")} ${what}` : "");
}

const GAPS: [reason: Gap["reason"], words: string][] = [
  ["no-fixture", "Changed and not evaluated, since no fixture shows the change"],
  ["no-assertions", "Changed and not evaluated, since the fixtures that show it assert nothing"],
  ["partly", "Not fully evaluated, since no case that is run shows one of the changes"],
];

/** `quote` makes a prompt's name inert. */
export function describeGaps(gaps: readonly Gap[] = [], quote: (name: string) => string = String): string[] {
  return GAPS.flatMap(([reason, words]) => {
    const names = gaps.flatMap((gap) => (gap.reason === reason ? quote(gap.prompt) : []));
    return names.length > 0 ? `${words}: ${listSome(names, 20)}.` : [];
  });
}

export function describeSkipped({ unasserted, unchanged, unassertedChanged }: Skipped): string[] {
  const changed = unassertedChanged > 0 ? ` (${unassertedChanged} of them changed; --all runs those)` : "";
  const left = [
    unasserted > 0 && `${unasserted} without assertions${changed}`,
    unchanged > 0 && `${unchanged} unchanged`,
  ].filter(Boolean);
  return left.length > 0 ? [`Left out: ${left.join(", ")}.`] : [];
}

export function describeCalls({ calls, cached }: Pick<Evaluation, "calls" | "cached">): string {
  return `${count(calls, "call")}${cached === undefined ? "" : `, and ${cached} ${cached === 1 ? "reply" : "replies"} from the cache`}`;
}

/** `quote` makes the name of a model or a prompt inert. */
export function listNotes(evaluation: Evaluation, quote: (name: string) => string = String): string[] {
  const { cases, model, judge, skipped, notEvaluated } = evaluation;
  return [
    ...describeGaps(notEvaluated, quote),
    ...(cases.some(({ mayBeChance }) => mayBeChance)
      ? [
          "With so few samples, a difference may be chance: the same prompt twice could differ as much. More --samples would tell.",
        ]
      : []),
    ...(judge ? [`Results marked model-judged are the opinion of ${quote(judge)}.`] : []),
    [`${quote(model)}: ${describeCalls(evaluation)}.`, ...describeSkipped(skipped)].join(" "),
  ];
}

/** One reply of each side, chosen to show the difference. */
export function pickReplies({ samples, against, trend }: CaseScore): { before?: Sample; after: Sample } {
  const pick = (all: readonly Sample[], passed: boolean): Sample =>
    (all.find((each) => each.passed === passed && !each.error) ?? all[0]) as Sample;
  return { before: against && pick(against.samples, trend === "worse"), after: pick(samples, trend === "better") };
}
