export type { Override } from "../model/overrides.js";
export { PromptRenderError, PromptValidationError } from "./errors.js";
export { type CodePrompt, definePrompt } from "./prompt.js";
export { type Section, section } from "./section.js";
export { createFileStore, type OverrideStore } from "./store.js";
