import { posix } from "node:path";
import { type Book, type Prompt, runsStep } from "../../core/model/book.js";
import { own, remember } from "../../core/model/collections.js";
import { type Reference, rewriteReferences } from "../../core/model/template.js";
import { confinePath, dirName, isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import type { Found } from "./versions.js";

export interface Restoration {
  past: Found;
  head: Book;
  /** The prompt as HEAD has it, unless it was deleted. */
  current?: Prompt;
  /** Whether it gets its own copies, in place of changes to files that other prompts use. */
  isolate: boolean;
}

/** Where a path is a value of the front matter or of a YAML file. */
function rewriteValues(text: string, file: string, written: string, path: string): string {
  const end = /\.ya?ml$/i.test(file) ? text.length : (/^\s*---[ \t]*\n.*?\n---/s.exec(text)?.[0].length ?? 0);
  const pattern = new RegExp(
    `(?<=[:,[-] *["']?)${written.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}(?=["'\\s,\\]}]|$)`,
    "g",
  );
  return text.slice(0, end).replace(pattern, () => path) + text.slice(end);
}

/** Brings back the files that a prompt points to: includes, parents, and the texts beside a prompt.yaml. */
export class FileRestorer {
  readonly #job: Restoration;
  readonly #edits: Map<string, string | null>;
  readonly #placed = new Map<string, string>();

  constructor(job: Restoration, edits: Map<string, string | null>) {
    this.#job = job;
    this.#edits = edits;
  }

  #mustCopy(file: string): boolean {
    const { head, current, isolate } = this.#job;
    return (
      isolate &&
      head.prompts.some(
        (prompt) => prompt !== current && !runsStep(prompt, current?.name ?? "") && prompt.files.includes(file),
      )
    );
  }

  /** A file beside the prompt's own has moved with it. */
  #findHome(file: string): string {
    const { past, head, current } = this.#job;
    const folder = dirName(past.prompt.file);
    const hasMoved = current && isWithin(folder, file) && !Object.hasOwn(head.sources, file);
    return hasMoved ? joinPath(dirName(current.file), pathBelow(folder, file)) : file;
  }

  /** Returns where the old text now is. A copy goes in a folder whose name starts with `_`, so that it is no prompt. */
  #restore({ target, text }: Reference): string {
    const { past, head, current = past.prompt } = this.#job;
    const home = this.#findHome(target);
    const whole = this.rewrite(target, home);
    if (whole === own(head.sources, home)) return home;
    if (!this.#mustCopy(home)) {
      this.#edits.set(home, whole);
      return home;
    }
    const name = posix.basename(home).replace(/\.ya?ml$/i, (ending) => (text === undefined ? ending : ".md"));
    const owner = current.name.replace(/[^\p{L}\p{N}]+/gu, "-");
    const isTaken = (path: string): boolean => this.#edits.has(path) || this.#mustCopy(path);
    let copy = joinPath(dirName(home), `_${owner}/${name}`);
    for (let number = 2; isTaken(copy); number++) copy = joinPath(dirName(home), `_${owner}-${number}/${name}`);
    this.#edits.set(copy, this.rewrite(target, copy, text));
    return copy;
  }

  /** The old text of `file`, fit to stand at `path`. What it points to is restored as well. */
  rewrite(file: string, path: string, old = own(this.#job.past.book.sources, file) ?? ""): string {
    this.#placed.set(`own\0${file}`, path);
    const references = this.#job.past.prompt.references?.filter((reference) => reference.file === file) ?? [];
    return references.reduce((text, reference) => {
      const { written, target } = reference;
      // Two prompts' own files may point at each other, by their inline texts.
      if (!this.#placed.has(target)) this.#placed.set(target, target).set(target, this.#restore(reference));
      const place = remember(this.#placed, target, () => target);
      const isByName = reference.text !== undefined || written.startsWith("@");
      const stillHolds =
        isByName || dirName(path) === dirName(file) ? place === target : confinePath(dirName(path), written) === place;
      if (stillHolds) return text;
      const relative = posix.relative(`/${dirName(path)}`, `/${place}`).replace(/^(?!\.\.\/)/, "./");
      const inBody = rewriteReferences(text, (each) => (each === written ? relative : each));
      return reference.text === undefined ? rewriteValues(inBody, file, written, relative) : inBody;
    }, old);
  }

  /** The files that it depends on without pointing to them, such as the chain whose arguments it takes. */
  restoreRest(): void {
    const { book, prompt } = this.#job.past;
    for (const file of prompt.files.filter((each) => !this.#placed.has(`own\0${each}`) && !this.#mustCopy(each))) {
      if (Object.hasOwn(book.sources, file) && !prompt.tags?.some((tag) => tag.file === file))
        this.#edits.set(file, own(book.sources, file) ?? "");
    }
  }
}
