import { remember } from "../../core/model/collections.js";
import type { Memo } from "../common/memo.js";
import type { BookFile } from "../common/reading.js";
import { readOverrides } from "../overrides.js";
import { readCodePrompt } from "./code-prompt.js";
import { readComposition } from "./composition.js";
import { readFixture } from "./fixture.js";
import { readFragment } from "./fragment.js";
import type { BookFolder } from "./layout.js";

const READERS = {
  fragments: readFragment,
  rules: readComposition,
  fixtures: readFixture,
  overrides: readOverrides,
  "code-prompts": readCodePrompt,
};

export type ReadingOf<F extends BookFolder> = ReturnType<(typeof READERS)[F]>;

/** Spares the memo's look-up where two revisions share a file. */
const known = new WeakMap<BookFile, unknown>();

export function readMember<F extends BookFolder>(memo: Memo, folder: F, source: BookFile): ReadingOf<F> {
  return remember(known, source, () => {
    const { file, stem, content } = source;
    const read = (): unknown => READERS[folder](source);
    if (typeof content !== "string") return read();
    const key = `${folder}\0${stem}\0${file}`;
    // Reading YAML takes many times longer than looking up what it came to.
    return memo(key, content, /\.ya?ml$/i.test(file) ? () => memo.lasting(key, content, read) : read);
  }) as ReadingOf<F>;
}
