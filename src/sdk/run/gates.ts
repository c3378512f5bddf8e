import { isRecord } from "../../core/model/context.js";
import { type Message, SEPARATOR } from "../../core/model/rendered.js";
import { type Criterion, type Gate, spellGates } from "../../core/model/workflow.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { testPattern } from "../../core/render/patterns.js";
import { execute } from "./process.js";
import type { ScriptOptions } from "./scripts.js";

export interface Verdict {
  passed: boolean;
  reason: string;
}

export interface GateCheck {
  /** Of the gates that block, and of those that only advise or could not be checked. */
  failures: string[];
  notes: string[];
}

export const VERDICT_FORM = "`GATE_REVIEW: PASS - why` or `GATE_REVIEW: FAIL - why`";

/** At the end of the last user message, or as a new one. */
export function addText(messages: readonly Message[], text: string | undefined): Message[] {
  const last = messages.at(-1);
  if (!text) return [...messages];
  if (last?.role !== "user") return [...messages, { role: "user", content: text }];
  const parts = last.parts && { parts: [...last.parts, { type: "text" as const, text: SEPARATOR + text }] };
  return messages.with(-1, { ...last, content: last.content + SEPARATOR + text, ...parts });
}

export function addInput(messages: readonly Message[], input: string | undefined): Message[] {
  return input ? [...messages, { role: "user", content: input }] : [...messages];
}

export function addGates(messages: readonly Message[], gates: readonly Gate[] | undefined): Message[] {
  return addText(messages, gates && spellGates(gates));
}

function findFaults({ minLength = 0, required, forbidden, patterns, keywords }: Criterion, reply: string): string[] {
  const times = (text: string): number => reply.toLowerCase().split(text.toLowerCase()).length - 1;
  return [
    ...([...reply].length < minLength ? [`it has fewer than ${minLength} characters`] : []),
    ...required.filter((text) => times(text) === 0).map((text) => `it lacks "${text}"`),
    ...forbidden.filter((text) => times(text) > 0).map((text) => `it holds "${text}"`),
    ...patterns.filter((pattern) => !testPattern(pattern, reply)).map((pattern) => `it does not match /${pattern}/`),
    ...keywords
      .filter(([word, least]) => times(word) < least)
      .map(([word, least]) => `it says "${word}" fewer than ${least} times`),
  ];
}

/** The criteria that need no judgement. A command gets the reply on stdin. */
export async function checkGates(
  gates: readonly Gate[],
  reply: string,
  scripts?: Pick<ScriptOptions, "project" | "signal">,
): Promise<GateCheck> {
  const check: GateCheck = { failures: [], notes: [] };
  for (const { name, criteria, advisory } of gates.filter(({ type }) => type === "validation")) {
    const faults = criteria.flatMap((criterion) => findFaults(criterion, reply));
    for (const { command, timeout } of criteria.flatMap(({ shell }) => shell ?? [])) {
      const result =
        scripts &&
        (await execute({
          program: command,
          args: [],
          shell: true,
          cwd: scripts.project.root,
          input: reply,
          timeout: Math.min(timeout, 300_000),
          signal: scripts.signal,
        }));
      if (!result) check.notes.push(`${name}: \`${command}\` was not run, since scripts are not allowed.`);
      else if (result.problem !== undefined) faults.push(`\`${command}\` ${result.problem}`);
    }
    if (faults.length > 0) (advisory ? check.notes : check.failures).push(`${name}: ${faults.join("; ")}.`);
  }
  return check;
}

/** Undefined if it is no verdict. One without a reason is none. */
export function parseVerdict(given: unknown): Verdict | undefined {
  const value = typeof given === "string" ? parseJsonOr(given, given) : given;
  if (isRecord(value)) {
    const { overall, rationale, per_gate: each } = value;
    const isValid =
      (overall === "PASS" || overall === "FAIL") && typeof rationale === "string" && rationale.trim() !== "";
    const anyFails = Array.isArray(each) && each.some((gate) => isRecord(gate) && gate.passed === false);
    return isValid ? { passed: overall === "PASS" && !anyFails, reason: rationale } : undefined;
  }
  const match = [
    ...String(value).matchAll(/^[ \t*`]*(?:GATE(?:_REVIEW:)?[ \t]+)?(PASS|FAIL)[ \t*]*[-:][ \t]*(\S.*)/gim),
  ].at(-1);
  return match && { passed: match[1]?.toUpperCase() === "PASS", reason: (match[2] ?? "").trim() };
}

/** How often a step may be tried. Its own `retries` wins over its gates'. */
export function countAttempts(retries: number | undefined, gates: readonly Gate[] = []): number {
  return retries === undefined
    ? Math.max(1, ...gates.map(({ attempts }) => attempts))
    : Math.min(Math.max(retries, 0), 20) + 1;
}
