// What is known of a Python value, whatever the inputs are.

import { as, isSequence, typeOf } from "../../core/template/python/types.js";

/** With `isExact`, the value itself. Otherwise only its type is known, and `sample` is a value of that type. */
export interface Known {
  sample: unknown;
  isExact: boolean;
}

export const like = (sample: unknown): Known => ({ sample, isExact: false });

export const TEXT = like("a");
/** Also for a number that may be a float, since an int is accepted wherever a float is. */
export const NUMBER = like(1);
export const BOOLEAN = like(true);
export const LIST = like([]);
export const GENERATOR = like(as("generator", []));

/** Keeps only the type. */
export function widen(known: Known | undefined): Known | undefined {
  if (!known?.isExact) return known;
  const { sample } = known;
  if (isSequence(sample)) return like(as(sample.kind, []));
  const samples: Record<string, unknown> = { str: "a", int: 1, float: 1.5, bool: true, None: null, dict: new Map() };
  return Object.hasOwn(samples, typeOf(sample)) ? like(samples[typeOf(sample)]) : undefined;
}

/** What is known of a value that is one of two. */
export function merge(a: Known | undefined, b: Known | undefined): Known | undefined {
  if (!a || !b || typeOf(a.sample) !== typeOf(b.sample)) return undefined;
  return a.isExact && b.isExact && a.sample === b.sample ? a : widen(a);
}
