import { type Diagnostic, warning } from "../model/diagnostic.js";
import { type Message, type Rendered, SEPARATOR } from "../model/rendered.js";

export const PROVIDERS = ["openai", "anthropic"] as const;
export type Provider = (typeof PROVIDERS)[number];

export interface ProviderRequest {
  /** The part of a request body that the prompt decides. The caller adds the model. */
  body: { system?: string; messages: Message[] };
  warnings: Diagnostic[];
}

/** Chat Completions for OpenAI, Messages for Anthropic. */
export function toProviderRequest({ messages }: Rendered, provider: Provider): ProviderRequest {
  if (provider === "openai") return { body: { messages }, warnings: [] };

  const isSystem = (message: Message): boolean => message.role === "system";
  const system = messages.filter(isSystem).map((message) => message.content);
  const turns = messages.filter((message) => !isSystem(message));
  const moved = warning("system-moved", "A system message that follows a turn was moved into the `system` field.", {
    fix: "Put the system fragments first, so that every provider gets the same order.",
  });
  return {
    body: system.length > 0 ? { system: system.join(SEPARATOR), messages: turns } : { messages: turns },
    warnings: messages.findLastIndex(isSystem) > 0 ? [moved] : [],
  };
}
