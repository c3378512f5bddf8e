import type { Composition } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";
import type { RuleStep, UnmatchedValue } from "../model/rendered.js";
import { runCascade } from "./cascade.js";
import { collectAxes, explainMatch, matches } from "./conditions.js";
import { fill } from "./fill.js";
import { describeMiss, describeMissingFragment } from "./holes.js";
import type { Draft, Job } from "./job.js";
import type { Block } from "./join.js";

function findUnmatched(prompt: Composition, context: Context): UnmatchedValue[] {
  return [...collectAxes(prompt.rules)].flatMap(([key, known]) => {
    const value = lookUpText(context, key);
    const isDeclared = prompt.params?.some((param) => param.name === key && (param.enum || param.type === "boolean"));
    return value === undefined || known.includes(value) || isDeclared ? [] : [{ key, value, known }];
  });
}

export function compose(prompt: Composition, job: Job): Draft {
  const { context, options, warnings } = job;
  const fired = prompt.rules.map((rule) => matches(rule.when, context));
  const rules: RuleStep[] = [];
  const { slots, forbidden, misses } = runCascade(prompt, fired, ({ action, line, when }, index, list) => {
    if (options.brief) return;
    const reason = explainMatch(when, context);
    rules.push({ index, action, line, fired: fired[index] === true, reason, list: list.map((slot) => slot.id) });
  });
  for (const miss of misses) warnings.push(describeMiss(miss, prompt.file));

  const blocks: Block[] = [];
  for (const { id, rule } of slots) {
    const fragment = own(prompt.fragments, id);
    if (!fragment) {
      warnings.push(describeMissingFragment(prompt, id));
      continue;
    }
    // What one fragment sets must not depend on whether a rule picked another.
    job.variables.clear();
    const pieces = fill(fragment, job);
    if (pieces.length > 0 || !fragment.templates) blocks.push({ id, role: fragment.role, rule, pieces });
  }
  const unmatched = options.brief ? [] : findUnmatched(prompt, context);
  return { blocks, trace: { base: [...prompt.base], rules, forbidden, unmatched } };
}
