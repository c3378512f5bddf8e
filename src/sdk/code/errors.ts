import { error, PromptbookError } from "../../core/model/diagnostic.js";

/** A section or a prompt is defined wrongly. */
export class PromptValidationError extends PromptbookError {
  override readonly name: string = "PromptValidationError";
}

/** The values that a prompt was given do not fit it. */
export class PromptRenderError extends PromptbookError {
  override readonly name: string = "PromptRenderError";
}

export function reject(code: string, message: string, fix: string): never {
  throw new PromptValidationError([error(code, message, { fix })]);
}

/** Trimmed and in lower case. */
export function toKey(written: string, what: string): string {
  const key = written.trim().toLowerCase();
  const fix = "Use up to 64 letters, digits, `.`, `_` and `-`, starting with a letter or a digit.";
  return /^[a-z0-9][a-z0-9._-]{0,63}$/.test(key) ? key : reject("bad-name", `\`${written}\` cannot be ${what}.`, fix);
}
