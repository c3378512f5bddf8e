import { remember } from "../../core/model/collections.js";
import { stemOf } from "../common/paths.js";
import type { Content } from "../common/text.js";
import { readOverrides } from "../overrides.js";
import { readCodePrompt } from "./code-prompt.js";
import { readComposition } from "./composition.js";
import { readFixture } from "./fixture.js";
import { readFragment } from "./fragment.js";
import type { BookFolder } from "./layout.js";

/** Parsed files by path and text. Sharing one between sources parses only the files that differ. */
export type ParseCache = Map<string, Map<string, unknown>>;

export function memoize<T>(cache: ParseCache, key: string, text: string, compute: () => T): T {
  return remember(
    remember(cache, key, () => new Map()),
    text,
    compute,
  ) as T;
}

const READERS = {
  fragments: readFragment,
  rules: readComposition,
  fixtures: readFixture,
  overrides: readOverrides,
  "code-prompts": readCodePrompt,
};

export type ReadingOf<F extends BookFolder> = ReturnType<(typeof READERS)[F]>;

/** `path` is where it appears, and `file` where its content is. */
export function readMember<F extends BookFolder>(
  cache: ParseCache,
  folder: F,
  { path, file = path, content }: { path: string; file?: string; content: Content },
): ReadingOf<F> {
  const read = (): ReadingOf<F> => READERS[folder]({ file, stem: stemOf(path), content }) as ReadingOf<F>;
  return typeof content === "string" ? memoize(cache, `${folder}\0${path}\0${file}`, content, read) : read();
}
