import { listSnapshotCases } from "../../../analysis/space/generate.js";
import { type Book, type Fragment, inputsOf, type Prompt, qualify } from "../../../core/model/book.js";
import { own } from "../../../core/model/collections.js";
import { fail } from "../../../core/model/diagnostic.js";
import { tryCase } from "../../../core/render/cases.js";
import { replaceAtLine } from "../../../formats/common/edit.js";
import { openOverlay } from "../../../repo/files/overlay.js";
import { readAround } from "../../../repo/load/partial.js";
import { compareBooks } from "../../../review/diff/compare.js";
import { describeCount } from "../../../review/diff/reach.js";
import { type Layout, layOut } from "./blocks.js";
import { type Changes, toChanges } from "./changes.js";
import type { LiveProject } from "./live.js";
import { saveFile, stampOf } from "./save.js";

const PAGE = 10;

/** Only what the book was read from can be opened. */
function findFile(book: Book, file: string): { whole: string; fragment?: Fragment } {
  const whole = own(book.sources, file) ?? fail("unknown-file", "This file is no part of the book.", { file });
  return { whole, fragment: book.fragments.find((each) => each.file === file) };
}

/** Of a fragment, `text` is the body. Of any other file, and of a broken fragment, it is the whole. */
function withText(book: Book, file: string, text: string): string {
  const { whole, fragment } = findFile(book, file);
  return fragment ? replaceAtLine(whole, fragment.line, fragment.body, text.trim()) : text;
}

export async function openFile(
  live: LiveProject,
  file: string,
): Promise<{ name: string; text: string; stamp: string }> {
  const { whole, fragment } = findFile((await live.load()).book, file);
  return {
    name: fragment ? qualify(fragment.book, fragment.id) : file,
    text: fragment?.body ?? whole,
    stamp: stampOf(whole),
  };
}

export async function saveText(live: LiveProject, file: string, text: string, stamp: string): Promise<void> {
  const { book } = await live.load();
  await saveFile(live, { file, stamp, text: withText(book, file, text) }, (after) => {
    if (findFile(book, file).fragment && findFile(after, file).fragment?.body !== text.trim())
      fail("cannot-save", "The start of this text would be read as the fragment's settings.", {
        file,
        fix: "Do not start it with `---`.",
      });
  });
}

export interface Preview extends Changes {
  /** How many prompts the file reaches, and one page of them. */
  total: number;
  pageSize: number;
  prompts: { name: string; effect?: string; case?: string; layout?: Layout }[];
}

/** The first case that shows something of the file. */
function pickCase(book: Book, prompt: Prompt, file: string): Pick<Preview["prompts"][number], "case" | "layout"> {
  const renders = listSnapshotCases(prompt, { ...book.settings, generatedCases: true }).flatMap((item) => {
    const { rendered } = tryCase(prompt, item, { brief: true });
    return rendered ? { item, rendered } : [];
  });
  const found =
    renders.find(({ item, rendered }) => item.file === file || rendered.spans.some((span) => span.file === file)) ??
    renders[0];
  return found ? { case: found.item.name, layout: layOut(found.rendered) } : {};
}

export async function previewText(live: LiveProject, file: string, text: string, page: number): Promise<Preview> {
  const { source, book } = await live.load();
  const reached = book.prompts.filter((prompt) => inputsOf(prompt).includes(file)).map(({ name }) => name);
  const only = reached.slice(page * PAGE, (page + 1) * PAGE);
  const after = await readAround(
    live.project,
    openOverlay(source, new Map([[file, withText(book, file, text)]])),
    only,
    true,
  );
  const sources = Object.fromEntries(Object.keys(after.sources).map((path) => [path, own(book.sources, path) ?? ""]));
  const diff = compareBooks({ ...book, sources }, after, { only });
  const prompts = only.map((name) => {
    const prompt = after.prompts.find((each) => each.name === name);
    const { status, variants } = diff.prompts.find((each) => each.name === name) ?? {};
    return {
      name,
      effect: variants?.changed ? `changes ${describeCount(variants)}` : status,
      ...(prompt && pickCase(after, prompt, file)),
    };
  });
  return { ...toChanges(diff), total: reached.length, pageSize: PAGE, prompts };
}
