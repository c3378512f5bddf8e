import { remember } from "../../core/model/collections.js";

type Once = <T>(key: string, text: string, compute: () => T) => T;

/** Computes once for each key and text. Sharing one between sources parses only the files that differ. */
export interface Memo extends Once {
  /** For a result that is slow to make: it may be kept from one run to the next, if it is plain JSON. */
  lasting: Once;
}

export function openMemo(lasting: Once = (_key, _text, compute) => compute()): Memo {
  const cache = new Map<string, Map<string, unknown>>();
  const once: Once = <T>(key: string, text: string, compute: () => T): T =>
    remember(
      remember(cache, key, () => new Map()),
      text,
      compute,
    ) as T;
  return Object.assign(once, { lasting });
}
