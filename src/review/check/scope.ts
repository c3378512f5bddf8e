import { type Book, inputsOf, type Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { isSkipped } from "../../formats/book/layout.js";
import { dirName, isWithin } from "../../formats/common/paths.js";
import type { Source } from "../../repo/files/source.js";
import type { Sides } from "../diff/result.js";
import { snapshotFolder } from "../snapshot/paths.js";

async function listLinks(source: Source, promptsDir: string): Promise<Map<string, string>> {
  const links = (await source.list(promptsDir, isSkipped)).filter(({ link }) => link !== undefined);
  return new Map(links.map(({ path, link = "" }) => [path, link]));
}

/** A link can put any file anywhere in the book, so a change to one may reach every prompt. */
export async function findChangedLinks({ before, after }: Sides<Source>, promptsDir: string): Promise<string[]> {
  const [old, fresh] = [await listLinks(before, promptsDir), await listLinks(after, promptsDir)];
  return unique([...old.keys(), ...fresh.keys()]).filter((path) => old.get(path) !== fresh.get(path));
}

export interface Scope {
  /** Those that still exist. */
  prompts: Prompt[];
  /** Where their snapshots are, and those of the prompts that are gone. */
  folders: string[];
}

export function toScope({ prompts, settings }: Book, names: readonly string[]): Scope {
  const wanted = new Set(names);
  return {
    prompts: prompts.filter(({ name }) => wanted.has(name)),
    folders: names.map((name) => snapshotFolder(settings.snapshotsDir, name)),
  };
}

/** The prompts whose inputs or snapshots are among `files`, before the change or after it. */
export function findScope(before: Book, after: Book, files: readonly string[]): Scope {
  const { snapshotsDir } = after.settings;
  const changed = new Set(files);
  const folders = new Set(
    files.filter((file) => isWithin(snapshotsDir, file)).map((file) => dirName(file).normalize("NFC")),
  );
  const isReached = (prompt: Prompt): boolean =>
    inputsOf(prompt).some((file) => changed.has(file)) || folders.has(snapshotFolder(snapshotsDir, prompt.name));
  const scope = toScope(after, unique([...before.prompts, ...after.prompts].filter(isReached).map(({ name }) => name)));
  return { ...scope, folders: unique([...scope.folders, ...folders]) };
}
