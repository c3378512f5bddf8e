import { hash } from "node:crypto";
import type { Case, Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { partsSent } from "../../core/model/rendered.js";
import { type Outcome, tryCase } from "../../core/render/cases.js";
import { nameContext } from "./axes.js";

export function toCase(context: Context): Case {
  return { name: nameContext(context), origin: "generated", context, errors: [] };
}

/**
 * Renders a prompt's variants: with placeholders for the variables that a context leaves unset, and without the trace of
 * the rules. The renders share one limit of template steps.
 */
export function openVariants(prompt: Prompt): (context: Context) => Outcome {
  const options = { brief: true, lenient: true, meter: { steps: 0 } };
  return (context) => tryCase(prompt, { name: "", origin: "generated", context, errors: [] }, options);
}

/** Equal for two contexts exactly when they are the same variant: when a model would be sent the same. */
export function identify({ rendered, errors }: Outcome): string {
  if (!rendered) return JSON.stringify(errors);
  return partsSent(rendered)
    .map(({ role, content }) => role + hash("sha256", content, "base64"))
    .join();
}
