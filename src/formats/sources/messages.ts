// Lists of messages, and the request bodies that hold them.

import type { Document } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import type { Role } from "../../core/model/rendered.js";
import type { ToolOffer } from "../../core/model/sections.js";
import type { Keys } from "./keyed.js";
import type { WrittenMedia } from "./media.js";
import { readMedia } from "./media.js";

export interface Written {
  role: Role;
  /** Where each of its texts is, and as data, all else that it holds. */
  parts: { keys: Keys; text: string; isData?: boolean; media?: WrittenMedia }[];
}

const ROLE_OF: Record<string, Role> = { system: "system", developer: "system", assistant: "assistant" };

export function isMessageList(value: unknown): value is Context[] {
  const isMessage = (item: unknown): boolean =>
    isRecord(item) && typeof item.role === "string" && ("content" in item || "tool_calls" in item);
  return Array.isArray(value) && value.length > 0 && value.every(isMessage);
}

/** What we cannot send is still shown, so that a change to it is seen. */
function toData(keys: Keys, rest: Context): Written["parts"] {
  return Object.keys(rest).length > 0 ? [{ keys, text: JSON.stringify(rest), isData: true }] : [];
}

function toParts(content: unknown, keys: Keys): Written["parts"] {
  if (typeof content === "string") return [{ keys, text: content }];
  if (Array.isArray(content)) return content.flatMap((part, at) => toParts(part, [...keys, at]));
  if (!isRecord(content)) return content === null || content === undefined ? [] : toData(keys, { content });
  const { type, text, ...rest } = content;
  const isText = typeof text === "string" && /^(?:input_|output_)?text$/.test(String(type));
  if (isText) return [{ keys: [...keys, "text"], text }, ...toData(keys, rest)];
  return toData(keys, content).map((part) => ({ ...part, media: readMedia(content) }));
}

function toMessages(list: readonly unknown[], keys: Keys): Written[] {
  return list.map((item, at) => {
    const { role: given, content, ...rest } = isRecord(item) ? item : { content: item, role: "user" };
    const role = own(ROLE_OF, String(given)) ?? "user";
    const extra = given === role || given === undefined ? rest : { role: given, ...rest };
    return { role, parts: [...toData([...keys, at], extra), ...toParts(content, [...keys, at, "content"])] };
  });
}

function toTool(tool: unknown): ToolOffer | undefined {
  if (!isRecord(tool)) return undefined;
  const { function: inner, type, ...outer } = tool;
  const { input_schema: schema, ...rest } = { ...outer, ...(isRecord(inner) ? inner : {}) } as Context;
  const offer = { ...rest, parameters: rest.parameters ?? schema ?? { type: "object", properties: {} } };
  return typeof rest.name === "string" && (type ?? "function") === "function" ? (offer as ToolOffer) : undefined;
}

/** The path of the reply's schema in each API's body. */
const SCHEMAS = [
  ["response_format", "json_schema"],
  ["output_config", "format"],
  ["text", "format"],
  ["output_format"],
];

/** Undefined if it is neither a list of messages nor a body of Chat Completions, Responses or Messages. */
export function readRequest(
  value: unknown,
  keys: Keys,
): { messages: Written[]; extras?: Document["extras"] } | undefined {
  if (isMessageList(value)) return { messages: toMessages(value, keys) };
  if (!isRecord(value)) return undefined;
  const { system, instructions, messages, input, ...settings } = structuredClone(value);
  const turns = messages ?? input;
  if (!Array.isArray(turns) && typeof input !== "string") return undefined;
  const [lead, place] = [
    system === undefined ? "instructions" : "system",
    messages === undefined ? "input" : "messages",
  ];
  const opening = toParts(system ?? instructions, [...keys, lead]);
  const tools = Array.isArray(settings.tools) ? settings.tools.map(toTool) : [undefined];
  const isPlain = tools.every((tool) => tool !== undefined);
  const holder = SCHEMAS.map((path) =>
    path.reduce<unknown>((inner, key) => (isRecord(inner) ? inner[key] : undefined), settings),
  ).find(isRecord);
  const output = isRecord(holder?.schema) ? holder.schema : undefined;
  if (isPlain) delete settings.tools;
  if (output) delete holder?.schema;
  if (system !== undefined && instructions !== undefined) settings.instructions = instructions;
  if (messages !== undefined && input !== undefined) settings.input = input;
  return {
    messages: [
      ...(opening.length > 0 ? [{ role: "system" as const, parts: opening }] : []),
      ...(Array.isArray(turns)
        ? toMessages(turns, [...keys, place])
        : [{ role: "user" as const, parts: toParts(turns, [...keys, place]) }]),
    ],
    extras: {
      tools: isPlain ? tools : undefined,
      output,
      settings: Object.keys(settings).length > 0 ? settings : undefined,
    },
  };
}
