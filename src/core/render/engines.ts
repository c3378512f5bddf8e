import { hash } from "node:crypto";
import type { Prompt } from "../model/book.js";
import { remember } from "../model/collections.js";
import { withoutComputed } from "../model/computed.js";
import { describeContent } from "../model/content.js";
import type { Context } from "../model/context.js";
import type { Rendered } from "../model/rendered.js";
import { startHandlebars } from "../template/handlebars/machine.js";
import { runTemplate } from "../template/interpreter.js";
import { startPython } from "../template/python/machine.js";
import { renderDocument } from "./document.js";
import type { Engines, RenderOptions } from "./job.js";
import { testPattern } from "./patterns.js";
import { assemble } from "./registry/assemble.js";
import { renderWith } from "./render.js";
import { splitTurns } from "./turns/split.js";

const hashes = new WeakMap<Prompt, string>();

/** The SHA-256 of all that a sound prompt's output depends on. */
export function hashContent(prompt: Prompt): string {
  return remember(hashes, prompt, () => hash("sha256", describeContent(withoutComputed(prompt))));
}

export const ENGINES: Engines = {
  hash: hashContent,
  template: runTemplate,
  python: startPython,
  handlebars: startHandlebars,
  turns: splitTurns,
  pattern: testPattern,
  document: renderDocument,
  registry: assemble,
};

export function render(prompt: Prompt, context: Context, options?: RenderOptions): Rendered {
  return renderWith(ENGINES, prompt, context, options);
}
