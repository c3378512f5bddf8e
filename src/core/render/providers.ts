import { type Context, isRecord } from "../model/context.js";
import { type Diagnostic, warning } from "../model/diagnostic.js";
import { type Message, type Rendered, SEPARATOR } from "../model/rendered.js";

export const PROVIDERS = ["openai", "anthropic"] as const;
export type Provider = (typeof PROVIDERS)[number];

export interface ProviderRequest {
  /** The part of a request body that the prompt decides. The caller adds the model. */
  body: Context & { system?: string; messages: Message[] };
  warnings: Diagnostic[];
}

function pick({ settings = {} }: Rendered, keys: readonly string[]): Context {
  return Object.fromEntries(Object.entries(settings).filter(([key, value]) => keys.includes(key) && value !== null));
}

/** Both providers want an object at the top, so an array goes under `items`, where our parser also looks for it. */
function wrap(schema: Context): Context {
  return schema.type === "array"
    ? { type: "object", properties: { items: schema }, required: ["items"], additionalProperties: false }
    : schema;
}

const PLAIN_KEYWORDS = [
  "type",
  "properties",
  "required",
  "additionalProperties",
  "items",
  "enum",
  "const",
  "description",
  "title",
];

/** Anthropic enforces only part of JSON Schema, and only closed objects. Undefined if the schema needs more. */
function close(schema: unknown): Context | undefined {
  if (
    !isRecord(schema) ||
    schema.additionalProperties ||
    Object.keys(schema).some((key) => !PLAIN_KEYWORDS.includes(key))
  )
    return undefined;
  const properties = Object.entries(isRecord(schema.properties) ? schema.properties : {}).map(([key, each]) => [
    key,
    close(each),
  ]);
  const items = schema.items && close(schema.items);
  if (properties.some(([, each]) => !each) || (schema.items && !items)) return undefined;
  return schema.type === "object"
    ? { ...schema, properties: Object.fromEntries(properties), additionalProperties: false }
    : { ...schema, items };
}

function toOpenAi(rendered: Rendered): ProviderRequest["body"] {
  const { messages, tools, output } = rendered;
  return {
    messages,
    tools: tools?.map((tool) => ({ type: "function", function: tool })),
    response_format: output && { type: "json_schema", json_schema: { name: "response", schema: wrap(output) } },
    ...pick(rendered, ["temperature", "top_p", "max_tokens"]),
  };
}

/** Chat Completions for OpenAI, Messages for Anthropic. */
export function toProviderRequest(rendered: Rendered, provider: Provider): ProviderRequest {
  if (provider === "openai") return { body: toOpenAi(rendered), warnings: [] };

  const { messages, tools, output } = rendered;
  const isSystem = (message: Message): boolean => message.role === "system";
  const system = messages.filter(isSystem).map((message) => message.content);
  const schema = output && close(wrap(output));
  const moved = warning("system-moved", "A system message that follows a turn was moved into the `system` field.", {
    fix: "Put the system fragments first, so that every provider gets the same order.",
  });
  return {
    body: {
      system: system.length > 0 ? system.join(SEPARATOR) : undefined,
      messages: messages.filter((message) => !isSystem(message)),
      tools: tools?.map(({ name, description, parameters }) => ({ name, description, input_schema: parameters })),
      output_config: schema && { format: { type: "json_schema", schema } },
      ...pick(rendered, ["temperature", "top_p", "top_k", "max_tokens"]),
    },
    warnings: messages.findLastIndex(isSystem) > 0 ? [moved] : [],
  };
}
