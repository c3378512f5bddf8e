import type { PromptText } from "../../../analysis/outline/texts.js";
import { listMarks, listWays, selectText } from "../../../analysis/search/sites.js";
import { Solver } from "../../../analysis/search/solver.js";
import { startOf } from "../../../analysis/search/start.js";
import type { Goal, Site } from "../../../core/logic/trace.js";
import { traceSites } from "../../../core/logic/trace.js";
import type { Prompt } from "../../../core/model/book.js";
import { own, unique } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { toSortedJson } from "../../../core/model/context.js";
import type { Expression } from "../../../core/model/template.js";
import { spellExpression } from "../../../core/template/spell.js";
import type { NodeChange } from "../outline/nodes.js";
import { nodesOf, type Unit, wholeOf } from "../outline/units.js";
import type { Sides } from "../result.js";

// Builds contexts from the conditions on the way to an edit, on both sides.

/** A macro or an include can bring a render to one place in many ways. */
const MAX_SITES = 6;

interface Attempt {
  goals: Goal[];
  /** What differs there, and so is worth giving extreme values. */
  values: Expression[];
}

/** Where a render meets some nodes, and where it uses the variables that they set. */
export function findSites(
  { templates }: PromptText,
  units: readonly Unit[],
  isHead: boolean,
): { own: Site[]; inner: Site[]; users: Site[] } {
  const [all, nodes] = [traceSites(templates), nodesOf(units)];
  const [own, marks] = [new Set<object>(nodes.map(wholeOf)), listMarks(nodes)];
  const isUser = ({ through }: Site): boolean => [...through].some((node) => (isHead ? own : marks).has(node));
  return {
    own: all.filter(({ mark }) => own.has(mark)),
    inner: all.filter(({ mark }) => !own.has(mark) && marks.has(mark) && "type" in mark),
    users: all.filter(isUser),
  };
}

/** For one place on both sides: goals under which its value is true on one and false on the other. */
function listPartings(mine: Site, theirs: Site | undefined, inner: readonly Site[]): Attempt[] {
  const values = [...mine.values, ...(theirs?.values ?? [])];
  const partings = mine.values.flatMap((test, at) => {
    const other = theirs?.values[at];
    if (!other || spellExpression(other) === spellExpression(test)) return [];
    return [true, false].flatMap((holds): Goal[][] => {
      const opposite = { test: other, holds: !holds };
      // The value of an `if` is its test negated. The difference shows only if the branch goes on to print something.
      const below = inner.filter(({ goals }) => goals[mine.goals.length]?.holds === !holds).slice(0, 2);
      return [[...mine.goals, { test, holds }, opposite], ...below.map(({ goals }) => [...goals, opposite])];
    });
  });
  return [...partings.map((goals) => ({ goals, values: [] })), { goals: [...mine.goals], values }];
}

function listAttempts(texts: Sides<PromptText>, { removed, added, isHead }: NodeChange): Attempt[] {
  const sides = [findSites(texts.after, added, isHead), findSites(texts.before, removed, isHead)] as const;
  const everything = sides.flatMap(({ own }) => own.slice(0, MAX_SITES).flatMap(({ values }) => values));
  return [texts.after, texts.before].flatMap(({ templates }, side) => {
    const [mine, theirs] = side === 0 ? sides : [sides[1], sides[0]];
    const all = traceSites(templates);
    const inner = mine.inner.slice(0, 4 * MAX_SITES);
    return [
      ...mine.own.slice(0, MAX_SITES).flatMap((site, at) => [
        ...listPartings(site, theirs.own[at], inner),
        ...listWays(site, all)
          .slice(1)
          .map((goals) => ({ goals, values: everything })),
      ]),
      ...mine.users.slice(0, MAX_SITES).flatMap((site, at) => listPartings(site, theirs.users[at], [])),
      ...inner.map(({ goals }, at) => ({ goals: [...goals], values: at < 2 ? everything : [] })),
    ];
  });
}

export function* suggestFor(prompts: Sides<Prompt>, texts: Sides<PromptText>, change: NodeChange): Iterable<Context> {
  const solver = new Solver(prompts.after, texts.after);
  const selected = selectText(prompts.after, texts.after);
  // An edit may make a variable a list that was a text, so each side's shapes get their turn.
  const starts = [
    { ...startOf(prompts.before), ...startOf(prompts.after), ...selected },
    { ...startOf(prompts.after), ...startOf(prompts.before), ...selected },
  ];
  const attempts = listAttempts(texts, change);
  const bare = {
    ...selected,
    ...Object.fromEntries(
      (prompts.after.params ?? [])
        .filter(({ required }) => required)
        .map(({ name }) => [name, own(starts[0] as Context, name)]),
    ),
  };
  const others = [
    ...prompts.after.fixtures.slice(0, 2).map(({ context }) => ({ ...starts[0], ...context, ...selected })),
    bare,
  ];
  for (const start of new Map([...starts, ...others].map((context) => [toSortedJson(context), context])).values()) {
    const solved: Context[] = [];
    for (const { goals } of attempts) {
      const found = solver.solve(goals, start);
      solved.push(found[0] as Context);
      yield* found;
    }
    const strained = new Set<string>();
    for (const [at, { values }] of attempts.entries()) {
      const key = toSortedJson([solved[at], unique(values.map((each) => spellExpression(each))).sort()]);
      if (values.length > 0 && !strained.has(key) && strained.add(key))
        yield* solver.strain(values, solved[at] as Context);
    }
  }
}

/** Contexts for a whole text and each of its branches. */
export function* suggestWhole(
  prompt: Prompt,
  text: PromptText,
  seed: Context = selectText(prompt, text),
): Iterable<Context> {
  const start = { ...startOf(prompt), ...seed };
  const solver = new Solver(prompt, text);
  yield start;
  for (const { goals } of text.isTemplate ? traceSites(text.templates).slice(0, 60) : [])
    if (goals.length > 0) yield* solver.solve(goals, start, 1);
}
