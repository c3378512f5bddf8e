import type { GetPromptResult, Prompt as Listing } from "@modelcontextprotocol/server";
import type { Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { formatDiagnostic } from "../../core/model/diagnostic.js";
import type { Message } from "../../core/model/rendered.js";
import { conditionsOf, isSampled } from "../../core/model/traits.js";
import { tryCase } from "../../core/render/cases.js";
import { render } from "../../core/render/engines.js";
import { nameInPlaceholder } from "../../core/render/template.js";
import { inferKinds, listArguments, readArguments, readDefaults } from "./arguments.js";

/** A variable that is not declared is required if the text has a hole without it. */
export function describePrompt(prompt: Prompt): Listing {
  const [kinds, defaults] = [inferKinds(prompt), readDefaults(prompt)];
  const bare = tryCase(prompt, { name: "", origin: "default", context: {}, errors: [] }, { brief: true });
  const holes = prompt.steps ? [] : (bare.rendered?.text.match(/«[^«»]+»/g) ?? []).map(nameInPlaceholder);
  const names = unique([...listArguments(prompt), ...conditionsOf(prompt).map(({ key }) => key)]);
  const args = names.map((name) => {
    const [param, kind] = [prompt.params?.find((each) => each.name === name), kinds.get(name)];
    const required = param
      ? param.required === true && param.default === undefined && defaults[name] === undefined
      : holes.some((path) => path === name || path?.startsWith(`${name}.`));
    const form = kind === "list" || kind === "object" ? `A JSON ${kind}.` : undefined;
    return { name, description: param?.description ?? form, required };
  });
  return { name: prompt.name, description: prompt.description, arguments: args };
}

export function getPrompt(prompt: Prompt, given: Record<string, string>, previous: string): GetPromptResult {
  // Clients send an empty string for a field that was left blank.
  const args = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ""));
  const context = { previous_message: previous, ...readArguments(prompt, args) };
  const defaults = readDefaults(prompt);
  const plain = render(prompt, context, { defaults });
  // The result has no place for warnings, so each hole shows in the messages: a variable where it belongs, and the rest after them.
  const { messages } = isSampled(prompt) ? plain : render(prompt, context, { defaults, placeholders: true });
  const holes = plain.trace.warnings.filter(({ hole, code }) => hole && code !== "missing-variable");
  const notes = holes.length > 0 ? [`This prompt is incomplete:\n${holes.map(formatDiagnostic).join("\n")}`] : [];
  const start = `Call prompt_engine with this command:\n>>${prompt.name} ${JSON.stringify(args)}`;
  const fromUser = (content: string): Message => ({ role: "user", content });
  return {
    description: prompt.description,
    messages: (prompt.steps ? [fromUser(start)] : [...messages, ...notes.map(fromUser)]).map(({ role, content }) => ({
      // MCP has no system role.
      role: role === "assistant" ? role : "user",
      content: { type: "text", text: content },
    })),
  };
}
