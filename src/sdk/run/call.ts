import { APICallError, generateText, type LanguageModel, type ModelMessage, RetryError, streamText } from "ai";
import { own } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { limitTime, race, stop, stopFor, stopForModel } from "./errors.js";
import { findTarget, toOptions, toWarning } from "./request/options.js";
import type { RequestPlan, Sendable, Structured } from "./request/plan.js";
import { planRequest, SCHEMA } from "./request/plan.js";

const DEFAULT_TIMEOUT_MS = 120_000;

export interface ToolCall {
  id: string;
  name: string;
  input: unknown;
}

export interface Usage {
  inputTokens: number;
  outputTokens: number;
}

/** What all the calls of one run share. */
export interface Line {
  model: LanguageModel;
  structured?: Structured;
  signal: AbortSignal;
  timeoutMs?: number;
  usage: Usage;
  calls: number;
  /** The fields that the server has refused, which later requests leave out. */
  refused: string[];
  warnings: Diagnostic[];
}

export interface Turn {
  text: string;
  toolCalls: ToolCall[];
  /** The reply as the next request must quote it. */
  messages: ModelMessage[];
  /** It stopped at the limit of tokens. */
  truncated: boolean;
  /** Why it is no answer, if the model refused or the provider filtered it. */
  withheld?: string;
}

export interface Call {
  /** The model's calls to tools so far, and their results. */
  later?: readonly ModelMessage[];
  timeoutMs?: number | null;
  onText?(text: string): void;
}

export function openLine(options: Pick<Line, "model" | "structured" | "signal" | "timeoutMs">): Line {
  const { model, structured, signal, timeoutMs } = options;
  return {
    model,
    structured,
    signal,
    timeoutMs,
    usage: { inputTokens: 0, outputTokens: 0 },
    calls: 0,
    refused: [],
    warnings: [],
  };
}

async function generate(request: ReturnType<typeof toOptions>, onText: Call["onText"]) {
  if (!onText) return (await generateText(request)).steps[0];
  const result = streamText({ ...request, onError: () => {} });
  for await (const part of result.fullStream) {
    if (part.type === "error") throw part.error;
    if (part.type === "text-delta") onText(part.text);
    if (part.type === "finish" && part.rawFinishReason === undefined && ["other", "error"].includes(part.finishReason))
      throw new Error("it ended without a finish.");
  }
  return (await result.steps)[0];
}

/** The field to try without. Servers word a refusal of the schema in many ways, so any bad request may be one. */
function findRefused(thrown: unknown, { settings, schema }: RequestPlan): string | undefined {
  const cause = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  if (!APICallError.isInstance(cause)) return undefined;
  const { statusCode: status = 0, message } = cause;
  const [, named = ""] = /^Unsupported (?:parameter|value): '(\w+)'/.exec(message) ?? [];
  if (status === 400 && own(settings, named) !== undefined) return named;
  const isAboutSchema =
    [404, 500, 501].includes(status) && /response_format|output_config|schema|grammar/i.test(message);
  return schema && (status === 400 || status === 422 || isAboutSchema) ? SCHEMA : undefined;
}

async function ask(line: Line, sent: Sendable, call: Call, abortSignal: AbortSignal): Promise<Turn> {
  const target = findTarget(line.model, line.structured);
  const plan = planRequest(sent, { ...target, refused: line.refused });
  const request = { ...toOptions(line.model, target.api, plan, call.later ?? []), abortSignal };
  let step: Awaited<ReturnType<typeof generate>>;
  try {
    step = await generate(request, call.onText);
  } catch (thrown) {
    const field = findRefused(thrown, plan);
    if (field === undefined || line.refused.includes(field)) throw thrown;
    line.refused.push(field);
    return ask(line, sent, call, abortSignal);
  }
  const {
    text,
    toolCalls,
    response,
    usage,
    finishReason,
    rawFinishReason: raw,
    warnings = [],
  } = step ?? stop("bad-reply", "The model gave no reply.");
  line.warnings.push(...plan.warnings, ...warnings.map(toWarning));
  line.usage.inputTokens += usage.inputTokens ?? 0;
  line.usage.outputTokens += usage.outputTokens ?? 0;
  const withheld =
    raw === "content_filter" ? "The provider's content filter stopped the reply." : "The model refused to answer.";
  return {
    text,
    toolCalls: toolCalls.map(({ toolCallId: id, toolName: name, input }) => ({ id, name, input })),
    messages: response.messages.filter(({ role }) => role === "assistant"),
    truncated: finishReason === "length",
    withheld: finishReason === "content-filter" || raw === "refusal" ? withheld : undefined,
  };
}

/** One request. The SDK repeats it twice after a 429 or a 5xx, heeding Retry-After, all within the time-out. */
export async function callModel(line: Line, sent: Sendable, call: Call = {}): Promise<Turn> {
  const timeoutMs = line.timeoutMs ?? call.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  const { signal, release } = limitTime(line.signal, timeoutMs);
  try {
    line.calls++;
    return await race(ask(line, sent, call, signal), signal);
  } catch (thrown) {
    if (line.signal.aborted) stopFor(line.signal);
    if (signal.aborted)
      stop("model-timeout", `The model did not answer within ${timeoutMs} ms.`, "Allow it longer with --timeout.");
    return stopForModel(thrown, call.onText !== undefined);
  } finally {
    release();
  }
}
