import type { Fragment } from "../../core/model/book.js";
import {
  type CodePrompt,
  type Composition,
  fragmentIdFor,
  idsOf,
  isVerbatim,
  localName,
  type Prompt,
} from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { ownContent, sameFragment } from "../../core/model/content.js";
import { toSortedJson } from "../../core/model/context.js";
import { isError } from "../../core/model/diagnostic.js";
import { fragmentIdsOf, traitsOf } from "../../core/model/traits.js";
import { readFragment } from "../../formats/book/fragment.js";
import { type BookFolder, placeInBook } from "../../formats/book/layout.js";
import { setFrontMatter, setValue } from "../../formats/common/edit.js";
import { hasFrontMatter } from "../../formats/common/front-matter.js";
import { dirName, isWithin, joinPath, pathBelow, stemOf } from "../../formats/common/paths.js";
import { salvage } from "../../formats/common/reading.js";
import type { Edits } from "../../repo/files/overlay.js";
import { describeOrder, describeOwnRest } from "../../repo/hash.js";
import { FileRestorer, type Restoration } from "./restore-files.js";
import { restoreOverrides } from "./restore-overrides.js";
import { SourceRestorer } from "./restore-source.js";
import type { Found } from "./versions.js";

function findBookDir({ book: { settings }, prompt }: Found): string {
  const inside = isWithin(settings.promptsDir, prompt.file);
  return (inside && placeInBook(pathBelow(settings.promptsDir, prompt.file))?.bookDir) || prompt.book || ".";
}

function sendsSame(a: Fragment | undefined, b: Fragment | undefined): boolean {
  return sameFragment(a, b) && describeOrder(a) === describeOrder(b);
}

/** Files are matched by id and not by path, so that what was moved since stays where it is now. */
class Restorer {
  readonly edits = new Map<string, string | null>();
  readonly #job: Restoration;
  readonly #files: FileRestorer;
  readonly #owner: Pick<Prompt, "book" | "name">;
  readonly #others: Prompt[];
  readonly #oldDir: string;
  readonly #newDir: string;

  constructor(job: Restoration) {
    const { past, head, current } = job;
    this.#job = job;
    this.#files = new FileRestorer(job, this.edits);
    this.#owner = current ?? past.prompt;
    this.#others = head.prompts.filter((prompt) => prompt !== current);
    this.#oldDir = joinPath(past.book.settings.promptsDir, findBookDir(past));
    const isGone = head.settings.promptsDir === "." && head.prompts.length === 0;
    const bookDir = findBookDir(current ? { book: head, prompt: current } : past);
    this.#newDir = isGone ? this.#oldDir : joinPath(head.settings.promptsDir, bookDir);
  }

  #oldText(file: string): string {
    return own(this.#job.past.book.sources, file) ?? "";
  }

