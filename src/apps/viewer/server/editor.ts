import * as z from "zod";
import { listSnapshotCases } from "../../../analysis/space/generate.js";
import { type Book, type Fragment, inputsOf, isVerbatim, type Prompt, qualify } from "../../../core/model/book.js";
import { own } from "../../../core/model/collections.js";
import { fail } from "../../../core/model/diagnostic.js";
import { tryCase } from "../../../core/render/cases.js";
import { replaceAtLine } from "../../../formats/common/edit.js";
import { setString } from "../../../formats/sources/write.js";
import { openOverlay } from "../../../repo/files/overlay.js";
import { compareBooks } from "../../../review/diff/compare.js";
import type { BookDiff } from "../../../review/diff/result.js";
import { describeCount } from "../../../review/diff/wording.js";
import { type Layout, layOut } from "./blocks.js";
import { type Changes, toChanges } from "./changes.js";
import type { LiveProject } from "./live.js";
import { saveFile, stampOf } from "./save.js";

const PAGE = 10;

/** A file. If that holds several prompts, one text of one of them: by default its first. */
export const editableSchema = z.object({ file: z.string(), of: z.string().optional(), part: z.string().optional() });
export type Editable = z.output<typeof editableSchema>;

interface Opened {
  name: string;
  text: string;
  whole: string;
  /** The prompt, if the text is its alone. */
  only?: string;
  /** The whole file, with another text. */
  put(text: string): string;
}

function openString({ name }: Prompt, { id, body, file, keys = [] }: Fragment, isLone: boolean, whole: string): Opened {
  const put = (text: string): string =>
    setString(whole, file, keys, text) ??
    fail("cannot-save", "This text cannot be put in without changing more of the file.", {
      file,
      fix: "Edit the whole file instead.",
    });
  return { name: isLone ? name : `${name} (${id})`, text: body, whole, only: name, put };
}

/** Only what the book was read from can be opened. Of a fragment, the text is the body. */
function open(book: Book, { file, of, part }: Editable): Opened {
  const whole = own(book.sources, file) ?? fail("unknown-file", "This file is no part of the book.", { file });
  const prompt = book.prompts.find((each) => each.name === of && each.file === file);
  const strings = isVerbatim(prompt)
    ? prompt.parts.filter(({ keys, overridable }) => keys && overridable !== false)
    : [];
  const string = strings.find(({ id }) => id === (part ?? id));
  if (prompt && string) return openString(prompt, string, strings.length === 1, whole);
  const fragment = book.fragments.find((each) => each.file === file);
  if (!fragment) return { name: file, text: whole, whole, put: (text) => text };
  const { line, body } = fragment;
  return {
    name: qualify(fragment.book, fragment.id),
    text: body,
    whole,
    put: (text) => replaceAtLine(whole, line, body, text.trim()),
  };
}

export async function openFile(
  live: LiveProject,
  what: Editable,
): Promise<{ name: string; text: string; stamp: string; isString: boolean }> {
  const { name, text, whole, only } = open((await live.load()).book, what);
  return { name, text, stamp: stampOf(whole), isString: only !== undefined };
}

export async function saveText(live: LiveProject, what: Editable, text: string, stamp: string): Promise<void> {
  const [{ book }, { file }] = [await live.load(), what];
  const bodyIn = ({ fragments }: Book): string | undefined => fragments.find((each) => each.file === file)?.body;
  await saveFile(live, { file, stamp, text: open(book, what).put(text) }, (after) => {
    if (bodyIn(book) !== undefined && bodyIn(after) !== text.trim())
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
  return found ? { case: found.item.name, layout: layOut(prompt, found.rendered) } : {};
}

/** Nothing, while the text is as it was saved. */
function describeEffect({ prompts, editedFiles, skipped }: BookDiff, name: string): string | undefined {
  const { status, variants } = prompts.find((each) => each.name === name) ?? {};
  if (status === "logic-changed") return "changes in logic, with no example found";
  if (status === "changed")
    return variants?.changed && !variants.sampled ? `changes ${describeCount(variants)}` : "changes";
  if (skipped.includes(name)) return "broken";
  return status ?? (editedFiles.length > 0 ? "stays the same in every context" : undefined);
}

export async function previewText(live: LiveProject, what: Editable, text: string, page: number): Promise<Preview> {
  const { source, book } = await live.load();
  const [{ file }, opened] = [what, open(book, what)];
  const reached = opened.only
    ? [opened.only]
    : book.prompts.filter((prompt) => inputsOf(prompt).includes(file)).map(({ name }) => name);
  const only = reached.slice(page * PAGE, (page + 1) * PAGE);
  const after = await live.project.read(openOverlay(source, new Map([[file, opened.put(text)]])), { queries: only });
  const sources = Object.fromEntries(Object.keys(after.sources).map((path) => [path, own(book.sources, path) ?? ""]));
  const diff = compareBooks({ ...book, sources }, after, { only });
  const prompts = only.map((name) => {
    const prompt = after.prompts.find((each) => each.name === name);
    return {
      name,
      effect: describeEffect(diff, name),
      ...(prompt && pickCase(after, prompt, file)),
    };
  });
  return { ...toChanges(diff), total: reached.length, pageSize: PAGE, prompts };
}
