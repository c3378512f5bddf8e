import type { Case, Prompt } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { ToolCall } from "../run/call.js";
import { openLine } from "../run/call.js";
import type { Endpoint } from "../run/models.js";
import type { RunResult, RunSettings, Wiring } from "../run/run.js";
import { runPrompt } from "../run/run.js";
import { listFailures, listRubrics } from "./assertions.js";
import type { Judgement } from "./judge.js";
import { judge } from "./judge.js";
import type { Traffic } from "./traffic.js";
import { Channel } from "./traffic.js";
import type { Trial } from "./trial.js";

export interface Sample {
  passed: boolean;
  text: string;
  failures: string[];
  /** The model or the judge could not be used, so this says nothing of the prompt. It is among `failures` too. */
  error?: string;
  toolCalls?: Pick<ToolCall, "name" | "input">[];
  /** A model's verdicts on the rubrics. */
  judgements?: Judgement[];
  /** Every reply that it needed came from the cache. */
  cached?: boolean;
}

export interface SampleSettings
  extends Pick<RunSettings, "structured" | "timeoutMs" | "deadlineMs">,
    Pick<Wiring, "scripts"> {
  model: Endpoint;
  judge?: Endpoint;
  signal: AbortSignal;
  traffic: Traffic;
  warnings: Diagnostic[];
}

/** One reply to get: of a case, from one side's prompt. */
export interface SampleJob {
  prompt: Prompt;
  item: Case;
  trial: Trial;
  /** From 0. */
  number: number;
}

/** No further sample could do better. A judge's key and address stop only its own samples. */
const FATAL_TO_ALL = ["interrupted", "too-many-calls"];
const FATAL = [...FATAL_TO_ALL, "model-auth", "model-unreachable", "deadline", "bad-settings", "scripts-not-allowed"];
const OUTAGES = ["model-error", "model-rate-limit", "model-timeout", "cut-stream", "bad-reply"];

export function spellReply({ text, toolCalls = [] }: Pick<Sample, "text" | "toolCalls">): string {
  return [text, ...toolCalls.map(({ name, input }) => `${name}(${JSON.stringify(input)})`)].filter(Boolean).join("\n");
}

/** Why a reply fails, whatever is asserted. */
function listFaults({ reason, toolCalls, truncated, steps = [] }: RunResult, { assert }: Trial): string[] {
  const isExpected = toolCalls && assert.some(({ type }) => type === "tool-called");
  const isCut = truncated || steps.some((step) => step.truncated);
  return [
    ...(isCut ? ["The reply stopped at the limit of tokens."] : []),
    ...(reason === undefined || isExpected ? [] : [reason]),
  ];
}

async function getVerdicts(
  result: RunResult,
  rubrics: readonly string[],
  channel: Channel,
  settings: SampleSettings,
): Promise<Pick<Sample, "judgements" | "error">> {
  const line = openLine({ ...settings, model: await channel.openModel() });
  const judgements: Judgement[] = [];
  try {
    for (const rubric of rubrics) judgements.push(await judge(line, rubric, result.messages, spellReply(result)));
    return { judgements };
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || FATAL_TO_ALL.includes(thrown.code)) throw thrown;
    if (thrown.code === "bad-verdict") channel.forgetLast();
    return { judgements, error: `The judge failed. ${thrown.diagnostics[0]?.message}` };
  }
}

async function score(
  { prompt, item, trial }: SampleJob,
  [main, second]: readonly Channel[],
  settings: SampleSettings,
): Promise<Omit<Sample, "passed">> {
  const model = await (main as Channel).openModel();
  const result = await runPrompt(
    prompt,
    item.context,
    { ...settings, model, input: trial.input },
    { scripts: settings.scripts },
  );
  settings.warnings.push(...result.warnings.filter(({ code }) => code !== "reply-truncated"));
  const [faults, rubrics] = [listFaults(result, trial), listRubrics(trial.assert)];
  // A reply that was refused or cut has failed already, and is not worth a judge's call.
  const { judgements, error } =
    second && rubrics.length > 0 && faults.length === 0 ? await getVerdicts(result, rubrics, second, settings) : {};
  const failures = [
    ...faults,
    ...listFailures(trial.assert, result.text, result),
    ...(judgements ?? []).flatMap(({ rubric, passed, reason }) =>
      passed ? [] : `rubric ${rubric} (model-judged): ${reason}`,
    ),
    ...(error ? [error] : []),
  ];
  return {
    text: result.text,
    failures,
    error,
    judgements,
    toolCalls: result.toolCalls?.map(({ name, input }) => ({ name, input })),
  };
}

export async function takeSample(job: SampleJob, settings: SampleSettings): Promise<Sample> {
  const channels = [settings.model, settings.judge ?? []]
    .flat()
    .map((endpoint) => new Channel(settings.traffic, endpoint, job.number));
  const sample = await score(job, channels, settings).catch((thrown): Omit<Sample, "passed"> => {
    if (!(thrown instanceof PromptbookError) || FATAL.includes(thrown.code)) throw thrown;
    const failures = thrown.diagnostics.map(({ message }) => message);
    return {
      text: String(thrown.details?.raw ?? ""),
      failures,
      error: OUTAGES.includes(thrown.code) ? failures[0] : undefined,
    };
  });
  const isCached = channels.some(({ cached }) => cached > 0) && channels.every(({ calls }) => calls === 0);
  return { passed: sample.failures.length === 0, ...sample, cached: isCached || undefined };
}
