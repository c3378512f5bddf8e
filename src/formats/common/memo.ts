import { remember } from "../../core/model/collections.js";

type Once = <T>(key: string, text: string, compute: () => T) => T;

/** Computes once for each key and text. Sharing one between sources parses only the files that differ. */
export interface Memo extends Once {
  /** For a result that is slow to make: it may be kept from one run to the next, if it is plain JSON. */
  lasting: Once;
}

export function openMemo(lasting: Once = (_key, _text, compute) => compute()): Memo {
  // Most keys only ever have one text.
  const first = new Map<string, { text: string; value: unknown; others?: Map<string, unknown> }>();
  const once: Once = <T>(key: string, text: string, compute: () => T): T => {
    const entry = remember(first, key, () => ({ text, value: compute(), others: undefined }));
    if (entry.text === text) return entry.value as T;
    entry.others ??= new Map();
    return remember(entry.others, text, compute) as T;
  };
  return Object.assign(once, { lasting });
}
