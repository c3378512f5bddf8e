import type { Settings } from "../core/model/book.js";
import { unique } from "../core/model/collections.js";
import { book } from "./book/format.js";
import { csv } from "./csv/format.js";
import type { Format } from "./format.js";
import { listIncluded } from "./needs.js";
import { prompd } from "./prompd/format.js";
import { promptYaml } from "./prompt-yaml/format.js";
import { registry } from "./registry/format.js";
import { sourceAttachments, sources } from "./sources/format.js";

/** A file belongs to the first that owns it. Books and tables are last, since their fixtures can be for any prompt. */
export const FORMATS: readonly Format[] = [sources, sourceAttachments, prompd, promptYaml, registry, book, csv];

/** Whether reading a project could mean reading this path, going by its name alone. */
export function mayBeOwned(path: string): boolean {
  return FORMATS.some(({ mayOwn }) => mayOwn?.(path));
}

export function findOwner(path: string, text: string): Format | undefined {
  return FORMATS.find(({ mayOwn, owns }) => mayOwn?.(path) && owns?.(path, text) !== false);
}

/** The places outside the prompts folder that the settings name. */
export function findNamed(settings: Settings): { folders: string[]; has(path: string): boolean } {
  const all = FORMATS.flatMap(({ named }) => named?.(settings) ?? []);
  return { folders: all.flatMap(({ folders }) => folders), has: (path) => all.some(({ has }) => has(path)) };
}

export function showsOwnFormat(path: string, text: string): boolean {
  const format = findOwner(path, text);
  return format !== undefined && format.proves?.(path, text) !== false;
}

export function isFixture(path: string): boolean {
  return FORMATS.some((format) => format.isFixture?.(path));
}

/** The names of all the files that this one may need. */
export function listNeeds(path: string, text: string): string[] {
  let names = listIncluded(path, text);
  for (const format of FORMATS) if (format.listNeeds) names = names.concat(format.listNeeds(path, text));
  return names.length > 1 ? unique(names) : names;
}
