import * as z from "zod";
import { own } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { warning } from "../../../core/model/diagnostic.js";
import { shorten } from "../../../core/model/wording.js";

/** `openai` is OpenAI's own API, and `compatible` a server that imitates it. `other` is any other model of the AI SDK. */
export type Api = "openai" | "compatible" | "anthropic" | "other";

/** Whether it speaks Chat Completions. */
export const isChat = (api: Api): boolean => api === "openai" || api === "compatible";

const toolChoice = z.union([
  z.enum(["auto", "none", "required"]),
  z.object({ function: z.object({ name: z.string() }) }).transform(({ function: { name } }) => ({ name })),
  z.object({ name: z.string() }),
  z.object({ type: z.enum(["auto", "none", "any"]) }).transform(({ type }) => (type === "any" ? "required" : type)),
]);

const settingsSchema = z
  .object({
    temperature: z.number(),
    top_p: z.number(),
    top_k: z.number(),
    repeat_penalty: z.number(),
    frequency_penalty: z.number(),
    presence_penalty: z.number(),
    max_tokens: z.int().positive(),
    max_completion_tokens: z.int().positive(),
    seed: z.int(),
    stop: z.union([z.string().transform((text) => [text]), z.array(z.string())]),
    reasoning_effort: z.string(),
    tool_choice: toolChoice,
  })
  .partial();

/** Under the names of Chat Completions. */
export type ModelSettings = z.output<typeof settingsSchema>;

const ALIASES: Record<string, string> = {
  max_output_tokens: "max_tokens",
  stop_sequences: "stop",
  repetition_penalty: "repeat_penalty",
};
/** They are for us, or say which model the author had in mind. The caller chooses the model. */
const UNSENT = [
  "model",
  "provider",
  "connection",
  "timeout_ms",
  "retries",
  "max_prompt_chars",
  "stream",
  "stream_options",
];
const LACKING: Record<Api, string[]> = {
  openai: ["top_k", "repeat_penalty"],
  compatible: [],
  anthropic: ["repeat_penalty", "frequency_penalty", "presence_penalty", "seed", "reasoning_effort"],
  other: ["repeat_penalty", "reasoning_effort"],
};

/** Those that this API has, with a warning for each of the rest. `refused` are those that its server has refused. */
export function fitSettings(
  given: Context,
  api: Api,
  refused: readonly string[],
  warnings: Diagnostic[],
): ModelSettings {
  const settings: Record<string, unknown> = {};
  for (const [written, value] of Object.entries(given)) {
    const snake = written.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const key = own(ALIASES, snake) ?? snake;
    if (value === null || value === undefined || UNSENT.includes(key)) continue;
    const parsed = own<z.ZodType>(settingsSchema.shape, key)?.safeParse(value);
    const problem =
      (!parsed && "promptbook does not know it") ||
      (!parsed?.success && `${shorten(JSON.stringify(value), 60)} is no valid value`) ||
      (LACKING[api].includes(key) && "this API has no such field") ||
      (refused.includes(key) && key !== "max_tokens" && "the server refuses it for this model");
    if (problem) warnings.push(warning("setting-not-sent", `The setting \`${written}\` is not sent: ${problem}.`));
    else settings[key] = parsed?.data;
  }
  const { max_tokens, max_completion_tokens, ...rest } = settings as ModelSettings;
  const limit = max_completion_tokens ?? max_tokens;
  const hasNewName =
    api === "openai" ||
    (api === "compatible" && (max_completion_tokens !== undefined || refused.includes("max_tokens")));
  return { ...rest, [hasNewName ? "max_completion_tokens" : "max_tokens"]: limit };
}
