import * as z from "zod";
import type { Prompt } from "../../core/model/book.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import { didYouMean } from "../../core/model/wording.js";
import type { Path } from "./data-file.js";
import { parseDataFile } from "./json.js";

const number = z.number("must be a number").nullish();
const amount = z.int("must be a whole number").positive("must be more than 0").nullish();
const texts = z
  .array(z.string("must be text"), "must be a list")
  .nullish()
  .transform((list) => list?.filter(Boolean) ?? []);

export const generationSchema = z.strictObject({
  temperature: number,
  top_p: number,
  top_k: number,
  repeat_penalty: number,
  max_tokens: amount,
  timeout_ms: amount,
  /** The total number of attempts. */
  retries: z.int("must be a whole number").max(100, "must be at most 100").nullish(),
  // Labels. The caller chooses the model.
  provider: z.unknown().optional(),
  model: z.unknown().optional(),
  max_prompt_chars: z.unknown().optional(),
});

export const policySchema = z.strictObject({
  strip_prefixes: texts,
  strip_patterns: texts,
  collapse_whitespace: z.boolean("must be true or false").nullish(),
  min_length: number,
  max_length: number,
  append_suffix: z.string("must be text").nullish(),
  forbidden_substrings: texts,
  forbidden_patterns: texts,
  require_patterns: texts,
});

export type Generation = z.output<typeof generationSchema>;
export type Policy = z.output<typeof policySchema>;

interface Fault {
  path: Path;
  message: string;
  fix?: string;
  code?: string;
}

interface SettingsCheck {
  /** The text of the prompt's file. Without it, every fault is on line 1. */
  text?: string;
  /** Check only this route, or with null none. By default, all of them. */
  route?: string | null;
  /** Throws on a pattern that is not valid. Without it, patterns are not checked. */
  testPattern?(pattern: string, text: string): unknown;
}

const DECIMALS = "Write decimals with a point, as in 0.5.";

function advise(value: unknown, message: string): string {
  if (typeof value !== "string" || !/number|true/.test(message)) return "Correct it, or leave it out.";
  if (/^\d+,\d+$/.test(value) && !message.includes("whole")) return DECIMALS;
  return /^(?:[\d.]+|true|false)$/.test(value) ? "Write it without quotes." : "Correct it, or leave it out.";
}

function findFaults(schema: z.ZodObject, values: Context, path: Path): Fault[] {
  const [known, name] = [Object.keys(schema.shape), path.join(".")];
  return (schema.safeParse(values).error?.issues ?? []).flatMap((issue): Fault[] => {
    if (issue.code === "unrecognized_keys")
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `\`${name}\` has the unknown key \`${key}\`.`,
        // Between braces, YAML reads `0,5` as the value 0 and a further key.
        fix: /^\d+$/.test(key) ? DECIMALS : (didYouMean(key, known) ?? `The keys are: ${known.join(", ")}.`),
      }));
    const where = [...path, ...issue.path];
    const fix = advise(values[String(issue.path[0])], issue.message);
    return [{ path: where, message: `\`${where.join(".")}\` ${issue.message}.`, fix }];
  });
}

function findBadPatterns(policy: Context, path: Path, { testPattern }: SettingsCheck): Fault[] {
  const { data } = policySchema.safeParse(policy);
  return (["strip_patterns", "forbidden_patterns", "require_patterns"] as const).flatMap((key) =>
    (data?.[key] ?? []).flatMap((pattern, at) => {
      try {
        testPattern?.(pattern, "");
        return [];
      } catch (thrown) {
        if (!(thrown instanceof PromptbookError)) throw thrown;
        return thrown.diagnostics.map(({ code, message, fix }) => ({ code, message, fix, path: [...path, key, at] }));
      }
    }),
  );
}

function findLine(text: string | undefined, file: string, path: Path): number {
  if (text === undefined || !/\.(?:json|ya?ml)$/i.test(file)) return 1;
  const { data, lineOf } = parseDataFile(text, file);
  return lineOf(isRecord(data) && isRecord(data.registry) ? ["registry", ...path] : path);
}

/** What is wrong with a prompt's generation settings and output policy, and with those of its routes. */
export function checkModelSettings(prompt: Prompt, check: SettingsCheck = {}): Diagnostic[] {
  const [routes, policyKey] = prompt.kind === "registry" ? [prompt.routes, "output_policy"] : [{}, "policy"];
  const holders = [
    { ...prompt, path: [] },
    ...Object.entries(routes)
      .filter(([name]) => check.route === undefined || name === check.route)
      .map(([name, route]) => ({ ...route, path: ["routes", name] })),
  ];
  const faults = holders.flatMap(({ generation = {}, policy = {}, path }) => [
    ...findFaults(generationSchema, generation, [...path, "generation"]),
    ...findFaults(policySchema, policy, [...path, policyKey]),
    ...findBadPatterns(policy, [...path, policyKey], check),
  ]);
  return faults.map(({ code = "bad-settings", message, path, fix }) =>
    error(code, message, { file: prompt.file, line: findLine(check.text, prompt.file, path), fix }),
  );
}