  /** A free path for a file that comes back. Its name may be its id, so only its folder is ever varied. */
  #place(file: string, folder: BookFolder): string {
    const { sources, diagnostics } = this.#job.head;
    const isTaken = (path: string): boolean => {
      if (this.edits.has(path)) return this.edits.get(path) !== null;
      return Object.hasOwn(sources, path) && !diagnostics.some((item) => isError(item) && item.file === path);
    };
    const [home, name] = [joinPath(this.#newDir, folder), file.slice(file.lastIndexOf("/") + 1)];
    const oldHome = joinPath(this.#oldDir, folder);
    let path = joinPath(home, isWithin(oldHome, file) ? pathBelow(oldHome, file) : name);
    for (let number = 1; isTaken(path); number++) path = `${home}/restored-${number}/${name}`;
    return path;
  }

  #writeFragment(path: string, oldFile: string, id: string): void {
    const text = this.#files.rewrite(oldFile, path);
    const named = readFragment({ file: path, stem: stemOf(path), content: text }).name === id;
    this.edits.set(path, named ? text : setFrontMatter(text, "id", id));
  }

  /** Returns the ids that now stand for copies. */
  #restoreFragments(old: Composition): Record<string, string> {
    const { head, isolate } = this.#job;
    const { book } = this.#owner;
    const present = new Map(head.fragments.filter((item) => item.book === book).map((item) => [item.id, item]));

    const wanted = new Set(this.#others.filter((prompt) => prompt.book === book).flatMap(fragmentIdsOf));
    const copies = new Map<string, string>();

    for (const slot of idsOf(old)) {
      const id = fragmentIdFor(old, slot);
      const [then, now] = [own(old.fragments, slot), present.get(id)];
      if (sendsSame(then, now)) continue;
      const isShared = wanted.has(id) || this.#others.some(({ files }) => now && files.includes(now.file));
      if (!isolate || !isShared) {
        if (then) this.#writeFragment(now?.file ?? this.#place(then.file, "fragments"), then.file, id);
        else if (now) this.edits.set(now.file, null);
        continue;
      }
      const stem = `${slot}.${localName(this.#owner)}`.replace(/[^\p{L}\p{N}.-]+/gu, "-").replace(/^[.-]+/, "");
      const isUsable = (name: string): boolean =>
        present.has(name)
          ? sendsSame(present.get(name), then)
          : !wanted.has(name) && ![...fragmentIdsOf(old), ...copies.values()].includes(name);
      let copy = stem;
      for (let number = 2; !isUsable(copy); number++) copy = `${stem}-${number}`;
      copies.set(slot, copy);
      // Where there was a hole, the copy's id is left without a fragment too.
      if (!then || present.has(copy)) continue;
      this.#writeFragment(this.#place(`${dirName(then.file)}/${copy}.md`, "fragments"), then.file, copy);
    }
    return Object.fromEntries(copies);
  }

  #restoreSamples(old: CodePrompt, path: string): string {
    const text = this.#oldText(old.file);
    const files = old.files.slice(1).filter((file) => own(this.#job.head.sources, file) !== this.#oldText(file));
    const isShared = this.#others.some((prompt) => prompt.files.some((file) => files.includes(file)));
    if (old.files.length > 1 && (dirName(path) !== dirName(old.file) || (this.#job.isolate && isShared))) {
      return setValue(
        text,
        "samples",
        old.samples.map(({ label, context, output }) => ({ label, context, output })),
      );
    }
    for (const file of files) this.edits.set(file, this.#oldText(file));
    return text;
  }

  /** It stays where it is now, under the id that it has now. */
  #restoreStandalone(old: Prompt): void {
    const { current = old } = this.#job;
    const path =
      current.kind === old.kind && hasFrontMatter(current.file) === hasFrontMatter(old.file) ? current.file : old.file;
    if (path !== current.file) this.edits.set(current.file, null);
    const text = this.#files.rewrite(old.file, path);
    const [oldId, id = ""] = [old, current].map(({ name }) => name.split("/").at(-1));
    const rename = hasFrontMatter(path) ? setFrontMatter : setValue;
    this.edits.set(path, oldId === id || old.kind === "registry" ? text : rename(text, "id", id));
    this.#files.restoreRest();
  }

  restorePrompt(): void {
    const {
      past: { prompt: old },
      current,
    } = this.#job;
    if (isVerbatim(old)) {
      new SourceRestorer(this.#job, old, this.edits).restore();
      return;
    }
    if (old.kind === "document" || old.kind === "registry") {
      this.#restoreStandalone(old);
      return;
    }
    if (current && current.kind !== old.kind) this.edits.set(current.file, null);
    const path =
      current?.kind === old.kind ? current.file : this.#place(old.file, old.kind === "code" ? "code-prompts" : "rules");
    const describeOwn = (prompt: Prompt): string => toSortedJson(ownContent(prompt)) + describeOwnRest(prompt);
    // A file that says the same as it did keeps its newer comments.
    let isSame = current?.errors.length === 0 && describeOwn(current) === describeOwn(old);
    let text = this.#oldText(old.file);

    if (old.kind === "composition") {
      const copies = this.#restoreFragments(old);
      const use = { ...old.use, ...copies };
      const present = current?.kind === "composition" ? (current.use ?? {}) : {};
      if (isSame && Object.keys(use).length > 0) text = own(this.#job.head.sources, path) ?? text;
      isSame &&= toSortedJson(use) === toSortedJson(present);
      if (Object.keys(use).length > 0 && (Object.keys(copies).length > 0 || text !== this.#oldText(old.file)))
        text = setValue(text, "use", use);
    } else if (!isSame) text = this.#restoreSamples(old, path);

    const name = localName(this.#owner);
    if (!isSame)
      this.edits.set(path, (salvage(text, "name") ?? stemOf(path)) === name ? text : setValue(text, "name", name));
  }

  /** The fixtures of that time come back, since the old text may need other variables. Newer ones stay. */
  restoreFixtures(): void {
    const { past, current } = this.#job;
    for (const { name, file, context, errors, row } of past.prompt.fixtures) {
      const now = current?.fixtures.find((fixture) => fixture.name.toLowerCase() === name.toLowerCase());
      const isSame =
        now?.name === name && now.errors.length === 0 && toSortedJson(now.context) === toSortedJson(context);
      // A table holds other prompts' cases too.
      if (file === undefined || errors.length > 0 || isSame || (row ?? now?.row) !== undefined) continue;
      if (now?.file !== undefined) this.edits.set(now.file, null);
      const text = this.#oldText(file);
      const renamed = this.#owner.name !== past.prompt.name;
      const isInBook = traitsOf(past.prompt).isInBook;
      this.edits.set(
        isInBook ? this.#place(file, "fixtures") : file,
        renamed ? setValue(text, "prompt", localName(this.#owner)) : text,
      );
    }
  }
}

/** The edits to HEAD's sources after which a prompt is what it was. The caller verifies that by rendering. */
export function planRestore(job: Restoration): Edits {
  const restorer = new Restorer(job);
  restorer.restorePrompt();
  restorer.restoreFixtures();
  const { book, prompt } = job.past;
  for (const { file } of prompt.scriptFiles ?? []) restorer.edits.set(file, own(book.sources, file) ?? "");
  return new Map(
    [...restorer.edits, ...restoreOverrides(job)].filter(
      ([path, text]) => (own(job.head.sources, path) ?? null) !== text,
    ),
  );
}
