import type { Descriptor } from "../../analysis/targets/descriptor.js";
import { count, quoteForShell, reveal } from "../../core/model/wording.js";
import type { Rebased } from "../../versions/overrides/rebase.js";
import type { EntryStatus } from "../../versions/overrides/status.js";
import { showRow } from "./changes.js";
import { indent, joinBlocks, type Style, tabulate } from "./style.js";

const nameOf = ({ kind, target }: EntryStatus): string => (kind === "summary" ? `${target} (summary)` : target);

function showTitle(entry: EntryStatus, word: string, style: Style): string {
  const moved = entry.heir !== undefined && entry.heir !== entry.target ? ` → ${entry.heir}` : "";
  return `${word} ${style.bold(reveal(nameOf(entry) + moved))} ${reveal(`of ${entry.prompt}, under ${entry.tag}`)}  ${style.dim(reveal(`${entry.file}:${entry.line}`))}`;
}

function showText(title: string, text: string | undefined, style: Style): string[] {
  return text === undefined ? [] : [style.dim(title), ...indent(text.trim().split("\n").map(reveal))];
}

export function showStatus(entries: readonly EntryStatus[], style: Style): string {
  if (entries.length === 0) return "There are no overrides.";
  const unfresh = entries.filter(({ state }) => state !== "fresh");
  const edited = entries.filter(({ state, edited }) => state === "fresh" && edited);
  const seeded = entries.length - unfresh.length - edited.length;
  const explain = ({ change, source, base }: EntryStatus): string[] => {
    if (change) return ["The source has changed since:", ...change.map((row) => showRow(row, style))];
    if (source === undefined) return ["Its target is gone."];
    return base === undefined
      ? ["The text that it was written against is not in git.", ...showText("The source now:", source, style)]
      : ["Its target has a new name."];
  };
  return joinBlocks([
    tabulate(edited.map((entry) => [style.green("fresh"), ...[entry.prompt, entry.tag, nameOf(entry)].map(reveal)])),
    ...unfresh.map((entry) => [showTitle(entry, style.red(entry.state), style), ...indent(explain(entry))]),
    [
      `Overrides: ${edited.length} applied, ${seeded} same as the source, ${unfresh.length} not applied.`,
      ...(unfresh.length > 0 ? ["To bring them up to date, run: promptbook override rebase"] : []),
    ],
  ]);
}

const CAUSES = {
  conflict: "It and the source changed the same words.",
  "no-base": "The text that it was written against is not in this clone's history.",
  "no-target": "Nothing free is left for it to replace.",
};

export function showRebase(results: readonly Rebased[], style: Style): string {
  if (results.length === 0) return "Every override is fresh.";
  const blocks = results.map((result) => {
    const { outcome, prompt, tag, target, kind, heir } = result;
    if (outcome === "merged" || outcome === "moved") return [showTitle(result, style.green(outcome), style)];
    const command = (verb: string, name: string): string =>
      reveal(
        ["promptbook", "override", verb, prompt, name, "--tag", tag, ...(kind === "body" ? [] : ["--kind", kind])]
          .map(quoteForShell)
          .join(" "),
      );
    const texts = [
      showText("Written against:", result.base, style),
      showText("The override:", result.text, style),
      showText("The source now:", result.source, style),
    ];
    const next =
      outcome === "no-target" || heir === undefined
        ? `To drop it, run: ${command("remove", target)}`
        : `To settle it, run: ${command("set", heir)} --text …`;
    return [showTitle(result, style.red(outcome), style), ...indent([CAUSES[outcome], ...texts.flat(), next])];
  });
  const left = results.filter(({ outcome }) => outcome in CAUSES).length;
  const next = left < results.length ? " Next: promptbook snapshot --update" : "";
  return joinBlocks([
    ...blocks,
    `${count(results.length - left, "entry", "entries")} rebased, ${left} left untouched.${next}`,
  ]);
}

export function showDescriptor({ name, hash, sections, tools }: Descriptor, style: Style): string {
  const rows = [
    ...sections.flatMap(({ path, contentHash, summaryHash }) => [
      ["section", path, contentHash],
      ...(summaryHash ? [["summary", path, summaryHash]] : []),
    ]),
    ...tools.map((tool) => ["tool", tool.name, tool.contractHash]),
  ];
  return tabulate(
    [["prompt", name, hash], ...rows].map((row) => row.map(reveal)),
    (cell, column) => (column === 0 ? style.dim(cell) : cell),
  ).join("\n");
}
