import type { GetPromptResult, Prompt as Listing } from "@modelcontextprotocol/server";
import { conditionsOf, type Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { formatDiagnostic } from "../../core/model/diagnostic.js";
import type { Message } from "../../core/model/rendered.js";
import { tryCase } from "../../core/render/cases.js";
import { render } from "../../core/render/engines.js";
import { placeholderFor } from "../../core/render/template.js";
import { variablesOf } from "../../core/render/usage.js";

/** A variable that is not declared is required if the text has a hole without it. */
export function describePrompt(prompt: Prompt): Listing {
  const bare = tryCase(prompt, { name: "", origin: "default", context: {}, errors: [] }, { brief: true });
  const names = unique([...variablesOf(prompt), ...conditionsOf(prompt).map(({ key }) => key)]);
  const args = names.flatMap((name) => {
    const param = prompt.params?.find((each) => each.name === name);
    const required = param
      ? param.required === true && param.default === undefined
      : !prompt.steps && bare.rendered?.text.includes(placeholderFor(name)) === true;
    return param?.fromRun ? [] : { name, description: param?.description, required };
  });
  return { name: prompt.name, description: prompt.description, arguments: args };
}

export function getPrompt(prompt: Prompt, given: Record<string, string>): GetPromptResult {
  // Clients send an empty string for a field that was left blank.
  const context = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ""));
  const plain = render(prompt, context);
  // The result has no place for warnings, so each hole shows in the messages: a variable where it belongs, and the rest after them.
  const { messages } = prompt.kind === "code" ? plain : render(prompt, context, { placeholders: true });
  const holes = plain.trace.warnings.filter(({ hole, code }) => hole && code !== "missing-variable");
  const notes = holes.length > 0 ? [`This prompt is incomplete:\n${holes.map(formatDiagnostic).join("\n")}`] : [];
  const start = `Call prompt_engine with this command:\n>>${prompt.name} ${JSON.stringify(context)}`;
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
