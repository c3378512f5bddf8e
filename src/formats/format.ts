import type { Book, Fragment, Prompt, Settings } from "../core/model/book.js";
import type { Diagnostic } from "../core/model/diagnostic.js";
import type { Memo } from "./common/memo.js";
import type { Standalone } from "./common/standalone.js";
import type { Content } from "./common/text.js";
import type { OverrideFile } from "./overrides.js";
import type { Linker, Place } from "./syntax/link.js";
import type { Snippet } from "./syntax/snippet.js";
import type { Key, Owned, TieReader } from "./ties.js";

/** The project, as a reader sees it. */
export interface Library {
  settings: Settings;
  /** Those of the prompts folder that a format may own, each with the one that does. */
  files: readonly Owned[];
  /** Those that the settings name. */
  named: readonly Owned[];
  /** Opens some of `files` and `named`. */
  load(files: readonly Owned[]): Promise<Standalone[]>;
  /** Undefined if there is no such file. `via` is the file that points to it. */
  read(path: string, via: string): Promise<{ file: string; content: Content } | undefined>;
  /** The files below some folders that pass a test, and that git does not ignore. */
  collect(folders: readonly string[], test: (path: string) => boolean): Promise<Standalone[]>;
  /** The paths below a folder that git does not ignore. No file is read. */
  list(folder: string): Promise<string[]>;
  /** Says that the prompts were made from this file. */
  keep(file: Pick<Standalone, "file" | "content">): void;
  /** Computes once for each text, across revisions. */
  memo: Memo;
  /** The template of the prompt that `{{ref:id}}` means, if there is such a prompt. */
  findRef(id: string, from: Place, linker: Linker): Promise<Snippet | undefined>;
}

/** What a format's files hold. */
export interface Provided extends Pick<Book, "prompts"> {
  fragments?: Fragment[];
  overrides?: OverrideFile[];
  /** Besides the errors of its prompts. */
  diagnostics?: Diagnostic[];
}

export interface Reader {
  /** `files` may be only some of the format's. `earlier` are the prompts of the formats that stand before it in the list. */
  read(files: readonly Standalone[], library: Library, earlier: readonly Prompt[]): Promise<Provided>;
  findRef?(files: readonly Standalone[], id: string, from: Place, linker: Linker): Promise<Snippet | undefined>;
  /** Without this, each file stands alone: it provides the prompts that it reads as, and needs their steps. */
  ties?: TieReader;
  /** For files that stand alone and are named by their paths: the keys of those names, to which a prompt may add `#key`. */
  keysOfPath?(path: string): Key[];
  /** For files that stand alone: the names of the prompts, besides its steps, that this one may take something from. */
  listLenders?(prompt: Prompt): string[];
  /** Whether a file may need others, going by its path and the settings. If not, a change to another file never opens it. */
  mayInclude?(file: Owned, settings: Settings): boolean;
}

/** Paths are below the prompts folder, unless the settings name them. */
export interface Format {
  name: string;
  /** By the name alone. */
  mayOwn?(path: string): boolean;
  /** By the text, and without parsing it, so that a prompt which does not parse is reported. Without this, the name decides. */
  owns?(path: string, text: string): boolean;
  /** Whether a file that it owns is surely a prompt of this format, and no application's own. By default, each is. */
  proves?(path: string, text: string): boolean;
  /** Whether a path can only be a fixture, which many questions do without. */
  isFixture?(path: string): boolean;
  /**
   * The names (see `needs.ts`) of the files that this one may need, besides what its templates include. It is asked about every file that
   * may be read, of whatever format, and must not parse. `path` may have more folders before it than usual.
   */
  listNeeds?(path: string, text: string): string[];
  /** For a format whose files the settings name, anywhere in the project. */
  named?(settings: Settings): { folders: string[]; has(path: string): boolean } | undefined;
  /** Its reader, which is loaded only for a project that needs it. */
  open(): Promise<Reader>;
}
