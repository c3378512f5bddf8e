import type { Context } from "../../../core/model/context.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { warning } from "../../../core/model/diagnostic.js";
import type { Rendered } from "../../../core/model/rendered.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import type { ToolOffer } from "../../../core/model/sections.js";
import type { SentMessage } from "./parts.js";
import { fitMessage } from "./parts.js";
import { closeSchema, isStrict, wrapSchema } from "./schema.js";
import type { Api, ModelSettings } from "./settings.js";
import { fitSettings } from "./settings.js";

/** Whether the reply's schema goes in the API's own field too, or only as the instructions that are in the prompt. */
export type Structured = "native" | "prompt";

export type Sendable = Pick<Rendered, "messages" | "tools" | "output" | "settings">;

export interface Target {
  api: Api;
  structured?: Structured;
  /** The settings that the server has refused, and `SCHEMA`. */
  refused?: readonly string[];
}

/** What is sent, in no API's spelling yet. `run` and `resolve --as` both start from this. */
export interface RequestPlan {
  messages: SentMessage[];
  tools: ToolOffer[];
  schema?: Context;
  /** OpenAI can enforce the schema. */
  strict: boolean;
  settings: ModelSettings;
  /** Each way in which it differs from the render. */
  warnings: Diagnostic[];
}

export const SCHEMA = "output schema";

const isSystem = ({ role }: SentMessage): boolean => role === "system";

/** Messages has one system text, takes no empty text, and continues a last assistant message. */
function fitToAnthropic(given: readonly SentMessage[], warnings: Diagnostic[]): SentMessage[] {
  const messages = given.filter(({ content }) => content.trim() !== "");
  const [system, turns] = [messages.filter(isSystem), messages.filter((message) => !isSystem(message))];
  const note = (code: string, message: string, fix: string): void =>
    void warnings.push(warning(code, message, { fix }));
  if (messages.length < given.length)
    note(
      "empty-message",
      "An empty message is left out, since Anthropic's API refuses it.",
      "Give it a text, or remove it.",
    );
  if (messages.findLastIndex(isSystem) >= system.length)
    note(
      "system-moved",
      "A system message that follows a turn was moved into the `system` field.",
      "Put the system fragments first, so that every provider gets the same order.",
    );
  const last = turns.at(-1);
  if (last?.role === "assistant") {
    note(
      "ends-with-assistant",
      "The last message is the assistant's. Anthropic's models continue it, without the white space at its end, or refuse it.",
      "Add a user message, as with --input.",
    );
    turns.splice(-1, 1, { ...last, content: last.content.trimEnd() });
  }
  const content = system.map((message) => message.content).join(SEPARATOR);
  return system.length > 0 ? [{ role: "system", content }, ...turns] : turns;
}

function fitSchema(
  output: Context,
  { api, refused }: Target,
  warnings: Diagnostic[],
): Pick<RequestPlan, "schema" | "strict"> {
  const whole = wrapSchema(output);
  const closed = closeSchema(whole);
  const strict = api === "openai" && closed !== undefined && isStrict(closed);
  const problem = refused?.includes(SCHEMA)
    ? "The server refused the output schema"
    : api === "anthropic" &&
      !closed &&
      "Anthropic's API cannot enforce an output schema with open objects or references";
  if (!problem) return { schema: strict || api === "anthropic" ? closed : whole, strict };
  warnings.push(
    warning("schema-in-prompt", `${problem}, so the model has it only as instructions in the prompt.`, {
      fix: "Pass --structured prompt to ask for just that.",
    }),
  );
  return { strict: false };
}

export function planRequest({ messages, tools = [], output, settings = {} }: Sendable, target: Target): RequestPlan {
  const { api, structured = "native", refused = [] } = target;
  const warnings: Diagnostic[] = [];
  const fitted = messages.map((message) => fitMessage(message, api, warnings));
  // A request file has its schema in one of these, and that is `output`.
  const { response_format, output_config, output_format, text, ...others } = settings;
  return {
    messages: api === "anthropic" ? fitToAnthropic(fitted, warnings) : fitted,
    tools,
    ...(output && structured === "native" ? fitSchema(output, target, warnings) : { strict: false }),
    settings: fitSettings(output ? others : settings, api, refused, warnings),
    warnings,
  };
}
