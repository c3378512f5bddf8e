import {
  type CallWarning,
  type FilePart,
  type generateText,
  type ImagePart,
  jsonSchema,
  type LanguageModel,
  type ModelMessage,
  Output,
  type TextPart,
} from "ai";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { warning } from "../../../core/model/diagnostic.js";
import { stop } from "../errors.js";
import type { SentMessage, SentPart } from "./parts.js";
import type { RequestPlan, Structured, Target } from "./plan.js";
import type { Api } from "./settings.js";
import { isChat } from "./settings.js";

// A plan, in the AI SDK's terms.

/** The name under which we open OpenAI's own API. The SDK's package for it does not tell that from an imitation. */
export const OWN_API = "openaiPlatform";

type Options = Omit<
  Parameters<typeof generateText>[0],
  "prompt" | "messages" | `${"on" | "experimental_on"}${string}`
> & {
  messages: ModelMessage[];
};

const nameOf = (model: LanguageModel): string =>
  typeof model === "string" ? "" : (model.provider.split(".")[0] ?? "");

export function findTarget(model: LanguageModel, structured?: Structured): Target {
  const name = nameOf(model);
  // Only the models of @ai-sdk/openai-compatible have this. Where it is false, they would ask for any JSON object in place of the schema.
  const takesSchema = (model as { supportsStructuredOutputs?: boolean }).supportsStructuredOutputs;
  if (name === OWN_API) return { api: "openai", structured };
  if (name.startsWith("anthropic")) return { api: "anthropic", structured };
  return {
    api: takesSchema === undefined ? "other" : "compatible",
    structured: takesSchema === false ? "prompt" : structured,
  };
}

function toPart(part: SentPart): TextPart | ImagePart | FilePart {
  if (part.type === "text") return part;
  const { kind, url, contentType: mediaType, data = new URL(url) } = part;
  return kind === "image"
    ? { type: "image", image: data, mediaType }
    : { type: "file", data, mediaType: mediaType as string };
}

function toMessage({ role, content, parts, fields }: SentMessage): ModelMessage {
  const providerOptions = fields && { openaiCompatible: fields };
  if (role !== "user") return { role, content, providerOptions };
  // Of a user message that is one text, the SDK takes the part's fields.
  return {
    role,
    content: parts?.map(toPart) ?? (fields ? [{ type: "text", text: content, providerOptions }] : content),
    providerOptions,
  };
}

/** Anthropic needs a turn, so a system message that stands alone becomes one. */
function toMessages({ messages, warnings }: RequestPlan, api: Api): ModelMessage[] {
  const [first] = messages;
  if (!first)
    stop("empty-prompt", "The prompt has no text to send.", "Give it one, or add a user message with --input.");
  if (api !== "anthropic" || messages.length > 1 || first.role !== "system") return messages.map(toMessage);
  warnings.push(
    warning("system-as-user", "Anthropic's API needs a user message, so the system message is sent as one.", {
      fix: "Add a user message, as with --input.",
    }),
  );
  return [{ role: "user", content: first.content }];
}

/** `later` are the model's calls to tools, and their results. */
export function toOptions(model: LanguageModel, api: Api, plan: RequestPlan, later: readonly ModelMessage[]): Options {
  const { schema, strict, settings, tools } = plan;
  const { top_k, repeat_penalty, max_completion_tokens, tool_choice: choice } = settings;
  const chat = { top_k, repeat_penalty, max_completion_tokens, reasoningEffort: settings.reasoning_effort };

  const forOpenAi = { ...(isChat(api) ? chat : {}), strictJsonSchema: strict };
  return {
    model,
    messages: [...toMessages(plan, api), ...later],
    allowSystemInMessages: true,
    // A URL in a prompt is for the provider to fetch, and never for this machine.
    experimental_download: async (files) => files.map(() => null),
    tools: Object.fromEntries(
      tools.map(({ name, description, parameters, ...rest }) => [
        name,
        { description, inputSchema: jsonSchema(parameters), strict: (rest as { strict?: boolean }).strict },
      ]),
    ),
    // A choice that forces a call holds for the first turn, or the model could never answer.
    toolChoice:
      later.length > 0 ? undefined : typeof choice === "object" ? { type: "tool", toolName: choice.name } : choice,
    // The reply stays text, for our own parser.
    output: schema && { ...Output.text(), responseFormat: Promise.resolve({ type: "json", schema }) },
    temperature: settings.temperature,
    topP: settings.top_p,
    topK: isChat(api) ? undefined : top_k,
    frequencyPenalty: settings.frequency_penalty,
    presencePenalty: settings.presence_penalty,
    maxOutputTokens: settings.max_tokens,
    seed: settings.seed,
    stopSequences: settings.stop,
    providerOptions:
      api === "anthropic"
        ? // Otherwise the SDK may make the schema a tool, which is not in the snapshot.
          { anthropic: { structuredOutputMode: "outputFormat" } }
        : { [isChat(api) ? nameOf(model) : "openai"]: forOpenAi },
  };
}

/** The SDK changes or drops what it knows a model to refuse. */
export function toWarning(given: CallWarning): Diagnostic {
  const text = given.type === "other" ? given.message : (given.details ?? `${given.feature} is not supported`);
  const spelt = text
    .replace(/\btop([PK])\b/g, (_, letter) => `top_${letter.toLowerCase()}`)
    .replaceAll("maxOutputTokens", "max_tokens");
  return warning("request-changed", `The request was fitted to this model: ${spelt.replace(/\.$/, "")}.`);
}
