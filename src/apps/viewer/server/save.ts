import { hash } from "node:crypto";
import type { Book, Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import { fail, findNew, isError, PromptbookError, refuse } from "../../../core/model/diagnostic.js";
import { findPrompt } from "../../../core/model/find-prompt.js";
import { tryCase } from "../../../core/render/cases.js";
import { decodeText } from "../../../formats/common/text.js";
import { openOverlay } from "../../../repo/files/overlay.js";
import { applyEdits } from "../../../repo/files/transaction.js";
import { readBytes } from "../../../repo/files/write.js";
import { placeFixture, spellFixture } from "../../setup/fixture.js";
import type { LiveProject } from "./live.js";

/** Stands for a file's text as the page saw it. Empty if there was no file. */
export function stampOf(text: string | undefined): string {
  return text === undefined ? "" : hash("sha256", text);
}

/** Writes a file if it breaks nothing, passes `verify`, and is on disk as `stamp` says. */
export async function saveFile(
  live: LiveProject,
  { file, text, stamp }: { file: string; text: string; stamp: string },
  verify?: (after: Book) => void,
): Promise<void> {
  const { root } = live.project;
  const before = await live.load();
  const edits = new Map([[file, text]]);
  const after = await live.project.read(openOverlay(before.source, edits));
  const bytes = readBytes(root, file);
  // The edit was made to the book's copy, so that must be current too.
  if ([bytes && String(decodeText(bytes, file)), before.book.sources[file]].some((each) => stampOf(each) !== stamp)) {
    if (stamp === "") refuse("exists", "This file is there already.", { file, fix: "Choose another name." });
    refuse("changed-on-disk", "The file has changed since you opened it, so nothing was saved.", {
      file,
      fix: "Copy your text, and start again from the new version.",
    });
  }
  const errors = findNew(before.book.diagnostics, after.diagnostics).filter(isError);
  if (errors.length > 0) throw new PromptbookError(errors);
  verify?.(after);
  applyEdits(root, edits);
  live.forget();
}

export async function saveFixture(
  live: LiveProject,
  prompt: Prompt,
  name: string,
  given: Context,
): Promise<{ name: string; file: string }> {
  const [file, text] = [placeFixture((await live.load()).book.settings, prompt, name), spellFixture(prompt, given)];
  await saveFile(live, { file, text, stamp: "" }, (after) => {
    const saved = findPrompt(after, prompt.name);
    const item =
      saved.fixtures.find((each) => each.file === file) ??
      fail("cannot-save", "The fixture would not be found there.", { file });
    const { errors } = tryCase(saved, item);
    if (errors) throw new PromptbookError(errors);
  });
  return { name: name.normalize("NFC"), file };
}
