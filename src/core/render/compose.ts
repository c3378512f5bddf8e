import type { Composition } from "../model/book.js";
import { remember } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";
import type { RuleStep, UnmatchedValue } from "../model/rendered.js";
import { conditionsOf } from "../model/traits.js";
import { runCascade } from "./cascade.js";
import { collectAxes, explainMatch, isAmong, matches } from "./conditions.js";
import { describeMiss, describeMissingFragment } from "./holes.js";
import type { Draft, Job } from "./job.js";
import { SectionWriter } from "./sections.js";
import { growTree } from "./tree.js";

const tested = new WeakMap<Composition, [key: string, known: string[]][]>();

/** The keys that conditions test, less the parameters that refuse a stray value anyway. */
function listTested(prompt: Composition): [string, string[]][] {
  const isDeclared = (key: string): boolean =>
    prompt.params?.some((param) => param.name === key && (param.enum || param.type === "boolean")) === true;
  return remember(tested, prompt, () => [...collectAxes(conditionsOf(prompt))].filter(([key]) => !isDeclared(key)));
}

function findUnmatched(prompt: Composition, context: Context): UnmatchedValue[] {
  const unmatched: UnmatchedValue[] = [];
  for (const [key, known] of listTested(prompt)) {
    const value = lookUpText(context, key);
    if (value !== undefined && !isAmong(value, known)) unmatched.push({ key, value, known: [...known] });
  }
  return unmatched;
}

export function compose(prompt: Composition, job: Job): Draft {
  const { context, options, warnings } = job;
  const verdicts = options.brief ? undefined : prompt.rules.map(({ when }) => explainMatch(when, context));
  const fired = verdicts?.map((verdict) => verdict.fired) ?? prompt.rules.map(({ when }) => matches(when, context));
  const [base, rules] = [[...prompt.base], [] as RuleStep[]];
  const selection = runCascade(prompt, fired, ({ action, line }, index, list) => {
    const verdict = verdicts?.[index];
    if (!verdict) return;
    const ids = verdict.fired ? list.map((slot) => slot.id) : (rules.at(-1)?.list ?? base);
    rules.push({ index, action, line, fired: verdict.fired, reason: verdict.reason, list: ids });
  });
  for (const miss of selection.misses) warnings.push(describeMiss(miss, prompt.file));

  const { placed, missing } = growTree(prompt, selection, context);
  for (const { id, parent } of missing) warnings.push(describeMissingFragment(prompt, id, parent));
  const writer = new SectionWriter(prompt, job);
  for (const node of placed) writer.add(node);
  if (prompt.output) writer.addResponseFormat(prompt.output);

  const { blocks, sections, tools } = writer;
  const unmatched = options.brief ? [] : findUnmatched(prompt, context);
  return {
    blocks,
    extras: { tools, output: prompt.output?.schema, settings: prompt.generation },
    trace: {
      base,
      rules,
      forbidden: selection.forbidden,
      unmatched,
      ...(sections.length > 0 && { sections }),
    },
  };
}
