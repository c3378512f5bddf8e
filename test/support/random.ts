import { openStream } from "../../src/core/render/random.js";

/** For generators whose grammar is too recursive to write as arbitraries. */
export function openRandom(seed) {
  const below = openStream(String(seed), "test");
  const pick = (...items) => items[below(items.length)];
  return {
    below,
    pick,
    /** Calls one of the functions. */
    any: (...makers) => pick(...makers)(),
    some: (most, make) => Array.from({ length: below(most + 1) }, make),
  };
}
