import type { Book, Case, Prompt } from "../model/book.js";
import type { Context } from "../model/context.js";
import { lookUp } from "../model/context.js";
import { matches } from "../render/conditions.js";
import { findAxes } from "./axes.js";
import { explore } from "./explore.js";
import { listSnapshotCases } from "./generate.js";
import type { Method } from "./points.js";
import { reachOf, type Target } from "./reach.js";
import { identify, renderVariant } from "./variants.js";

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

function countVariants(prompt: Prompt, contexts: readonly Context[]): number {
  if (prompt.kind === "code") return 0;
  return new Set(contexts.map((context) => identify(renderVariant(prompt, context)))).size;
}

/** The variants that some cases belong to, whatever values they give to the variables. */
function countReached(prompt: Prompt, cases: readonly Case[]): number {
  const axes = findAxes([prompt]);
  const project = ({ context }: Case): Context =>
    Object.fromEntries(
      axes
        .filter(({ key, choices }) => matches([{ key, values: choices.flatMap(({ names }) => names) }], context))
        .map(({ key }) => [key, lookUp(context, key)]),
    );
  return countVariants(prompt, cases.map(project));
}

export function measureCoverage({ settings }: Book, prompt: Prompt): PromptCoverage {
  const { axes, size, method, contexts } = explore([prompt]);
  const cases = listSnapshotCases(prompt, settings).filter(({ errors }) => errors.length === 0);
  const fixtures = cases.filter(({ origin }) => origin === "fixture" || origin === "sample");
  return {
    name: prompt.name,
    variants: countVariants(prompt, contexts),
    method,
    contexts: size,
    axes: Object.fromEntries(axes.map(({ key, choices }) => [key, choices.flatMap(({ names }) => names)])),
    variantsByFixtures: countReached(prompt, fixtures),
    variantsBySnapshots: countReached(prompt, cases),
    fixtures: fixtures.map(({ name }) => name),
    generated: cases.filter((item) => !fixtures.includes(item)).map(({ name }) => name),
    fragments: tally(prompt, "fragment", cases),
    rules: tally(prompt, "rule", cases),
  };
}
