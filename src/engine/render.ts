import type { Prompt } from "../model/book.js";
import type { Context } from "../model/context.js";
import type { Rendered } from "../model/rendered.js";
import { renderDocument } from "../render/document.js";
import type { Engines, RenderOptions } from "../render/job.js";
import { runTemplate } from "../render/nunjucks/run.js";
import { assemble } from "../render/registry/assemble.js";
import { renderWith } from "../render/render.js";
import { testPattern } from "./patterns.js";

export const ENGINES: Engines = {
  template: runTemplate,
  pattern: testPattern,
  document: renderDocument,
  registry: assemble,
};

export function render(prompt: Prompt, context: Context, options?: RenderOptions): Rendered {
  return renderWith(ENGINES, prompt, context, options);
}
