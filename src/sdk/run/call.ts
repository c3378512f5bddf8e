import { generateText, jsonSchema, type LanguageModel, type ModelMessage, streamText, type ToolSet } from "ai";
import type { ToolOffer } from "../../core/model/sections.js";
import type { Generation } from "../../formats/common/model-settings.js";
import { limitTime, race, stop, stopFor, stopForModel } from "./errors.js";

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
  signal: AbortSignal;
  timeoutMs?: number;
  usage: Usage;
  calls: number;
}

export interface Turn {
  text: string;
  toolCalls: ToolCall[];
  /** The reply as the next request must quote it. */
  messages: ModelMessage[];
  /** It stopped at the limit of tokens. */
  truncated: boolean;
}

const isFrom = (provider: string, { model }: Line): boolean =>
  typeof model !== "string" && model.provider.startsWith(provider);

/** Anthropic takes one system text, and needs a turn. */
function fit(line: Line, messages: readonly ModelMessage[]): ModelMessage[] {
  if (!isFrom("anthropic", line)) return [...messages];
  const content = messages.flatMap((message) => (message.role === "system" ? message.content : [])).join("\n\n");
  const turns = messages.filter(({ role }) => role !== "system");
  return content === "" ? turns : [{ role: turns[0]?.role === "user" ? "system" : "user", content }, ...turns];
}

function toSettings(line: Line, { temperature, top_p, top_k, repeat_penalty, max_tokens }: Generation): object {
  // Chat Completions has no such fields, but the servers that imitate it do.
  const extras = Object.fromEntries(
    Object.entries({ top_k, repeat_penalty }).filter(([, value]) => typeof value === "number"),
  );
  const topK = isFrom("openai", line) ? undefined : top_k;
  const settings = Object.entries({ temperature, topP: top_p, topK, maxOutputTokens: max_tokens }).filter(
    ([, value]) => typeof value === "number",
  );
  return { ...Object.fromEntries(settings), providerOptions: { openai: extras } };
}

/** One request. The SDK repeats it twice after a 429 or a 5xx, heeding Retry-After, all within the time-out. */
export async function callModel(
  line: Line,
  messages: readonly ModelMessage[],
  offers: readonly ToolOffer[],
  generation: Generation,
  onText?: (text: string) => void,
): Promise<Turn> {
  const timeoutMs = line.timeoutMs ?? generation.timeout_ms ?? DEFAULT_TIMEOUT_MS;
  const { signal: abortSignal, release } = limitTime(line.signal, timeoutMs);
  const tools: ToolSet = Object.fromEntries(
    offers.map(({ name, description, parameters }) => [name, { description, inputSchema: jsonSchema(parameters) }]),
  );
  const request = {
    model: line.model,
    messages: fit(line, messages),
    allowSystemInMessages: true,
    tools,
    abortSignal,
    ...toSettings(line, generation),
  };

  const ask = async () => {
    if (!onText) return (await generateText(request)).steps[0];
    const result = streamText({ ...request, onError: () => {} });
    for await (const part of result.fullStream) {
      if (part.type === "error") throw part.error;
      if (part.type === "text-delta") onText(part.text);
      if (
        part.type === "finish" &&
        part.rawFinishReason === undefined &&
        ["other", "error"].includes(part.finishReason)
      )
        throw new Error("it ended without a finish.");
    }
    return (await result.steps)[0];
  };
  try {
    line.calls++;
    const { text, toolCalls, response, usage, finishReason } =
      (await race(ask(), abortSignal)) ?? stop("bad-reply", "The model gave no reply.");
    line.usage.inputTokens += usage.inputTokens ?? 0;
    line.usage.outputTokens += usage.outputTokens ?? 0;
    return {
      text,
      toolCalls: toolCalls.map(({ toolCallId: id, toolName: name, input }) => ({ id, name, input })),
      messages: response.messages.filter(({ role }) => role === "assistant"),
      truncated: finishReason === "length",
    };
  } catch (thrown) {
    if (line.signal.aborted) stopFor(line.signal);
    if (abortSignal.aborted)
      stop("model-timeout", `The model did not answer within ${timeoutMs} ms.`, "Allow it longer with --timeout.");
    return stopForModel(thrown, onText !== undefined);
  } finally {
    release();
  }
}
