import { hash } from "node:crypto";
import type { Case, Prompt } from "../model/book.js";
import type { Context } from "../model/context.js";
import { type Outcome, tryCase } from "../render/cases.js";
import { nameContext } from "./axes.js";

export function toCase(context: Context): Case {
  return { name: nameContext(context), origin: "generated", context, errors: [] };
}

/** With placeholders for the variables that the context leaves unset, and without the trace of the rules. */
export function renderVariant(prompt: Prompt, context: Context): Outcome {
  return tryCase(prompt, { name: "", origin: "generated", context, errors: [] }, { brief: true });
}

/** Equal for two contexts exactly when they are the same variant: when a model would be sent the same. */
export function identify({ rendered, errors }: Outcome): string {
  if (!rendered) return JSON.stringify(errors);
  return `${rendered.messages.map(({ role, content }) => role + content.length)}${hash("sha256", rendered.text, "base64")}`;
}
