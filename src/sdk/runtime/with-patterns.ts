import { RE2JS } from "re2js";
import { remember } from "../../core/model/collections.js";
import type { Engines } from "../../core/render/job.js";

const compiled = new Map<string, { test(text: string): boolean }>();

/** An edge platform has no way to put a time limit on the patterns that the linear engine cannot take. */
function compile(pattern: string): { test(text: string): boolean } {
  try {
    return RE2JS.compile(RE2JS.translateRegExp(pattern));
  } catch {
    return new RegExp(pattern.replaceAll("(?P<", "(?<"));
  }
}

export const patterns: Engines = {
  pattern: (pattern, text) => remember(compiled, pattern, () => compile(pattern)).test(text),
};
