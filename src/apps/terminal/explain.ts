import { ENCODING_NOTE, type TokenCounts } from "../../analysis/tokens/count.js";
import type { Prompt, Rule } from "../../core/model/book.js";
import { sameItems } from "../../core/model/collections.js";
import type { Rendered, Trace } from "../../core/model/rendered.js";
import { isSampled, traitsOf } from "../../core/model/traits.js";
import { findNearMiss, reveal } from "../../core/model/wording.js";
import { indent, joinBlocks, type Style } from "./style.js";

function describeAction(rule: Rule): string {
  if (rule.action === "replace") return `replace ${rule.swaps.map(({ from, to }) => `${from} with ${to}`).join(", ")}`;
  const anchor = rule.action === "add" && rule.after !== undefined ? ` after ${rule.after}` : "";
  return `${rule.action} ${rule.ids.join(", ")}${anchor}`;
}

function showList(ids: readonly string[]): string {
  return reveal(ids.join(", ")) || "(empty)";
}

function showRules(rules: readonly Rule[], trace: Trace, style: Style): string[] {
  const width = Math.max(...trace.rules.map(({ line }) => String(line).length));
  return trace.rules.flatMap(({ index, line, fired, reason, list }) => {
    const rule = rules[index] as Rule;
    const text = reveal(`line ${String(line).padEnd(width)}  ${describeAction(rule)}  (${reason})`);
    if (!fired) return [style.dim(`skipped  ${text}`)];
    const deferred = rule.action === "order" || rule.action === "forbid";
    const unchanged = sameItems(list, trace.rules[index - 1]?.list ?? trace.base);
    const effect = deferred
      ? "takes effect after the last rule"
      : `${showList(list)}${unchanged ? " (unchanged)" : ""}`;
    return [`${style.green("fired")}    ${text}`, style.dim(`         → ${effect}`)];
  });
}

export function showTrace(prompt: Prompt, trace: Trace, style: Style): string {
  const title = `${style.bold(reveal(prompt.name))}  ${style.dim(reveal(prompt.file))}`;
  if (isSampled(prompt)) return `${title}\nBuilt in code. This is its sample \`${reveal(trace.sample ?? "")}\`.`;

  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? [style.bold(heading), ...indent(lines)] : [];
  const unmatched = trace.unmatched.map(({ key, value, known }) => {
    const meant = findNearMiss(value, known);
    return reveal(`${key}=${value}; the rules name ${known.join(", ")}.${meant ? ` Did you mean \`${meant}\`?` : ""}`);
  });
  const draws = (trace.draws ?? []).map(({ section: name, field, drawn }) =>
    reveal(`${name}.${field}: index ${drawn.join(", ")}`),
  );
  return joinBlocks([
    title,
    section("Base", traitsOf(prompt).hasRules ? [showList(trace.base)] : []),
    section("Rules", traitsOf(prompt).hasRules ? showRules(traitsOf(prompt).rules, trace, style) : []),
    section(reveal(`Drawn with the seed ${trace.seed}`), draws),
    section("Dropped by forbid", trace.forbidden.length > 0 ? [showList(trace.forbidden)] : []),
    section("Final order", [showList(trace.finalOrder)]),
    section("Values that no rule names", unmatched),
  ]);
}

export function showTokens({ total, fragments }: TokenCounts, style: Style): string[] {
  const rows = [...fragments, { id: "in all", tokens: total }];
  const lines = rows.map(({ id, tokens }) => `${String(tokens).padStart(String(total).length)}  ${reveal(id)}`);
  return [style.bold("Tokens"), ...indent([...lines, style.dim(ENCODING_NOTE)])];
}

/** A chain has no one text, so each step is printed under its label. */
export function showChain({ text, steps = [] }: Rendered): string {
  return joinBlocks([
    text,
    ...steps.map(({ label, messages }) => joinBlocks([`=== ${label} ===`, ...messages.map(({ content }) => content)])),
  ]);
}
