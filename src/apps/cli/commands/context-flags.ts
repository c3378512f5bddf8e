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
    summary:
      "Set a context value. It stays text unless its parameter, or its use in an application's template, gives it a type. Repeat for more.",
    helpValue: "KEY=VALUE",
    multiple: true,
    multipleNonGreedy: true,
  }),
  "ctx-json": Flags.string({ summary: "Set context values of any type.", helpValue: "JSON" }),
  "ctx-file": Flags.string({ summary: "Read the context from a JSON or YAML file.", helpValue: "FILE" }),
  fixture: Flags.string({ summary: "Start from this fixture's context.", helpValue: "NAME" }),
  tag: Flags.string({ summary: "Apply this tag's overrides.", helpValue: "TAG" }),
  open: Flags.string({
    summary: "Render this summarised section in full. Repeat for more.",
    helpValue: "PATH",
    multiple: true,
    multipleNonGreedy: true,
  }),
  route: Flags.string({ summary: "Take this route of a registry.", helpValue: "NAME" }),
  seed: Flags.string({ summary: "Seed the random choices. 0 by default.", helpValue: "SEED" }),
  placeholders: Flags.boolean({ summary: "Put «name» for a variable that is needed and unset." }),
  rev: Flags.string({
    summary: "As it was at a git revision, a version hash or a declared version.",
    helpValue: "REV",
  }),
};

export const promptListArgs = { prompts: Args.string({ description: "Only these prompts.", ignoreStdin: true }) };
