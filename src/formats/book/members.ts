import type { Memo } from "../common/memo.js";
import { stemOf } from "../common/paths.js";
import type { Content } from "../common/text.js";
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

/** `path` is where it appears, and `file` where its content is. */
export function readMember<F extends BookFolder>(
  memo: Memo,
  folder: F,
  { path, file = path, content }: { path: string; file?: string; content: Content },
): ReadingOf<F> {
  const read = (): ReadingOf<F> => READERS[folder]({ file, stem: stemOf(path), content }) as ReadingOf<F>;
  return typeof content === "string" ? memo(`${folder}\0${path}\0${file}`, content, read) : read();
}
