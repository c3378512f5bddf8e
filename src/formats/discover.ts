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
export function detectFormat(path: string, text: string, inBook: boolean): Format | undefined {
  if (isPrompd(path)) return "prompd";
  if (/\.json$/i.test(path)) return !inBook && /"assembly_order"\s*:/.test(text) ? "registry" : undefined;
  // A category may be named `tools`, but a prompt's own `tools/` holds its scripts.
  if (!/\.ya?ml$/i.test(path) || /\/tools\/|(?:^|\/)category\.ya?ml$/i.test(path)) return undefined;
  return (isFolderForm(path) && !inBook) || YAML_KEY.test(text) ? "prompt-yaml" : undefined;
}
