import { isInferred, shapeOf } from "../../core/logic/inputs.js";
import { type Kind, kindOf } from "../../core/logic/shape.js";
import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { declaredNamesOf } from "../../core/model/traits.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { variablesOf } from "../../core/render/usage.js";
import { readEnvironment } from "../../repo/request.js";

/** What a template does with each variable that it does not declare. */
export function inferKinds(prompt: Prompt): Map<string, Kind> {
  if (!isInferred(prompt)) return new Map();
  const declared = declaredNamesOf(prompt);
  const kinds = [...shapeOf(prompt).members].map(([name, shape]) => [String(name), kindOf(shape)] as const);
  return new Map(kinds.filter(([name]) => !declared.includes(name)));
}

/** Those that a client can give. */
export function listArguments(prompt: Prompt): string[] {
  const { params = [] } = prompt;
  const names = isInferred(prompt)
    ? [...params.map(({ name }) => name), ...inferKinds(prompt).keys()]
    : variablesOf(prompt);
  return names.filter((name) => !params.some((param) => param.name === name && param.fromRun));
}

/** MCP's arguments are all text, and a template that loops over a text would go through its characters. */
export function readArguments(prompt: Prompt, given: Context): Context {
  const kinds = inferKinds(prompt);
  const read = (name: string, text: string, kind: Kind = "text"): unknown => {
    const value = parseJsonOr(text, undefined);
    if (kind === "text") return text;
    if (kind === "flag" || kind === "number") return value === undefined ? text : value;
    if (kind === "list" ? Array.isArray(value) : isRecord(value)) return value;
    const example = kind === "list" ? '["a", "b"]' : '{"name": "a"}';
    return fail(
      "bad-parameter",
      `\`${prompt.name}\` uses \`${name}\` as ${kind === "list" ? "a list" : "an object"}.`,
      {
        fix: `Send it as JSON, such as ${example}.`,
      },
    );
  };
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => [
      name,
      typeof value === "string" ? read(name, value, kinds.get(name)) : value,
    ]),
  );
}

/** From `PROMPT_<NAME>` in the server's environment. */
export function readDefaults(prompt: Prompt): Context {
  return readEnvironment(prompt, process.env);
}
