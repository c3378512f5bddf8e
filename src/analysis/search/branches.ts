import { isInferred } from "../../core/logic/inputs.js";
import { originOf } from "../../core/logic/rebuild.js";
import { traceSites } from "../../core/logic/trace.js";
import type { Prompt } from "../../core/model/book.js";
import { own, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { defaultCase } from "../../core/render/cases.js";
import { textsOf } from "../kinds/index.js";
import { asVersion2 } from "../outline/texts.js";
import { shrinkDeep } from "./shrink.js";
import { listWays, selectText } from "./sites.js";
import { Solver } from "./solver.js";
import { startOf } from "./start.js";

/** Renders, for all the branches of one prompt. */
const MAX_RENDERS = 1500;

export interface BranchExample {
  context: Context;
  /** What it sets beyond the default case. */
  changes: Context;
  /** The branch that it was built for. */
  mark: object;
}

function listChanges(context: Context, base: Context): Context {
  const keys = unique([...Object.keys(context), ...Object.keys(base)]);
  return Object.fromEntries(
    keys.filter((key) => own(context, key) !== own(base, key)).map((key) => [key, own(context, key)]),
  );
}

/** Contexts that show these branches, each built from the conditions that lead to one. `show` renders one, and gives its marks. */
export function searchBranches(
  prompt: Prompt,
  marks: Iterable<object>,
  show: (context: Context) => Set<object>,
): BranchExample[] {
  const missed = new Set(marks);
  const examples: BranchExample[] = [];
  const base = defaultCase(prompt).context;
  let renders = 0;
  // These contexts become golden files, and each branch as written counts, even one that a constant rules out.
  for (const text of missed.size > 0
    ? textsOf(prompt)
        .filter(({ isTemplate }) => isTemplate)
        .map(asVersion2)
    : []) {
    const all = traceSites(text.templates);
    const solver = new Solver(prompt, text);
    // A context for the innermost branch shows those around it too.
    const sites = all.filter(({ mark }) => missed.has(originOf(mark))).sort((a, b) => b.goals.length - a.goals.length);
    const start =
      sites.length > 0 ? { ...(isInferred(prompt) ? base : startOf(prompt)), ...selectText(prompt, text) } : {};
    const tries = new Map<object, number>();
    for (const site of sites) {
      const mark = originOf(site.mark);
      tries.set(mark, (tries.get(mark) ?? 0) + 1);
      if (!missed.has(mark) || renders > MAX_RENDERS || Number(tries.get(mark)) > 3) continue;
      const shows = (context: Context): boolean => ++renders > 0 && show(context).has(mark);
      const found = listWays(site, all)
        .flatMap((goals) => solver.solve(goals, start))
        .find(shows);
      if (!found) continue;
      const context = isInferred(prompt) ? found : shrinkDeep(found, shows);
      for (const each of show(context)) missed.delete(each);
      examples.push({ context, changes: listChanges(context, base), mark });
    }
  }
  return examples;
}
