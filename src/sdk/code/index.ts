export type { Override } from "../../core/model/overrides.js";
export { PromptRenderError, PromptValidationError } from "./errors.js";
export { type CodePrompt, definePrompt } from "./prompt.js";
export { provide, resourceKey, type ToolContext } from "./resources.js";
export { type Section, section, tool } from "./section.js";
export { createFileStore, type OverrideStore } from "./store.js";
export { filesystem, workspace } from "./workspace.js";
