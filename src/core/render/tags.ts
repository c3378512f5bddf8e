import type { Prompt } from "../model/book.js";
import { own, remember } from "../model/collections.js";
import { PromptbookError, warning } from "../model/diagnostic.js";
import { describeUnfresh, type Patch, type Tag } from "../model/overrides.js";
import type { TraceWarning } from "../model/rendered.js";

export function setIn(target: unknown, [key, ...rest]: Patch["at"], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(target)) return target.with(Number(key), setIn(target[Number(key)], rest, value));
  const record = (target ?? {}) as Record<string, unknown>;
  return { ...record, [key]: setIn(own(record, String(key)), rest, value) };
}

const patched = new WeakMap<Tag, Prompt>();

/** The prompt with a tag's fresh overrides. What they do not touch stays the same object. */
export function withTag<T extends Prompt>(prompt: T, tag: Tag): T {
  return remember(patched, tag, () =>
    tag.patches.reduce((result, { at, value }) => setIn(result, at, value) as T, prompt),
  ) as T;
}

/** A tag that a prompt lacks is no error, since an application may ask all of its prompts for one. */
export function applyTag<T extends Prompt>(
  prompt: T,
  name: string,
  lenient = false,
): { prompt: T; warnings: TraceWarning[] } {
  const tag = prompt.tags?.find((each) => each.name === name);
  if (tag?.errors.length) throw new PromptbookError(tag.errors);
  const fix = `Its tags are: ${prompt.tags?.map((each) => each.name).join(", ") || "none"}.`;
  const unknown = lenient
    ? []
    : [
        warning("unknown-tag", `\`${prompt.name}\` has no overrides under \`${name}\`.`, {
          file: prompt.file,
          line: 1,
          fix,
        }),
      ];
  const warnings = (tag ? describeUnfresh(prompt.name, tag) : unknown).map((each) => ({ ...each, hole: true }));
  return { prompt: tag ? withTag(prompt, tag) : prompt, warnings };
}
