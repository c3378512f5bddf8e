import * as z from "zod";
import type { Prompt } from "../../core/model/book.js";
import { type Context, lookUpText } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { SPECIAL } from "../../core/model/params.js";
import { didYouMean } from "../../core/model/wording.js";
import { testPattern } from "../../core/render/patterns.js";
import { applyRoute } from "../../core/render/registry/assemble.js";

const number = z.number().nullish();
const texts = z
  .array(z.string())
  .nullish()
  .transform((list) => list?.filter(Boolean) ?? []);

const generationSchema = z.strictObject({
  temperature: number,
  top_p: number,
  top_k: number,
  repeat_penalty: number,
  max_tokens: z.int().positive().nullish(),
  timeout_ms: z.int().positive().nullish(),
  /** The total number of attempts. */
  retries: z.int().max(100).nullish(),
  // Labels. The caller chooses the model.
  provider: z.unknown().optional(),
  model: z.unknown().optional(),
  max_prompt_chars: z.unknown().optional(),
});

const policySchema = z.strictObject({
  strip_prefixes: texts,
  strip_patterns: texts,
  collapse_whitespace: z.boolean().nullish(),
  min_length: number,
  max_length: number,
  append_suffix: z.string().nullish(),
  forbidden_substrings: texts,
  forbidden_patterns: texts,
  require_patterns: texts,
});

export type Generation = z.output<typeof generationSchema>;
export type Policy = z.output<typeof policySchema>;

function parse<T extends z.ZodObject>(schema: T, value: Context, what: string, file: string): z.output<T> {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  if (!issue) return data as z.output<T>;
  const keys = Object.keys(schema.shape);
  const fix =
    (issue.code === "unrecognized_keys" && didYouMean(issue.keys[0] ?? "", keys)) ||
    `The keys are: ${keys.join(", ")}.`;
  return fail(
    "bad-settings",
    `In the ${what}${issue.path.length > 0 ? `'s \`${issue.path.join(".")}\`` : ""}: ${issue.message}.`,
    { file, line: 1, fix },
  );
}

/** A registry has defaults of its own. Elsewhere, what is unset is left to the provider, and no policy leaves the reply as it is. */
export function readSettings(prompt: Prompt, context: Context): { generation: Generation; policy?: Policy } {
  const routed = prompt.kind === "registry" && applyRoute(prompt, lookUpText(context, SPECIAL.route));
  const generation = routed
    ? { temperature: 0.8, max_tokens: 256, timeout_ms: 60_000, ...routed.generation }
    : prompt.generation;
  const written = routed ? { collapse_whitespace: true, ...routed.policy } : prompt.policy;
  const policy = written && parse(policySchema, written, "output policy", prompt.file);
  // A bad pattern should cost no call.
  for (const pattern of policy
    ? [...policy.strip_patterns, ...policy.forbidden_patterns, ...policy.require_patterns]
    : [])
    testPattern(pattern, "");
  return { generation: parse(generationSchema, generation ?? {}, "generation", prompt.file), policy };
}
