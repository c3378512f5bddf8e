import type { Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Context, lookUpText } from "../../core/model/context.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { SPECIAL } from "../../core/model/params.js";
import { testPattern } from "../../core/render/patterns.js";
import { applyRoute } from "../../core/render/registry/assemble.js";
import {
  checkModelSettings,
  type Generation,
  generationSchema,
  type Policy,
  policySchema,
} from "../../formats/common/model-settings.js";

/** Throws for the prompt and for each of its steps, so that a slip costs no call. `sources` give the lines. */
export function requireSettings(prompt: Prompt, context: Context, sources: Record<string, string> = {}): void {
  const route = lookUpText(context, SPECIAL.route) ?? null;
  const faults = [prompt, ...(prompt.stepPrompts ?? [])].flatMap((each) =>
    checkModelSettings(each, { text: own(sources, each.file), route, testPattern }),
  );
  if (faults.length > 0) throw new PromptbookError(faults);
}

/** A registry has defaults of its own. Elsewhere, what is unset is left to the provider, and no policy leaves the reply as it is. */
export function readSettings(prompt: Prompt, context: Context): { generation: Generation; policy?: Policy } {
  requireSettings(prompt, context);
  const routed = prompt.kind === "registry" && applyRoute(prompt, lookUpText(context, SPECIAL.route));
  const generation = routed
    ? { temperature: 0.8, max_tokens: 256, timeout_ms: 60_000, ...routed.generation }
    : prompt.generation;
  const policy = routed ? { collapse_whitespace: true, ...routed.policy } : prompt.policy;
  return { generation: generationSchema.parse(generation ?? {}), policy: policy && policySchema.parse(policy) };
}

/** The `chain_id` that a chain's steps see. */
export function nameRun({ name }: Prompt): string {
  return `chain-${name}#1`;
}
