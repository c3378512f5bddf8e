import type { Document } from "../../core/model/book.js";
import { isInCode, isVerbatim } from "../../core/model/book.js";
import { own, remember } from "../../core/model/collections.js";
import { fail } from "../../core/model/diagnostic.js";
import { rewriteReferences } from "../../core/model/template.js";
import { quoteForShell } from "../../core/model/wording.js";
import { isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import type { Keys } from "../../formats/sources/keyed.js";
import { copyString, insertString, setString } from "../../formats/sources/write.js";
import type { Restoration } from "./restore-files.js";

// Restores a prompt that is in an application's own file. Its files stay where they are now, since code loads them by path.

type Verbatim = Document & Required<Pick<Document, "origin">>;

export class SourceRestorer {
  readonly #job: Restoration;
  readonly #old: Verbatim;
  readonly #now: Verbatim;
  readonly #edits: Map<string, string | null>;
  /** For each included file, whether a copy stands for it. */
  readonly #copied = new Map<string, boolean>();

  constructor(job: Restoration, old: Verbatim, edits: Map<string, string | null>) {
    this.#job = job;
    this.#old = old;
    this.#now = isVerbatim(job.current) ? job.current : old;
    this.#edits = edits;
  }

  /** An included file has moved with the root in which it is looked for. */
  #findHome(file: string): string {
    const at = this.#old.origin.roots.findIndex((root) => isWithin(root, file));
    const [from, to] = [this.#old.origin.roots[at], this.#now.origin.roots[at]];
    return from === undefined || to === undefined ? file : joinPath(to, pathBelow(from, file));
  }

  /** `_tone.j2` becomes `_tone.answer.j2`, so that the application's loader finds it as it does the first. */
  #nameCopy(path: string): string {
    const owner = this.#now.name.replace(/.*\//s, "").replace(/[^\p{L}\p{N}_]+/gu, "-");
    return path.replace(/(?<=[^/])(?:\.[^./]*)?$/, (ending) => `.${owner}${ending}`);
  }

  #isShared(file: string): boolean {
    const { head, current } = this.#job;
    const own = [...this.#now.files, ...this.#old.files.map((each) => this.#findHome(each))];
    return head.prompts.some(
      (other) =>
        other !== current && other.files.includes(file) && (other.key !== undefined || !own.includes(other.file)),
    );
  }

  /** Returns whether a copy stands for it. */
  #restoreIncluded(file: string): boolean {
    return remember(this.#copied, file, () => {
      const { past, head, isolate } = this.#job;
      const home = this.#findHome(file);
      const text = this.#relink(file, own(past.book.sources, file) ?? "");
      if (text === own(head.sources, home)) return false;
      const isCopy = isolate && this.#isShared(home);
      this.#edits.set(isCopy ? this.#nameCopy(home) : home, text);
      return isCopy;
    });
  }

  /** An old text of `file`, with what it includes restored. */
  #relink(file: string, text: string): string {
    const references = this.#old.references?.filter((reference) => reference.file === file) ?? [];
    const copied = references.filter(({ target }) => target !== file && this.#restoreIncluded(target));
    const rename = (name: string): string =>
      copied.some(({ written }) => written === name) ? this.#nameCopy(name) : name;
    return rewriteReferences(text, rename, this.#old.parts[0]?.templates?.[0]?.dialect);
  }

  /** Today's file, with this prompt's old value and nothing else changed. */
  #restoreValue(today: string, then: string, keys: Keys): string | undefined {
    const { file, origin, parts } = this.#old;
    const [only] = parts;
    const relinked = only && this.#relink(file, only.body);
    if (only && origin.keys === undefined) return setString(today, this.#now.file, keys, relinked);
    const from = { text: then, file, keys: origin.keys ?? [] };
    const text = copyString(today, this.#now.file, keys, from) ?? insertString(today, from);
    return text !== undefined && parts.length === 1 && relinked !== only?.body
      ? setString(text, this.#now.file, keys, relinked)
      : text;
  }

  restore(): void {
    const { past, head } = this.#job;
    const [{ file, parts, key }, home] = [this.#old, this.#now.file];
    const [then, today] = [own(past.book.sources, file) ?? "", own(head.sources, home)];
    const { keys } = this.#now.origin;
    if (isInCode(this.#old) || isInCode(this.#now))
      fail("cannot-restore", `\`${this.#now.name}\` is in source code, which promptbook does not write.`, {
        file: home,
        fix: `Pick the lines with: git restore --patch --source=COMMIT -- ${quoteForShell(home)}`,
      });
    const isBroken = head.prompts.some(
      (each) => each.file === home && each.key === undefined && each.errors.length > 0,
    );
    if (!keys || today === undefined || isBroken) {
      const text = key !== undefined && !keys ? (parts[0]?.body ?? "") : then;
      this.#edits.set(home, this.#relink(file, text));
      return;
    }
    const text =
      this.#restoreValue(today, then, keys) ??
      fail(
        "cannot-restore",
        `The old text of \`${this.#now.name}\` cannot be put in without changing more of the file.`,
        {
          file: home,
          fix: `Copy it by hand from the old ${file}. An alias may lead to it, or the keys around it may be gone.`,
        },
      );
    this.#edits.set(home, text);
  }
}
