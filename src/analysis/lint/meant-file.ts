import { type Book, fragmentIdFor, idsOf, type Prompt } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";

const EXTENSION = /\.[a-z\d]+$/i;

/** For an id that has no fragment, what to do about the file that it seems to mean. */
export function nameMeantFile({ fragments, strays = [] }: Book, prompt: Prompt, id: string): string | undefined {
  const end = `/${id.replace(/^(?:\.\.?\/)+/, "")}`.toLowerCase();
  const isMeant = (file: string): boolean => {
    const stem = file.replace(EXTENSION, "");
    return [file, stem, stem.replace(EXTENSION, "")].some((each) => `/${each}`.toLowerCase().endsWith(end));
  };
  const there = fragments.find(({ book, file }) => book === prompt.book && isMeant(file));
  if (there) return `The id of ${there.file} is \`${there.id}\`: write that.`;
  const stray = strays.find(isMeant);
  if (stray === undefined) return undefined;
  const name = stray.toLowerCase().endsWith(end) ? id.replace(EXTENSION, "") : id;
  const rename = `rename it to fragments/${name}.md${name === id ? "" : `, and write \`${name}\``}`;
  return `There is ${stray}, but a fragment is a .md file in fragments/: ${rename}.`;
}

/** A render knows only its own prompt's files. This gives its warning of a missing fragment the advice of the whole book. */
export function adviseFromBook<T extends Diagnostic>(book: Book, prompt: Prompt, warning: T): T {
  if (warning.code !== "missing-fragment" || prompt.kind !== "composition") return warning;
  const ids = idsOf(prompt).map((id) => fragmentIdFor(prompt, id));
  const id = ids.find((each) => warning.message.includes(`\`${each}\``));
  return { ...warning, fix: (id && nameMeantFile(book, prompt, id)) || warning.fix };
}
