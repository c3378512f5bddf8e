import { isInferred } from "../../core/logic/inputs.js";
import type { Book, Case, Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isSampled } from "../../core/model/traits.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { spellExample } from "../search/command.js";
import { listValues, toContext, toPoint } from "./axes.js";
import { branchesOf } from "./branches.js";
import { explore } from "./explore.js";
import { listSnapshotCases } from "./generate.js";
import type { Method } from "./points.js";
import { reachOf, type Target } from "./reach.js";
import { identify, openVariants } from "./variants.js";

/** Of the fragments or the rules of one prompt. A rule is named by its line. */
export interface Tally {
  /** How many some context shows. */
  reachable: number;
  byFixtures: number;
  /** By fixtures and generated cases together. */
  bySnapshots: number;
  /** Reachable, and in no snapshot. */
  missed: string[];
  unreachable: string[];
  undecided: string[];
  /** Of the branches that are missed, those that a search reached, each with a command that renders it. */
  examples?: { branch: string; context: Context; command: string }[];
}

export interface PromptCoverage {
  name: string;
  /** A lower bound unless `method` is `all`. A code-prompt has samples, and no variants. */
  variants: number;
  method: Method;
  contexts: number;
  axes: Record<string, string[]>;
  /** The variants that the fixtures render, and that all the snapshots do. */
  variantsByFixtures: number;
  variantsBySnapshots: number;
  fixtures: string[];
  generated: string[];
  fragments: Tally;
  rules: Tally;
  /** Of its templates, or the texts of a registry. */
  branches: Tally;
}

function tally(prompt: Prompt, kind: Target["kind"], cases: readonly Case[]): Tally {
  const result: Tally = { reachable: 0, byFixtures: 0, bySnapshots: 0, missed: [], unreachable: [], undecided: [] };
  if (prompt.kind !== "composition") return result;
  const reach = reachOf(prompt);
  for (const target of reach.targets.filter((each) => each.kind === kind)) {
    const name = target.kind === "fragment" ? target.id : `line ${target.rule.line}`;
    const showing = cases.filter(({ context }) => reach.shows(target, context));
    const witness = showing[0]?.context ?? reach.findWitness(target);
    if (witness === "none") result.unreachable.push(name);
    else if (witness === "unknown") result.undecided.push(name);
    else result.reachable++;
    if (showing.some(({ origin }) => origin === "fixture")) result.byFixtures++;
    if (showing.length > 0) result.bySnapshots++;
    else if (typeof witness === "object") result.missed.push(name);
  }
  return result;
}

/** Branches are searched for, so one that is not found is missed, and never known to be unreachable. */
function tallyBranches(prompt: Prompt, fixtures: readonly Case[], cases: readonly Case[]): Tally {
  const branches = branchesOf(prompt);
  const reachable = branches.labels.size;
  const marks = branches.listMissed(cases);
  const missed = marks.map((mark) => branches.labels.get(mark) ?? "");
  const examples = branches.searchFor(marks).map(({ context, mark }) => ({
    branch: branches.labels.get(mark) ?? "",
    context,
    command: spellExample(prompt, context, ["--placeholders"]),
  }));
  const byFixtures = reachable - branches.listMissed(fixtures).length;
  return {
    reachable,
    byFixtures,
    bySnapshots: reachable - missed.length,
    missed: unique(missed),
    unreachable: [],
    undecided: [],
    ...(examples.length > 0 && { examples }),
  };
}

function countVariants(prompt: Prompt, contexts: readonly Context[]): number {
  const render = openVariants(prompt);
  return isSampled(prompt) ? 0 : new Set(contexts.map((context) => identify(render(context)))).size;
}

export function measureCoverage({ settings }: Book, prompt: Prompt): PromptCoverage {
  const { axes, size, method, contexts } = explore([prompt]);
  const cases = listSnapshotCases(prompt, settings).filter(({ errors }) => errors.length === 0);
  const fixtures = cases.filter(({ origin }) => origin === "fixture" || origin === "sample");
  const countReached = (some: readonly Case[]): number =>
    countVariants(
      prompt,
      some.map(({ context }) =>
        isInferred(prompt) ? context : toContext(axes, toPoint(axes, bindLoosely(prompt, context))),
      ),
    );
  return {
    name: prompt.name,
    variants: countVariants(prompt, contexts),
    method,
    contexts: size,
    axes: listValues(axes),
    variantsByFixtures: countReached(fixtures),
    variantsBySnapshots: countReached(cases),
    fixtures: fixtures.map(({ name }) => name),
    generated: cases.filter((item) => !fixtures.includes(item)).map(({ name }) => name),
    fragments: tally(prompt, "fragment", cases),
    rules: tally(prompt, "rule", cases),
    branches: tallyBranches(prompt, fixtures, cases),
  };
}
