import { randomBytes } from "node:crypto";
import type { Book } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { type Rendered, traceOffset } from "../../core/model/rendered.js";
import { didYouMean } from "../../core/model/wording.js";
import { confinePath } from "../../formats/common/paths.js";
import type { Project } from "../../repo/project.js";
import { type Annotation, editAnnotations, readAnnotations } from "./store.js";

/** With the line that it is on today. `outdated` if that line has been edited or removed. */
export type Located = Annotation & { outdated: boolean };

export interface Remark {
  comment: string;
  context: Context;
  /** Offsets into the rendered text. */
  start: number;
  end: number;
}

export async function addAnnotation(
  { root }: Project,
  book: Book,
  rendered: Rendered,
  remark: Remark,
): Promise<Annotation> {
  const { comment, context, start, end } = remark;
  const quote = rendered.text.slice(start, end).trim();
  const { file, line } =
    (quote && traceOffset(rendered, rendered.text.indexOf(quote, start))) ||
    fail("bad-usage", "No text is selected.", { fix: "Select some of the prompt's text." });
  const annotation: Annotation = {
    id: randomBytes(4).toString("hex"),
    status: "open",
    comment,
    quote,
    prompt: rendered.prompt,
    context,
    file,
    line,
    sourceLine: own(book.sources, file)?.split("\n")[line - 1] ?? "",
    createdAt: new Date().toISOString(),
  };
  await editAnnotations(root, (annotations) => [...annotations, annotation]);
  return annotation;
}

export async function listAnnotations(project: Project): Promise<Located[]> {
  const { annotations } = readAnnotations(project.root);
  const files = annotations.flatMap(({ file }) => (confinePath(".", file) === file ? file : []));
  const contents = await (await project.open()).read(files);
  return annotations.map((annotation) => {
    const content = contents.get(annotation.file);
    const lines = typeof content === "string" ? content.split("\n") : [];
    const [line] = lines
      .flatMap((text, at) => (text === annotation.sourceLine ? at + 1 : []))
      .sort((a, b) => Math.abs(a - annotation.line) - Math.abs(b - annotation.line));
    return { ...annotation, line: line ?? annotation.line, outdated: line === undefined };
  });
}

/** All of them, or none. */
export function resolveAnnotations({ root }: Project, ids: readonly string[]): Promise<void> {
  return editAnnotations(root, (annotations) => {
    const known = annotations.map(({ id }) => id);
    const unknown = ids.find((id) => !known.includes(id));
    if (unknown !== undefined) {
      const fix = didYouMean(unknown, known) ?? "`promptbook annotations list` shows their ids.";
      fail("unknown-annotation", `There is no comment \`${unknown}\`.`, { fix });
    }
    return annotations.map((each) => (ids.includes(each.id) ? { ...each, status: "resolved" } : each));
  });
}

/** Returns those that it removed. */
export async function clearAnnotations({ root }: Project, onlyResolved: boolean): Promise<Annotation[]> {
  const goes = ({ status }: Annotation): boolean => !onlyResolved || status === "resolved";
  let removed = readAnnotations(root).annotations.filter(goes);
  if (removed.length === 0) return [];
  await editAnnotations(root, (annotations) => {
    removed = annotations.filter(goes);
    return annotations.filter((each) => !goes(each));
  });
  return removed;
}
