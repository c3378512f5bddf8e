import { Errors, Flags } from "@oclif/core";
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
  timeout: seconds({ summary: "For each request. 120 unless the prompt says otherwise." }),
  deadline: seconds({ summary: "For a whole run, with its tools and scripts." }),
  "allow-scripts": allowScripts,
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
  timeout?: number;
  deadline?: number;
}): Promise<RunSettings> {
  const { openModel } = await import("../../../sdk/run/models.js");
  // The SDK would print its warnings to stdout, among the reply.
  Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false });
  return {
    model: await openModel(flags, process.env),
    timeoutMs: flags.timeout,
    deadlineMs: flags.deadline,
    signal: catchInterrupt(),
  };
}
