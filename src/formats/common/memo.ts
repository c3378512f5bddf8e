import { remember } from "../../core/model/collections.js";

/** Computes once for each key and text. Sharing one between sources parses only the files that differ. */
export type Memo = <T>(key: string, text: string, compute: () => T) => T;

export function openMemo(): Memo {
  const cache = new Map<string, Map<string, unknown>>();
  return <T>(key: string, text: string, compute: () => T): T =>
    remember(
      remember(cache, key, () => new Map()),
      text,
      compute,
    ) as T;
}
