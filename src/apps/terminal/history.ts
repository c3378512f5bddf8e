import type { Prompt } from "../../core/model/book.js";
import { traitsOf } from "../../core/model/traits.js";
import { count, listSome, reveal, shorten } from "../../core/model/wording.js";
import { describeCondition } from "../../core/render/conditions.js";
import type { BlameLine } from "../../versions/history/blame.js";
import type { CommitResult } from "../../versions/history/commit.js";
import type { Log, LogEntry } from "../../versions/history/log.js";
import type { Rollback } from "../../versions/history/rollback.js";
import { showDiff } from "./diff.js";
import { indent, joinBlocks, type Style, tabulate } from "./style.js";

const COMMIT_DIGITS = 8;
const HASH_DIGITS = 12;

function showHash(hash: string | null): string {
  return hash?.slice(0, HASH_DIGITS) ?? "removed";
}

function showEntry(entry: LogEntry, prompt: string, style: Style): string[] {
  const { commit, hash, author, date, subject, status, sameOutput, name, version, files, patch } = entry;
  const labels = [
    version,
    name !== prompt && `as ${name}`,
    status === "broken" && "broken",
    sameOutput && "the output is the same",
  ]
    .filter(Boolean)
    .join(", ");
  const what = status === "added" ? "added" : listSome(files, 4);
  return [
    `${style.yellow(showHash(hash))}  ${labels && `${style.cyan(reveal(`(${labels})`))} `}${reveal(subject)}`,
    style.dim(
      reveal(`  commit ${commit.slice(0, COMMIT_DIGITS)}, ${author}, ${date.slice(0, 10)}${what && `: ${what}`}`),
    ),
    ...(patch ? ["", ...indent(showDiff(patch, style).split("\n")), ""] : []),
  ];
}

export function showLog({ prompt, versions, uncommitted }: Log, style: Style): string {
  if (versions.length === 0) return `${reveal(prompt)} has no versions yet. Commit it to make the first.`;
  const entries = versions.flatMap((entry) => showEntry(entry, prompt, style));
  return [...(uncommitted ? [style.dim("(and uncommitted changes in the work tree)")] : []), ...entries]
    .join("\n")
    .trimEnd();
}

function describeSource({ file, rule: index }: BlameLine, prompt: Prompt): string {
  const rule = index === null ? undefined : traitsOf(prompt).rules[index];
  if (!rule) return `${file}${traitsOf(prompt).hasRules ? "  (base)" : ""}`;
  const when = rule.when.length > 0 ? `, when ${rule.when.map(describeCondition).join(" and ")}` : "";
  return `${file}  (${rule.action} at ${prompt.file}:${rule.line}${when})`;
}

export function showBlame(lines: readonly BlameLine[], prompt: Prompt, style: Style): string {
  const traced = lines.filter(({ file }) => file !== null);
  const width = traced.reduce((most, { line }) => Math.max(most, String(line).length), 0);
  const margins = tabulate(
    traced.map(({ commit, author, date, line }) => [
      commit?.slice(0, COMMIT_DIGITS) ?? "-",
      reveal(shorten(author ?? "not committed", 20)),
      date?.slice(0, 10) ?? "",
      `${String(line).padStart(width)} │`,
    ]),
  );
  return traced
    .flatMap((line, at) => {
      const isFirst = traced[at - 1]?.file !== line.file || traced[at - 1]?.fragment !== line.fragment;
      const heading = isFirst ? [...(at > 0 ? [""] : []), style.bold(reveal(describeSource(line, prompt)))] : [];
      return [...heading, `  ${style.dim(margins[at] ?? "")} ${reveal(line.text)}`];
    })
    .join("\n");
}

export function showCommits({ commits, left }: CommitResult, style: Style): string {
  const blocks = commits.map(({ commit, prompts, files }) => [
    `${style.bold(commit ? `Committed ${commit.slice(0, COMMIT_DIGITS)}` : "Would commit")}: ${count(prompts.length, "prompt")}, ${count(files.length, "file")}`,
    ...indent(tabulate(prompts.map(({ name, hash, version = "" }) => [name, showHash(hash), version].map(reveal)))),
  ]);
  return joinBlocks([
    ...(blocks.length > 0 ? blocks : ["Nothing to commit: the prompts and their snapshots are as in HEAD."]),
    left.length > 0 && `Left uncommitted: ${listSome(left.map(reveal))}`,
  ]);
}

export function showRollback(result: Rollback, dryRun: boolean, style: Style): string {
  const { prompt, target, hash, commit, files, affected, diff, refusals } = result;
  const place = `${reveal(prompt)} renders as at ${target.slice(0, COMMIT_DIGITS)} (version ${showHash(hash)})`;
  if (files.length === 0) return `Nothing to do: ${place} already.`;
  if (refusals.length > 0 && !dryRun) return "";
  return joinBlocks([
    showDiff(diff, style),
    [style.bold(commit ? `Committed ${commit.slice(0, COMMIT_DIGITS)}` : "Would commit"), ...indent(files.map(reveal))],
    commit !== null && [
      `Now ${place}.`,
      ...(affected.length > 0 ? [`Changed with it: ${listSome(affected.map(reveal), 50)}.`] : []),
    ],
  ]);
}
