import type { PromptCoverage, Tally } from "../../analysis/space/coverage.js";
import { count, listSome, reveal, spellNumber } from "../../core/model/wording.js";
import { indent, joinBlocks, type Style, tabulate } from "./style.js";

/** `--json` has them all. */
const EXAMPLES = 20;
const HEADINGS = ["Prompt", "Variants", "Fixtures", "Generated", "Fragments", "Rules", "Branches"];

function toRow(name: string, prompts: readonly PromptCoverage[]): string[] {
  const sum = (pick: (prompt: PromptCoverage) => number): string =>
    spellNumber(prompts.reduce((total, prompt) => total + pick(prompt), 0));
  const show = (kind: "fragments" | "rules" | "branches"): string =>
    prompts.every((each) => each[kind].reachable === 0)
      ? "-"
      : `${sum((each) => each[kind].byFixtures)} → ${sum((each) => each[kind].bySnapshots)} of ${sum((each) => each[kind].reachable)}`;
  return [
    name,
    (prompts.some(({ method }) => method !== "all") ? "at least " : "") + sum(({ variants }) => variants),
    sum(({ fixtures }) => fixtures.length),
    sum(({ generated }) => generated.length),
    show("fragments"),
    show("rules"),
    show("branches"),
  ];
}

function showGaps(
  title: string,
  key: keyof Tally & ("missed" | "unreachable" | "undecided"),
  prompts: readonly PromptCoverage[],
  style: Style,
): string[] {
  const rows = prompts.flatMap(({ name, fragments, rules, branches }) => {
    const items = [...fragments[key], ...rules[key].map((line) => `the rule at ${line}`), ...branches[key]];
    return items.length > 0 ? [[name, listSome(items, 20)].map(reveal)] : [];
  });
  return rows.length > 0 ? [style.bold(title), ...indent(tabulate(rows))] : [];
}

export function showCoverage(prompts: readonly PromptCoverage[], style: Style): string {
  const rows = [HEADINGS, ...prompts.map((prompt) => toRow(reveal(prompt.name), [prompt]))];
  const [heading = "", ...lines] = tabulate([...rows, toRow(count(prompts.length, "prompt"), prompts)]);
  const large = prompts.filter(({ method }) => method !== "all").map(({ name }) => reveal(name));
  const examples = prompts
    .flatMap(({ branches }) => branches.examples ?? [])
    .map(({ branch, command }) => [branch, command].map(reveal));
  return joinBlocks([
    [style.bold(heading), ...lines.slice(0, -1), style.bold(lines.at(-1))],
    style.dim("Shown by fixtures → by all snapshots, of how many there are to show."),
    large.length > 0 && `Too many contexts to count every variant: ${listSome(large)}.`,
    showGaps("In no snapshot", "missed", prompts, style),
    examples.length > 0 && [style.bold("To see them"), ...indent(tabulate(examples.slice(0, EXAMPLES)))],
    showGaps("Shown by no context", "unreachable", prompts, style),
    showGaps("Undecided", "undecided", prompts, style),
  ]);
}
