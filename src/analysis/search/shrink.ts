import type { Context } from "../../core/model/context.js";

/** A value that is shorter than this is easier to read whole. */
const SHORT = 250;
const MAX_TRIES = 120;

/** Drops what a context does not need in order to pass `test`. */
export function shrinkDeep(context: Context, test: (context: Context) => boolean): Context {
  let tries = 0;
  const shrinkValue = (value: unknown, passes: (value: unknown) => boolean, isTop = false): unknown => {
    if ((!isTop && (JSON.stringify(value)?.length ?? 0) < SHORT) || typeof value !== "object" || value === null)
      return value;
    const build = (entries: [string, unknown][]): unknown =>
      Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
    let kept = Object.entries(value);
    // Most of it usually goes, so large parts are tried first.
    const drop = (some: [string, unknown][]): void => {
      const gone = new Set(some);
      const rest = kept.filter((entry) => !gone.has(entry));
      if (some.length === 0 || ++tries > MAX_TRIES) return;
      if (passes(build(rest))) kept = rest;
      else if (some.length > 1)
        for (const half of [some.slice(0, some.length >> 1), some.slice(some.length >> 1)]) drop(half);
    };
    const isRun = Array.isArray(value) && value.length > 3;
    if (isRun && value.every((item) => item === value[0]))
      return Array(value.length).fill(shrinkValue(value[0], (item) => passes(Array(value.length).fill(item))));
    if (!isRun) drop(kept);
    for (const [at, [key, item]] of isRun ? [] : kept.entries())
      kept[at] = [key, shrinkValue(item, (smaller) => passes(build(kept.with(at, [key, smaller]))))];
    return build(kept);
  };
  return shrinkValue(context, (smaller) => test(smaller as Context), true) as Context;
}
