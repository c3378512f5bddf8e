// Tells a tool by its shape: a description beside a schema or a handler, a decorator, a class.
import {
  bareName,
  calleeOf,
  classNameOf,
  decoratorsOf,
  entriesOf,
  findAbove,
  foldKey,
  headerOf,
  keyOf,
  nameOf,
  pathOf,
} from "../nodes.js";
import type { Code } from "../tree.js";
import { findToolPart, saysTool } from "./names.js";

export const SCHEMA_KEY =
  /^(?:parameters|(?:input|args|parameters?|params|parametersjson|json)?schema|inputs|parammodel)$/;
const HANDLER_KEY =
  /^(?:a?(?:execute|run|call|invoke)(?:async)?|handler?|func(?:tion)?|fn|coroutine|callback|forward)$/;
export const DESCRIPTION_KEY = /^(?:get)?(?:tool|model)?desc(?:ription)?(?:formodel)?$/;
export const OUTPUT_KEY =
  /^(?:response(?:format|model|schema|jsonschema)|output(?:type|schema|model|cls)|resulttype|textformat)$/;

/** An endpoint of an API, a command for people and a field of a form also have descriptions. */
const OTHER_KEY =
  /^(?:responses|summary|operationid|method|aliases|altnames|usage|builder|subcommands|version|author|icon|placeholder)$/;

const MAKES_TOOL =
  /^(?:(?:new|create|define|register|add|make|build|dynamic|structured|function|beta|zod|agent|parallel|server|mcp|typed)_?)*tool(?:_?(?:def(?:inition)?|spec(?:ification)?|info|param|withrawschema))?$|^function_?de(?:finition|claration)(?:param)?$/i;

/** As `tool({…})`, `server.registerTool(…)` or `StructuredTool.from_function(…)`. */
export function makesTool(call: Code): boolean {
  const [last = "", owner = ""] = pathOf(call).toReversed();
  return MAKES_TOOL.test(last) || (/tool(?:spec\w*)?$/i.test(owner) && /^(?:from_?\w+|new|create|define)$/i.test(last));
}

/** The name under which a value is kept: that of its variable or its key. */
function findOwnName(value: Code): string {
  const holder = findAbove(value, "pair", "assign", "function");
  if (!holder) return "";
  if (holder.kind === "function") return nameOf(holder) ?? findOwnName(holder);
  return holder.kind === "pair" ? keyOf(holder) : holder.module.text.slice(holder.start, value.start).slice(0, 200);
}

/** Whether a record, or a call with its keywords, defines a tool. */
export function definesTool(holder: Code): boolean {
  if (holder.kind === "call" && makesTool(holder)) return true;
  const keys = [...entriesOf(holder).keys()];
  if (!keys.some((key) => DESCRIPTION_KEY.test(key))) return false;
  const call = holder.kind === "record" ? holder.parent : holder;
  if (call?.kind === "call" && (makesTool(call) || /[a-z]Tool$/.test(calleeOf(call)))) return true;
  // In a schema, a field may be named `description` too.
  if (holder.parent?.kind === "pair" && keyOf(holder.parent) === "properties") return false;
  if (call?.kind === "call" && calleeOf(call) === "object") return false;
  const isNamed = saysTool(findOwnName(holder));
  if (keys.some((key) => OTHER_KEY.test(key)) && !isNamed) return false;
  if (keys.some((key) => SCHEMA_KEY.test(key))) return true;
  return keys.includes("name") ? isNamed : isNamed && keys.some((key) => HANDLER_KEY.test(key));
}

/** The name that a tool's definition gives it in so many letters. */
export function findToolName(holder: Code): string | undefined {
  const name = entriesOf(holder).get("name") ?? (holder.kind === "call" ? holder.args[0] : undefined);
  return name?.kind === "string" && /^.[\w.-]+.$/.test(name.source) ? bareName(name) : undefined;
}

export function marksTool(decorator: Code): boolean {
  const [last = "", owner = ""] = pathOf(decorator).toReversed();
  return (
    /^(?:\w*_)?(?:tool(?:_plain)?|(?:mcp|mcpserver|function)tool|(?:kernel|ai)_?function|register_for_llm)$/i.test(
      last,
    ) ||
    (last === "action" && /registry|controller|tools/i.test(owner))
  );
}

export function isToolClass(definition: Code | undefined): boolean {
  if (definition?.kind !== "class") return false;
  const header = headerOf(definition).replace(/^[\s\S]*?\b(?:class|object|impl|struct)\b/, "");
  return (
    /(?:\b|[a-z])Tool(?:Invocation|Handler|Executor)?\b/.test(header) &&
    !/Error|Exception|Component|Widget|Enum/.test(header)
  );
}

/** Whether a function is a method of a tool's class, with one of these names. */
export function isToolMethod(method: Code, names: RegExp): boolean {
  const isInTool = isToolClass(findAbove(method, "class", "function")) || /Tool$/.test(classNameOf(method) ?? "");
  return isInTool && names.test(foldKey(nameOf(method) ?? ""));
}

/** Whether the look of a function says that a model calls it, and gets what it returns. */
export function looksLikeHandler(definition: Code): boolean {
  if (decoratorsOf(definition).some(marksTool) || isToolMethod(definition, HANDLER_KEY)) return true;
  const name = nameOf(definition) ?? "";
  if (/^(?:handle)?(?:call|execute|run|dispatch|invoke)tool(?:call)?$/.test(foldKey(name))) return true;
  const returnType = headerOf(definition).replace(/^[\s\S]*?\)(?=[^,])/, "");
  if (findToolPart(returnType.replace(/error/gi, "")) === "a tool's result") return true;
  const outer = definition.parent;
  if (outer?.kind === "call") return makesTool(outer) || /^CallToolRequest/.test(outer.args[0]?.source ?? "");
  const holder = outer?.kind === "pair" ? outer.parent : outer;
  const key = outer?.kind === "pair" ? keyOf(outer) : name;
  if (!holder || !HANDLER_KEY.test(foldKey(key)) || (holder.kind !== "record" && holder.kind !== "call")) return false;
  return definesTool(holder) || saysTool(findOwnName(holder));
}
