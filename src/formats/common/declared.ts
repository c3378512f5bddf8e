import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { toSortedJson } from "../../core/model/context.js";

// The model and the settings that a prompt's file declares.

/** Keys in order, and none unset, so that the way in which they were typed makes no new version. */
export function toSettings(values: Context): Context | undefined {
  const sorted = JSON.parse(toSortedJson(values));
  return Object.keys(sorted).length > 0 ? sorted : undefined;
}

/** Neither hides the other: a key of `inner` that `outer` has too is kept as `prefix.key`. */
export function mergeSettings(outer: Context, prefix: string, inner: Context): Context | undefined {
  const pairs = Object.entries(inner).map(([key, value]) => [
    own(outer, key) === undefined ? key : `${prefix}.${key}`,
    value,
  ]);
  return toSettings({ ...outer, ...Object.fromEntries(pairs) });
}
