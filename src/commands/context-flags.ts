import { Args, Flags } from "@oclif/core";

export const promptArgs = {
  prompt: Args.string({
    description: "Its name, a unique ending of that, or its file.",
    required: true,
    ignoreStdin: true,
  }),
};

/** The flags of every command that renders one prompt. */
export const contextFlags = {
  ctx: Flags.string({
    summary: "Set a context value. It stays text. Repeat for more.",
    helpValue: "KEY=VALUE",
    multiple: true,
    multipleNonGreedy: true,
  }),
  "ctx-file": Flags.string({ summary: "Read the context from a JSON or YAML file.", helpValue: "FILE" }),
  fixture: Flags.string({ summary: "Start from this fixture's context.", helpValue: "NAME" }),
  rev: Flags.string({
    summary: "As it was at a git revision, a version hash or a declared version.",
    helpValue: "REV",
  }),
};

export const promptListArgs = { prompts: Args.string({ description: "Only these prompts.", ignoreStdin: true }) };
