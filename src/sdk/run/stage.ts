import type * as z from "zod";
import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { withChoices } from "../../core/model/params.js";
import type { Message, Rendered } from "../../core/model/rendered.js";
import { type Gate, needsVerdict, spellGates } from "../../core/model/workflow.js";
import { joinGates } from "../../core/render/chain.js";
import { render } from "../../core/render/engines.js";
import type { Resources } from "../code/resources.js";
import { callModel, type Line, type ToolCall } from "./call.js";
import { converse, type Handler } from "./converse.js";
import { OutputParseError, RunError, stop } from "./errors.js";
import { addGates, addInput, addText, checkGates, countAttempts, parseVerdict, VERDICT_FORM } from "./gates.js";
import { cleanReply, findViolation } from "./policy.js";
import { listWanted, runScripts, type ScriptOptions } from "./scripts.js";
import { readSettings } from "./settings.js";
import { parseOutput, toZod } from "./structured.js";

/** What the stages of one run share. */
export interface Session {
  line: Line;
  handlers: Readonly<Record<string, Handler>>;
  resources: Resources;
  warnings: Diagnostic[];
  scripts?: ScriptOptions;
  defaults?: Context;
  strict?: boolean;
  maxTurns?: number;
  /** In place of the check that the prompt's JSON Schema gives. */
  output?: z.ZodType;
  onText?(text: string): void;
}

export interface Task {
  prompt: Prompt;
  context: Context;
  /** A further user message. */
  input?: string;
  gates?: readonly Gate[];
  retries?: number;
}

export interface Outcome<Output = unknown> {
  /** After cleaning. */
  text: string;
  raw: string;
  accepted: boolean;
  /** Why it was not accepted. */
  reason?: string;
  attempts: number;
  output?: Output;
  /** It stopped at the limit of tokens. */
  truncated?: boolean;
  /** Those that nobody handles, which ended the run. */
  toolCalls?: ToolCall[];
  /** As they were sent. */
  messages: Message[];
}

/** Errors that another attempt may not meet. */
const TRANSIENT = ["model-error", "model-rate-limit", "model-timeout", "cut-stream", "bad-reply"];

async function prepare(session: Session, { prompt, context }: Task): Promise<Context> {
  const { scripts, defaults } = session;
  if (scripts) return runScripts(prompt, context, scripts, { defaults });
  const [wanted] = listWanted(prompt, context, { defaults });
  return wanted
    ? stop(
        "scripts-not-allowed",
        `\`${prompt.name}\` needs the script \`${wanted.id}\`.`,
        "Pass --allow-scripts, or use a fixture that records its result.",
      )
    : context;
}

/** Why the gates refuse a reply, if they do. */
async function review(
  session: Session,
  gates: readonly Gate[],
  messages: readonly Message[],
  text: string,
): Promise<string | undefined> {
  const { failures, notes } = await checkGates(gates, text, session.scripts);
  session.warnings.push(...notes.map((note) => warning("gate-note", note)));
  const judged = gates.filter((gate) => needsVerdict(gate) && !gate.advisory);
  if (failures.length > 0 || judged.length === 0) return failures.join(" ") || undefined;
  const question = `Review your reply against these criteria.\n\n${spellGates(judged)}\n\nAnswer with one line: ${VERDICT_FORM}.`;
  const turn = await callModel(session.line, {
    messages: [...messages, { role: "assistant", content: text }, { role: "user", content: question }],
  });
  const verdict = turn.withheld ? undefined : parseVerdict(turn.text);
  return verdict?.passed ? undefined : `The review failed: ${verdict?.reason ?? "the model gave no verdict."}`;
}

/** Runs one prompt until its reply passes its policy, its schema and its gates, or its attempts are spent. */
export async function runStage(session: Session, task: Task): Promise<Outcome> {
  const { prompt, input, retries } = task;
  const { generation, policy } = readSettings(prompt, task.context);
  const context = await prepare(session, task);
  const renderOpen = (open: readonly string[]): Rendered =>
    render(prompt, withChoices(context, { open }), { defaults: session.defaults, strict: session.strict });
  const first = renderOpen([]);
  session.warnings.push(...first.trace.warnings.filter(({ hole }) => hole));
  const gates = joinGates(task.gates, first.gates);
  const check = first.output && (session.output ?? toZod(first.output, "the output"));
  // What has been streamed cannot be taken back.
  const limit = session.onText ? 1 : Math.max(generation.retries ?? 1, countAttempts(retries, gates));
  let feedback: string | undefined;

  for (let attempts = 1; ; attempts++) {
    const frame = (rendered: Rendered): Message[] =>
      addText(addGates(addInput(rendered.messages, input), gates), feedback);
    const turn = await converse({ ...session, generation, render: renderOpen, frame }).catch((thrown) => {
      if (
        thrown instanceof RunError &&
        TRANSIENT.includes(thrown.code) &&
        attempts <= (retries ?? 0) &&
        attempts < limit
      )
        return undefined;
      throw thrown;
    });
    if (!turn) continue;
    const { text: raw, toolCalls, truncated, withheld } = turn;
    const text = policy ? cleanReply(raw, policy) : raw;
    const base = { text, raw, attempts, messages: frame(turn.rendered), truncated: truncated || undefined };
    if (toolCalls[0] && !withheld)
      return {
        ...base,
        accepted: false,
        reason: `The model called \`${toolCalls[0].name}\`, which has no handler.`,
        toolCalls,
      };
    if (truncated)
      session.warnings.push(
        warning("reply-truncated", "The reply stopped at the limit of tokens.", { fix: "Raise `max_tokens`." }),
      );

    const violation = withheld ?? (raw.trim() === "" ? "The reply is empty." : policy && findViolation(text, policy));
    const parsed =
      violation === undefined && first.output && check ? parseOutput(text, first.output, check) : undefined;
    const refusal =
      (violation ?? parsed?.problem) === undefined && gates
        ? await review(session, gates, base.messages, text)
        : undefined;
    const reason = violation ?? parsed?.problem ?? refusal;
    if (reason === undefined) return { ...base, accepted: true, output: parsed?.value };
    if (attempts >= limit && parsed?.problem !== undefined) throw new OutputParseError(parsed.problem, raw);
    if (attempts >= limit) return { ...base, accepted: false, reason };
    feedback = refusal && `An earlier reply was refused. ${refusal}`;
  }
}
