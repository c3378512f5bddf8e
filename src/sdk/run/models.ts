import type { LanguageModel } from "ai";
import { fail } from "../../core/model/diagnostic.js";

const HOW =
  "Pass --model openai/NAME or anthropic/NAME, or set PROMPTBOOK_MODEL. For Ollama, vLLM or OpenRouter, use openai/NAME with --base-url.";

const PROVIDERS = {
  openai: { key: "OPENAI_API_KEY", url: "OPENAI_BASE_URL", home: "https://api.openai.com/v1" },
  anthropic: { key: "ANTHROPIC_API_KEY", url: "ANTHROPIC_BASE_URL", home: "https://api.anthropic.com/v1" },
};

/** A redirect would carry the key to another host. */
const fetchDirectly: typeof fetch = (input, init) => fetch(input, { ...init, redirect: "manual" });

/** From flags and the environment alone. A prompt file never chooses where a key is sent. */
export async function openModel(
  flags: { model?: string; "base-url"?: string },
  env: NodeJS.ProcessEnv,
): Promise<LanguageModel> {
  const spec = flags.model || env.PROMPTBOOK_MODEL || fail("no-model", "No model is set.", { fix: HOW });
  const [, provider, name = ""] =
    /^(openai|anthropic)\/(.+)$/.exec(spec) ?? fail("no-model", `\`${spec}\` names no provider.`, { fix: HOW });
  const { key, url, home } = PROVIDERS[provider as keyof typeof PROVIDERS];
  const [apiKey, custom] = [env[key]?.trim(), flags["base-url"] || env[url]];
  if (!apiKey && !custom)
    fail("no-key", `${key} is not set.`, { fix: "Set it in the environment, or name a local server with --base-url." });
  if (custom && !(URL.canParse(custom) && /^https?:\/\/[^@/]*(?:\/|$)/.test(custom))) {
    fail("bad-usage", "The base URL must be http or https, with no password in it.", {
      fix: "For example: http://localhost:11434/v1",
    });
  }
  const baseURL = custom || home;
  if (provider === "openai") {
    const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
    return createOpenAICompatible({ name: "openai", baseURL, apiKey, includeUsage: true, fetch: fetchDirectly })(name);
  }
  const { createAnthropic } = await import("@ai-sdk/anthropic");
  // Anthropic's own tools leave `/v1` out of the variable.
  const versioned = new URL(baseURL).pathname === "/" ? new URL("/v1", baseURL).href : baseURL;
  return createAnthropic({ baseURL: versioned, apiKey: apiKey || "none", fetch: fetchDirectly })(name);
}
