import type { Placement } from "./book/layout.js";

export type Format = "prompd" | "prompt-yaml" | "registry";

const YAML_KEY = /^\{?["']?(?:(?:userMessageTemplate|systemMessage)(?:File)?|chainSteps)["']?[ \t]*:/m;

export const isPrompd = (path: string): boolean => /\.(?:prompd|prmd)$/i.test(path);

/** Whether a file's name allows it to be a prompt of one of the other formats. */
export function mayStandAlone(path: string): boolean {
  return /\.(?:prompd|prmd|ya?ml|json)$/i.test(path);
}

export function isFolderForm(path: string): boolean {
  return /(?:^|\/)prompt\.ya?ml$/i.test(path);
}

/** By text and not by parsing, so that a prompt which does not parse is reported. `path` is below the prompts folder. */
export function detectFormat(path: string, text: string, placement: Placement | undefined): Format | undefined {
  const folder = placement?.fits ? placement.folder : undefined;
  if (placement?.folder === "overrides" || (folder === "fixtures" && /\bprompt["']?\s*:/.test(text))) return undefined;
  if (isPrompd(path)) return "prompd";
  if (/\.json$/i.test(path)) return /"assembly_order"\s*:/.test(text) ? "registry" : undefined;
  // A category may be named `tools`, but a prompt's own `tools/` holds its scripts.
  if (!/\.ya?ml$/i.test(path) || /\/tools\/|(?:^|\/)category\.ya?ml$/i.test(path)) return undefined;
  return (isFolderForm(path) && folder !== "rules") || YAML_KEY.test(text) ? "prompt-yaml" : undefined;
}
