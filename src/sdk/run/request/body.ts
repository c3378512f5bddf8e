import type { Context } from "../../../core/model/context.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { warning } from "../../../core/model/diagnostic.js";
import type { Provider } from "../../../core/render/providers.js";
import type { SentPart } from "./parts.js";
import type { RequestPlan, Sendable, Structured } from "./plan.js";
import { planRequest } from "./plan.js";

// A request for no model in particular, which the reader completes.

export interface RequestBody {
  body: Context;
  warnings: Diagnostic[];
}

function toOpenAiPart(part: SentPart): object {
  if (part.type === "text") return part;
  const { kind, url, contentType, data } = part;
  if (kind === "image") return { type: "image_url", image_url: { url } };
  return kind === "audio"
    ? { type: "input_audio", input_audio: { data, format: contentType === "audio/wav" ? "wav" : "mp3" } }
    : { type: "file", file: { filename: "document.pdf", file_data: url } };
}

function toAnthropicPart(part: SentPart): object {
  if (part.type === "text") return part;
  const { kind, url, contentType, data } = part;
  const source = data === undefined ? { type: "url", url } : { type: "base64", media_type: contentType, data };
  return { type: kind === "image" ? "image" : "document", source };
}

function toOpenAi({ messages, tools, schema, settings, warnings }: RequestPlan): RequestBody {
  const { tool_choice: choice } = settings;
  const body = {
    messages: messages.map(({ role, content, parts, fields }) => ({
      role,
      content: parts?.map(toOpenAiPart) ?? content,
      ...fields,
    })),
    tools: tools.length > 0 ? tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    response_format: schema && { type: "json_schema", json_schema: { name: "response", schema } },
    ...settings,
    tool_choice: typeof choice === "object" ? { type: "function", function: choice } : choice,
  };
  return { body, warnings };
}

function listAnthropicFaults({ messages, settings: { temperature, top_p, max_tokens } }: RequestPlan): Diagnostic[] {
  const faults: [holds: boolean, code: string, message: string, fix: string][] = [
    [
      max_tokens === undefined,
      "no-max-tokens",
      "needs `max_tokens`",
      "Add it to the body or to the prompt's settings, or pass --model.",
    ],
    [
      messages.every(({ role }) => role === "system"),
      "no-user-message",
      "needs a user message",
      "Add one to `messages`, as with --input.",
    ],
    [
      temperature !== undefined && (temperature < 0 || temperature > 1),
      "setting-refused",
      "takes a `temperature` from 0 to 1",
      "Change it.",
    ],
    [
      temperature !== undefined && top_p !== undefined,
      "setting-refused",
      "refuses `temperature` with `top_p`, for newer models",
      "Remove one.",
    ],
  ];
  return faults.flatMap(([holds, code, message, fix]) =>
    holds ? warning(code, `Anthropic's API ${message}.`, { fix }) : [],
  );
}

function toAnthropic(plan: RequestPlan): RequestBody {
  const { messages, tools, schema, warnings } = plan;
  const { stop, tool_choice: choice, ...settings } = plan.settings;
  const body = {
    system: messages.find(({ role }) => role === "system")?.content,
    messages: messages
      .filter(({ role }) => role !== "system")
      .map(({ role, content, parts }) => ({ role, content: parts?.map(toAnthropicPart) ?? content })),
    tools:
      tools.length > 0
        ? tools.map(({ name, description, parameters }) => ({ name, description, input_schema: parameters }))
        : undefined,
    output_config: schema && { format: { type: "json_schema", schema } },
    ...settings,
    stop_sequences: stop,
    tool_choice:
      typeof choice === "object"
        ? { type: "tool", ...choice }
        : choice && { type: choice === "required" ? "any" : choice },
  };
  return { body, warnings: [...warnings, ...listAnthropicFaults(plan)] };
}

/** Chat Completions for OpenAI, Messages for Anthropic. */
export function toRequestBody(sent: Sendable, provider: Provider, structured?: Structured): RequestBody {
  return provider === "openai"
    ? toOpenAi(planRequest(sent, { api: "compatible", structured }))
    : toAnthropic(planRequest(sent, { api: "anthropic", structured }));
}
