import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { fail, PromptbookError } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { valuesAt } from "../common/context.js";
// `${file:path}` in front matter. `${env:NAME}` stays as it is written, since a prompt file never reads the environment.
import type { DataFile, Path } from "../common/data-file.js";
import { parseDataFile } from "../common/json.js";
import { confinePath, dirName, isWithin } from "../common/paths.js";
import type { Linker, Place } from "../syntax/link.js";

export class References {
  /** A file can be named many times over, and can name others. */
  #characters = 0;

  /** Files must be in one of `roots`. With `trims`, each text in the data loses the blanks at its ends. */
  constructor(
    readonly linker: Linker,
    readonly roots: readonly string[],
    readonly trims = false,
  ) {}

  async load(written: string, from: Place, depth = 0): Promise<unknown> {
    const path = confinePath(dirName(from.file), written);
    if (path === undefined || !this.roots.some((root) => isWithin(root, path))) {
      const fix =
        path === undefined
          ? "Give a relative path to a file in the project."
          : "Move it there, or name its folder in the entry's `root`.";
      return fail(
        "outside-project",
        `${written} is outside ${path === undefined ? "the project" : "the prompt's folder"}.`,
        { ...from, fix },
      );
    }
    const opened = await this.linker.openFirst([path], written, from);
    if (opened === "broken") throw new PromptbookError(this.linker.errors);
    if (!opened)
      return fail("missing-file", `There is no file ${written}.`, { ...from, fix: "A path is relative to this file." });
    const { file, text } = opened;
    this.#characters += text.length + 1000;
    if (depth > LIMITS.includeDepth || this.#characters > LIMITS.fileBytes)
      fail("include-depth", "The files that this names are too large together, or name each other.", {
        ...from,
        fix: "Name each file once.",
      });
    if (!/\.(?:json|ya?ml)$/i.test(file)) return text;
    return this.resolve(
      this.linker.library.memo(`data\0${file}`, text, () => parseDataFile(text, file)),
      depth + 1,
    );
  }

  /** A file's data, with what it names in place. A number keeps its spelling, since Python prints `1.0` so. */
  resolve(source: DataFile, depth = 0): Promise<unknown> {
    const visit = async (value: unknown, path: Path): Promise<unknown> => {
      const written = typeof value === "string" ? /^\$\{file:(.+)\}$/i.exec(value.trim())?.[1] : undefined;
      if (written !== undefined) return this.load(written, { file: source.file, line: source.lineOf(path) }, depth);
      if (typeof value === "string") return this.trims ? value.trim() : value;
      if (!isRecord(value) && !Array.isArray(value)) return value;
      const entries: [string, unknown][] = [];
      for (const [key, item] of Object.entries(value)) entries.push([key, await visit(item, [...path, key])]);
      return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
    };
    return visit(valuesAt(source, [], { isInner: true }), []);
  }
}

export function toPlain(value: Context): Context {
  return JSON.parse(JSON.stringify(value));
}

/** Snapshots and reports reach more people than the file does. */
export function dropSecrets(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(dropSecrets);
  if (typeof value === "string") return value.replace(/^(https?:\/\/)(?:[^/@]*@)?([^?]*).*/s, "$1$2");
  if (!isRecord(value)) return value;
  const kept = Object.entries(value).filter(
    ([key]) => !/key$|secret|token$|password|credential|authorization|headers/i.test(key),
  );
  return Object.fromEntries(kept.map(([key, item]) => [key, dropSecrets(item)]));
}
