import { Errors, Flags } from "@oclif/core";
import type { Book, Case, Prompt } from "../../../core/model/book.js";
import { fail } from "../../../core/model/diagnostic.js";
import type { Rendered } from "../../../core/model/rendered.js";
import type { RenderOptions } from "../../../core/render/job.js";
import { PROVIDERS } from "../../../core/render/providers.js";
import type { RequestBody } from "../../../sdk/run/request/body.js";
import type { Structured } from "../../../sdk/run/request/plan.js";
import type { PreviewRequest } from "../../../sdk/run/request/preview.js";
import type { RunSettings } from "../../../sdk/run/run.js";

const seconds = Flags.custom<number>({
  helpValue: "SECONDS",
  parse: async (input) => {
    if (Number(input) > 0 && Number(input) < 2_000_000) return Math.ceil(Number(input) * 1000);
    throw new Errors.CLIError(`Expected a number of seconds, not ${input}.`);
  },
});

export const allowScripts = Flags.boolean({ summary: "Let the book's script tools and gate commands run." });

/** The flags of every command that calls a model. */
export const modelFlags = {
  model: Flags.string({
    summary: "openai/NAME or anthropic/NAME. Or set PROMPTBOOK_MODEL.",
    helpValue: "PROVIDER/NAME",
  }),
  "base-url": Flags.string({
    summary: "The API's address. Or set OPENAI_BASE_URL or ANTHROPIC_BASE_URL.",
    helpValue: "URL",
  }),
  structured: Flags.option({ options: ["native", "prompt"] as const })({
    summary: "Put the output schema in the API's own field too (the default), or only in the prompt.",
  }),
  timeout: seconds({ summary: "For each request. 120 unless the prompt says otherwise." }),
  deadline: seconds({ summary: "For a whole run, with its tools and scripts." }),
  "allow-scripts": allowScripts,
};

export const input = Flags.string({
  summary: "A user message to send after the prompt. By default, the fixture's `input`.",
  helpValue: "TEXT",
});

/** The flags with which `resolve` prints a request. */
export const requestFlags = {
  as: Flags.option({ options: PROVIDERS })({ summary: "Print the request body for this provider." }),
  model: Flags.string({ summary: "Print just what `run` would send to this model.", helpValue: "PROVIDER/NAME" }),
  "base-url": modelFlags["base-url"],
  structured: modelFlags.structured,
  input,
};

/** Scripts run in process groups of their own, which Ctrl-C does not reach, so it aborts this signal instead. */
export function catchInterrupt(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => controller.abort());
  return controller.signal;
}

export async function openSettings(flags: {
  model?: string;
  "base-url"?: string;
  structured?: Structured;
  timeout?: number;
  deadline?: number;
}): Promise<RunSettings> {
  const { findEndpoint, openModel, requireKey } = await import("../../../sdk/run/models.js");
  return {
    model: await openModel(requireKey(findEndpoint(flags, process.env))),
    structured: flags.structured,
    timeoutMs: flags.timeout,
    deadlineMs: flags.deadline,
    signal: catchInterrupt(),
  };
}

/** The request that the flags of `resolve` ask for, if they ask for one. */
export async function findRequest(
  { book, item, ...render }: { book: Book; prompt: Prompt; item: Case; rendered: Rendered; options: RenderOptions },
  flags: PreviewRequest,
): Promise<RequestBody | undefined> {
  if (flags.as === undefined && flags.model === undefined) {
    const stray = (["base-url", "structured", "input"] as const).find((name) => flags[name] !== undefined);
    return stray && fail("bad-usage", `--${stray} is for a request.`, { fix: "Add --as or --model." });
  }
  const { previewRequest } = await import("../../../sdk/run/request/preview.js");
  const { readInput } = await import("../../../sdk/eval/fixture.js");
  const input = flags.input ?? (flags.model === undefined ? undefined : readInput(book, item));
  return previewRequest({ ...render, context: item.context }, { ...flags, input }, process.env);
}
