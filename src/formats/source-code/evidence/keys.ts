// What the name or the key under which a text is kept says about it.
import { own } from "../../../core/model/collections.js";
import type { Role } from "../../../core/model/rendered.js";
import { bareName, entriesOf, foldKey, pathOf } from "../nodes.js";
import type { Code } from "../tree.js";
import { findReasonInCall, findReasonInKey, findRole, findToolPart, namesPrompt } from "./names.js";
import { findSdk } from "./sdks.js";
import { DESCRIPTION_KEY, definesTool, OUTPUT_KEY } from "./tools.js";
import { OUTPUT, type Step, TOOL, type Trail, type Walker } from "./trail.js";
import { aside, type Sent, sent } from "./verdict.js";

export const CONTENT_KEY = /^(?:contents?|text|parts|message)$/;
const ROLES: Record<string, Role> = {
  system: "system",
  developer: "system",
  user: "user",
  human: "user",
  assistant: "assistant",
  ai: "assistant",
};

export function judgeName({ isNear }: Walker, name: string, trail: Trail): Sent | undefined {
  trail.seen.names.push(name);
  if (trail.what !== "text") return undefined;
  const why = `it is named \`${name}\``;
  if (trail.isFile && namesPrompt(name.replace(/_?(?:file_?)?(?:path|file|name)$/i, ""))) {
    trail.seen.isRead = true;
    return { ...sent("instructions", why), isByName: true };
  }
  if (namesPrompt(name))
    return { ...sent("instructions", why, findRole(name) === "system" ? "system" : undefined), isByName: true };
  const part = isNear ? findToolPart(name) : undefined;
  return part && { ...sent(part, why), isByName: true };
}

/** The arguments of a macro are bare tokens, so a key is whatever stands before the colon. */
export function findTokenKey({ start, module }: Code): string | undefined {
  return /(\w+)"?\s*[:=]\s*&?$/.exec(module.text.slice(Math.max(start - 60, 0), start))?.[1];
}

export function enterList(walker: Walker, inner: Code, list: Code, trail: Trail): Step {
  const [first, second, third] = list.children;
  const role = first?.kind === "string" && second === inner && !third && own(ROLES, bareName(first));
  if (role && trail.what === "text") return sent("a message", "it follows a role", role);
  const key = list.type === "token_tree" ? findTokenKey(inner) : undefined;
  return key === undefined ? "on" : enterKey(walker, key, list, trail);
}

/** It is put under a key of a record, or given to a call under a keyword. */
export function enterKey(walker: Walker, written: string, holder: Code, trail: Trail): Step {
  const { isNear, sdks } = walker;
  const [key, entries] = [foldKey(written), entriesOf(holder)];
  const has = (name: string): boolean =>
    entries.has(name) || (holder.type === "token_tree" && holder.source.includes(`"${name}"`));
  const isDirect = trail.keys.length === 0;
  const isToSdk = holder.kind === "call" && findSdk(sdks, pathOf(holder)) !== undefined;
  trail.keys = [...trail.keys, written];
  if (/^on[A-Z_]/.test(written)) return undefined;
  if (trail.what !== "text") {
    // Settings may have a section named `tools` too.
    const isRequest =
      holder.kind === "call" ||
      holder.parent?.kind === "call" ||
      holder.parent?.kind === "return" ||
      has("model") ||
      trail.what === "function";
    if (
      (isRequest && /^(?:tools|functions|functiondeclarations)$/.test(key)) ||
      (key !== "name" && definesTool(holder))
    )
      return TOOL;
    return trail.what === "description" && OUTPUT_KEY.test(key) && isNear ? OUTPUT : "on";
  }
  if (DESCRIPTION_KEY.test(key) && isDirect) {
    if (definesTool(holder) || (has("name") && (has("parameters") || has("input_schema")))) return TOOL;
    if (!isToSdk) [trail.what, trail.seen.isDescription] = ["description", true];
    trail.seen.isOfRecord = holder.kind === "record" && !has("type") && !has("name");
    return "on";
  }
  if (CONTENT_KEY.test(key)) {
    const role = entries.get("role")?.source ?? (has("role") ? /"role": *"(\w+)"/.exec(holder.source)?.[1] : undefined);
    if (has("toolcallid") || has("tooluseid")) return sent("a tool's result", "it answers a tool's call");
    if (has("role")) return sent("a message", "it stands beside a role", findRole(role ?? ""));
    if (key === "text" && isNear && /^.(?:input_)?text.$/.test(entries.get("type")?.source ?? ""))
      return sent("a message", "it is a part of a message");
  }
  if (key === "system" && isDirect && (isNear || has("prompt") || has("messages")))
    return sent("instructions", "it is given as `system`", "system");
  const named = judgeName(walker, written, trail);
  if (named && !(holder.kind === "call" && findReasonInCall(pathOf(holder)))) return named;
  // An agent's `role` is a part of its instructions.
  const reason = isDirect && !(key === "role" && isToSdk) ? findReasonInKey(key) : undefined;
  return reason ? aside(reason) : "on";
}
