import type { LanguageModel } from "ai";
import { fail } from "../../core/model/diagnostic.js";
import type { Provider } from "../../core/render/providers.js";
import { OWN_API } from "./request/options.js";

const HOW =
  "Pass --model openai/NAME or anthropic/NAME, or set PROMPTBOOK_MODEL. For Ollama, vLLM or OpenRouter, use openai/NAME with --base-url.";

const HOMES = {
  openai: { key: "OPENAI_API_KEY", url: "OPENAI_BASE_URL", home: "https://api.openai.com/v1" },
  anthropic: { key: "ANTHROPIC_API_KEY", url: "ANTHROPIC_BASE_URL", home: "https://api.anthropic.com/v1" },
};

/** A model, and where it is. */
export interface Endpoint {
  provider: Provider;
  name: string;
  baseURL: string;
  apiKey?: string;
}

/** A redirect would carry the key to another host. */
export const fetchDirectly: typeof fetch = (input, init) => fetch(input, { ...init, redirect: "manual" });

/** From flags and the environment alone. A prompt file never chooses where a key is sent. */
export function findEndpoint(flags: { model?: string; "base-url"?: string }, env: NodeJS.ProcessEnv): Endpoint {
  const spec = flags.model || env.PROMPTBOOK_MODEL || fail("no-model", "No model is set.", { fix: HOW });
  const [, given, name = ""] =
    /^(openai|anthropic)\/(.+)$/.exec(spec) ?? fail("no-model", `\`${spec}\` names no provider.`, { fix: HOW });
  const provider = given as Provider;
  const { key, url, home } = HOMES[provider];
  const base = flags["base-url"] || env[url] || home;
  if (!(URL.canParse(base) && /^https?:\/\/[^@/]*(?:\/|$)/.test(base)))
    fail("bad-usage", "The base URL must be http or https, with no password in it.", {
      fix: "For example: http://localhost:11434/v1",
    });
  // Anthropic's own tools leave `/v1` out of the variable.
  const baseURL = provider === "anthropic" && new URL(base).pathname === "/" ? new URL("/v1", base).href : base;
  return { provider, name, baseURL, apiKey: env[key]?.trim() };
}

/** Only the providers' own APIs are known to need a key. */
export function requireKey(endpoint: Endpoint): Endpoint {
  const { key, home } = HOMES[endpoint.provider];
  if (endpoint.apiKey || endpoint.baseURL !== home) return endpoint;
  return fail("no-key", `${key} is not set.`, {
    fix: "Set it in the environment, or name a local server with --base-url.",
  });
}

/** Every request of the model goes through `send`. */
export async function openModel(
  { provider, name, baseURL, apiKey }: Endpoint,
  send = fetchDirectly,
): Promise<LanguageModel> {
  // The SDK would print its warnings to stdout, among the reply.
  Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false });
  if (provider === "anthropic") {
    const { createAnthropic } = await import("@ai-sdk/anthropic");
    return createAnthropic({ baseURL, apiKey: apiKey || "none", fetch: send })(name);
  }
  const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
  const isOwn = /(?:^|\.)(?:api\.openai|openai\.azure)\.com$/.test(new URL(baseURL).hostname);
  const options = { baseURL, apiKey, includeUsage: true, supportsStructuredOutputs: true, fetch: send };
  return createOpenAICompatible({ ...options, name: isOwn ? OWN_API : "openai" })(name);
}
