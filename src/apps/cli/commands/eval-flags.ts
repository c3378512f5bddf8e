import { Errors, Flags, type Interfaces } from "@oclif/core";
import type { Project } from "../../../repo/project.js";
import type { EvalRequest } from "../../../sdk/eval/evaluate.js";
import { catchInterrupt, modelFlags } from "./model-flags.js";

const rate = Flags.custom<number>({
  helpValue: "RATE",
  parse: async (input) => {
    if (input.trim() !== "" && Number(input) >= 0 && Number(input) <= 1) return Number(input);
    throw new Errors.CLIError(`Expected a share from 0 to 1, such as 0.8, not ${input}.`);
  },
});

const { "allow-scripts": _, ...withoutScripts } = modelFlags;

/** The flags that `eval` and `github --eval` share. */
export const evalFlags = {
  ...withoutScripts,
  judge: Flags.string({ summary: "The model that judges rubrics.", helpValue: "PROVIDER/NAME" }),
  "judge-base-url": Flags.string({
    summary: "Its API's address. By default --base-url, if the provider is the same.",
    helpValue: "URL",
  }),
  samples: Flags.integer({
    summary: "Replies for each case. By default, the fixture's `samples`, or 1.",
    min: 1,
    max: 1000,
    helpValue: "N",
  }),
  concurrency: Flags.integer({ summary: "Runs at once.", min: 1, default: 4, helpValue: "N" }),
  threshold: rate({ summary: "The share of each case's samples that must pass.", default: 1 }),
  all: Flags.boolean({ summary: "Also run the fixtures that assert nothing, to see their replies." }),
  cache: Flags.boolean({ summary: "Keep replies in the git directory, and use those that are there." }),
  "max-calls": Flags.integer({ summary: "Refuse, before any call, if more are needed.", min: 0, helpValue: "N" }),
};

export type EvalFlags = Omit<Interfaces.InferredFlags<typeof evalFlags>, "json">;

/** All of a request but its model and its cases. */
export async function readEvalFlags(
  project: Project,
  flags: EvalFlags,
): Promise<Omit<EvalRequest, "model" | "judge" | "prompts">> {
  const { ReplyCache } = await import("../../../sdk/eval/cache.js");
  const { structured, samples, concurrency, threshold, all } = flags;
  return {
    ...{ structured, samples, concurrency, threshold, all },
    timeoutMs: flags.timeout,
    deadlineMs: flags.deadline,
    cache: flags.cache ? new ReplyCache(project.repository) : undefined,
    maxCalls: flags["max-calls"],
    signal: catchInterrupt(),
  };
}

export async function findModels(flags: EvalFlags, needsKeys = true): Promise<Pick<EvalRequest, "model" | "judge">> {
  const { findEndpoint, requireKey } = await import("../../../sdk/run/models.js");
  const model = findEndpoint(flags, process.env);
  // The model's address must not get another provider's key.
  const url =
    flags["judge-base-url"] ?? (flags.judge?.startsWith(`${model.provider}/`) ? flags["base-url"] : undefined);
  const judge = flags.judge ? findEndpoint({ model: flags.judge, "base-url": url }, process.env) : undefined;
  return needsKeys ? { model: requireKey(model), judge: judge && requireKey(judge) } : { model, judge };
}
